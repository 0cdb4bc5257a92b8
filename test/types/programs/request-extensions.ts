import type { Request } from 'express';
import { bootstrap } from 'expressive-kit';
import { pino } from 'pino';

const { addRoute } = bootstrap({
  logger: pino(),
  hooks: { onError: (req, _error, _status, ms) => [req.operation?.id.length, ms.toFixed()] },
}).expressiveRouter();

addRoute({ method: 'get', path: '/' }, (req) => {
  req.log.info({ shelf: 1 }, 'Looking');
  req.log = req.log.child({ user: 'ada' });
  req.operation = { ...req.operation, id: req.operation.path };
});

export function plain(req: Request): void {
  // @ts-expect-error Express's own types are left as they are.
  void req.operation;
}
