import type { Application, Request, RequestHandler } from 'express';
import { bootstrap } from '../bootstrap/bootstrap.js';
import type { Logger } from '../context/logger.js';
import { mountsOf } from '../declaration/mounted-routes.js';
import { routesAt } from '../express/matching-routes.js';
import type { ServerObject } from '../openapi/types.js';
import type { Version } from '../openapi/versions.js';
import { PLACEHOLDER } from '../swagger/templates.js';

export interface Mock {
  app: Application;
  /** The path of the file's first server, or nothing. */
  base: string;
  files: readonly string[];
}

function pathOf({ url, variables = {} }: ServerObject): string {
  const filled = url.replace(PLACEHOLDER, (_all, name: string) => variables[name]?.default ?? name);
  const path = filled.replace(/^([^/]*\/\/[^/]*|[\w-]+\.[^/]*|\.)|[?#].*/g, '');
  return new URL(`http://localhost/${path.replace(/^\/+/, '')}`).pathname.replace(/\/+$/, '');
}

/** A path of the file may itself start like its server's, and is then left as it is. */
function alsoUnder(base: () => string): RequestHandler {
  return (req, _res, next) => {
    const rest = req.url.slice(base().length);
    if (base() && req.url.startsWith(base()) && /^([/?]|$)/.test(rest)) {
      const url = rest.startsWith('/') ? rest : `/${rest}`;
      const isTaken = routesAt(req).some(({ methods }) => methods.includes(req.method));
      const inner = routesAt(Object.create(req, { url: { value: url } }) as Request);
      if (!isTaken || inner.some(({ methods }) => methods.includes(req.method))) req.url = url;
    }
    next();
  };
}

/** With credentials, a browser takes no wildcard, so each header that a page may read has to be named. */
const exposeHeaders: RequestHandler = (req, res, next) => {
  const { writeHead } = res;
  res.writeHead = ((...args: Parameters<typeof writeHead>) => {
    const names = res.getHeaderNames().filter((name) => !name.startsWith('access-control-'));
    if (req.headers.origin) res.setHeader('Access-Control-Expose-Headers', names.join(', '));
    return writeHead.apply(res, args);
  }) as typeof writeHead;
  next();
};

/** The app of `expressive mock`, for a file as it is now. */
export async function mockApp(file: string, logger: Logger, openapi?: Version): Promise<Mock> {
  const { expressiveServer, routerFromSpec } = bootstrap({ logger });
  const router = await routerFromSpec(file, {}, { mock: true });
  let base = '';
  const app = expressiveServer()
    .withRoutes(exposeHeaders)
    // A mock is mostly called from a page under development, on another port.
    .withCors((req, choose) =>
      choose(
        null,
        req.headers.origin
          ? { origin: true, credentials: true, methods: req.get('access-control-request-method') }
          : {},
      ),
    )
    .withMorgan()
    .withSwagger({ openapi })
    .withRoutes(
      alsoUnder(() => base),
      router,
    )
    .build();
  const { servers = [], files = [] } = mountsOf(app).routes[0]?.record.imported?.source ?? {};
  base = servers[0] ? pathOf(servers[0]) : '';
  return { app, base, files };
}
