import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import { bootstrap, SWG, type Middleware } from 'expressive-kit';
import { pinoHttp } from 'pino-http';
import { Id } from './setup.js';

const verify = (token: string) => ({ id: token.length });
const security = { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify } };
const { addRoute } = bootstrap({ logger: console, security }).expressiveRouter();

type Locals = { article: { title: string } };
const load: RequestHandler<any, any, any, any, Locals> = (_req, _res, next) => next();
const byHand = (
  _req: Request<{ id: string }>,
  _res: Response<unknown, Locals>,
  next: NextFunction,
) => next();
const mend: ErrorRequestHandler<any, any, any, any, Locals> = (_error, _req, _res, next) => next();
const audit: Middleware<{ id: number }> = (req, _res, next) =>
  next(req.auth.id > 0 ? undefined : req.id.trim());
const GET = { method: 'get', path: '/:id', params: Id } as const;

addRoute(GET, load, [byHand, mend], (req) => req.params.id.toFixed());
addRoute(GET, load, load);
addRoute(GET, pinoHttp(), pinoHttp({ autoLogging: false }), (req) => req.params.id.toFixed());
addRoute(
  { ...GET, security: ['bearer'] },
  load,
  (req, _res, next) => next(req.auth.id),
  audit,
  () => 1,
);
// @ts-expect-error a public route has no caller
addRoute(GET, audit, () => 1);

const optional = ['bearer', {}];
addRoute({ ...GET, security: optional }, (req) => {
  // @ts-expect-error there may be no caller
  void req.auth.id;
  return req.auth?.id.toFixed();
});
