import { setTimeout as delay } from 'node:timers/promises';
import { bootstrap, NotFoundError, SWG } from 'expressive-kit';
import * as z from 'zod';

const ignore = () => {};
const { expressiveServer, expressiveRouter, serve } = bootstrap({
  logger: { info: ignore, warn: ignore, error: ignore, debug: ignore },
  alertHandler: ignore,
  hooks: { onSuccess: ignore, onError: ignore },
  security: {
    user: { scheme: SWG.securitySchemes.BearerAuth(), verify: async (token) => token !== 'bad' },
  },
});
const { router, addRoute } = expressiveRouter();

const Draft = z.object({ title: z.string(), tags: z.array(z.string()).default([]) });
const Book = Draft.extend({ id: z.int(), addedAt: z.date() });
const book = (id) => ({ id, title: `Book ${id}`, tags: [], addedAt: new Date(), secret: 'x' });
const params = z.object({ id: z.int() });
const bodyTypes = ['application/json', 'application/x-www-form-urlencoded'];

addRoute({ method: 'get', path: '/books/:id', params, response: Book }, ({ params: { id } }) => {
  if (id < 0) throw new NotFoundError(`No book ${id}`);
  return book(id);
});
addRoute(
  { method: 'get', path: '/books', query: z.object({ page: z.int() }), response: z.array(Book) },
  ({ query }) => [book(query.page), book(query.page + 1)],
);
addRoute({ method: 'post', path: '/books', body: Draft, bodyTypes, response: Book }, (req) => ({
  ...book(1),
  ...req.body,
}));
addRoute({ method: 'post', path: '/covers', body: z.object({ file: z.file() }) }, (req) => {
  return req.body.file.size;
});
addRoute({ method: 'get', path: '/me', security: ['user'] }, (req) =>
  delay(1, 'me', { signal: req.signal }),
);
addRoute({ method: 'get', path: '/events', events: z.int() }, async function* () {
  yield* [1, 2, 3];
});
addRoute({ method: 'get', path: '/broken' }, () => JSON.parse('{'));
addRoute({ method: 'get', path: '/stuck', limits: { handlerMs: 1 } }, () => new Promise(ignore));

const app = expressiveServer()
  .withRequestId()
  .withMorgan()
  .withHelmet()
  .withCors()
  .withQs()
  .withHealth({ checks: { clock: async () => true } })
  .withRateLimit({ limit: Number.MAX_SAFE_INTEGER })
  .withRoutes(router)
  .withSwagger()
  .build();

const { port } = await serve(app, { port: 0, hostname: '127.0.0.1', gracefulShutdown: false });

process.on('message', async () => {
  // Sockets close, and weak references are let go, only between collections.
  for (let round = 0; round < 3; round++) {
    await delay(200);
    globalThis.gc();
  }
  process.send(process.memoryUsage());
});
process.on('disconnect', () => process.exit());
process.send(port);
