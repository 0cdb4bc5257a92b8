import express, { type Router } from 'express';
import { matchEscaped } from '../express/escaped-paths.js';
import { OPERATION } from '../context/operation.js';
import { SECURED } from '../declaration/mounted-routes.js';
import type { RouteRecord } from '../declaration/record.js';
import type { Settings } from '../declaration/settings.js';
import { RECORD, recordMounts, SETTINGS, stackOf } from '../express/layers.js';
import { variantsOf } from '../express/path-pattern.js';
import { indexRoutes } from '../express/route-index.js';
import { matchSimply } from '../express/simple-matcher.js';
import { checkEnvelope } from '../response/envelope.js';
import { needsCredential, resolveRequirements } from '../security/requirements.js';
import { checkKeys, checkTypes } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { buildChain } from './chain.js';
import { declareErrors } from './declare-errors.js';
import { declareOapi } from './declare-oapi.js';
import { declareRoute, type RouterDefaults } from './declare.js';
import { claimPaths } from './duplicates.js';
import { answerUnhandledErrors } from './last-resort.js';
import { needsIn } from './needs/needs-in.js';
import { ROUTER_KEYS, type Route, type RouterOptions } from './route.js';
import type { Handler } from './run-handler.js';

export function createExpressRouter(settings: Settings, options: express.RouterOptions): Router {
  const router = express.Router(options);
  Reflect.set(router, SETTINGS, settings);
  recordMounts(router);
  indexRoutes(router);
  answerUnhandledErrors(router, settings);
  return router;
}

/** Every way of declaring a route ends here, as an ordinary Express route that carries its record. */
export function mountRoute(
  router: Router,
  record: RouteRecord,
  middlewares: readonly Handler[],
  handler: Handler,
): void {
  const route = router.route(record.path);
  Reflect.set(route, RECORD, record);
  Reflect.set(route, OPERATION, record.settings.findOperation);
  const layer = stackOf(router).at(-1)!;
  matchEscaped(layer, record.path);
  if (record.matching.mergeParams) matchSimply(layer, record.path);
  const { when } = record;
  if (when) route[record.method]((req, _res, next) => next(when(req) ? undefined : 'route'));
  route[record.method](buildChain(record, middlewares, handler) as Handler[]);
}

export function checkHandlers(given: unknown[], where: string): Handler[] {
  const handlers = given.flat(Infinity);
  const valid = handlers.length > 0 && handlers.every((handler) => typeof handler === 'function');
  if (valid && (handlers.at(-1) as Handler).length < 4) return handlers as Handler[];
  const problem =
    'after the route come only functions: any middlewares, then a handler (req, res, next).';
  throw new StartupError('ROUTE_HANDLER_INVALID', where, problem);
}

/** `enforce` is handed in, since it reads the document and routers know nothing of that. */
export function createRouter(
  settings: Settings,
  enforce: (record: RouteRecord) => RouteRecord,
  options: RouterOptions = {},
): { router: Router; addRoute(route: Route, ...handlers: unknown[]): Router } {
  const where = 'expressiveRouter()';
  checkKeys(options, ROUTER_KEYS, where);
  checkTypes(
    options,
    { enforce: 'boolean', strict: 'boolean', caseSensitive: 'boolean', mergeParams: 'boolean' },
    where,
  );
  const { strict, caseSensitive, mergeParams = true } = options;
  const stated = resolveRequirements(options.security, settings.schemes, where);
  const defaults: RouterDefaults = {
    settings,
    matching: { strict, caseSensitive, mergeParams },
    envelope: checkEnvelope(options.envelope, where) ?? settings.envelope,
    security: stated ?? settings.defaultSecurity,
    oapi: declareOapi(options.oapi, where),
    needs: needsIn(options.needs, where),
    errors: declareErrors(options.errors, where),
  };
  const router = createExpressRouter(settings, defaults.matching);
  if (stated) Reflect.set(router, SECURED, needsCredential(stated));
  const claimed = new Map<string, string>();

  return {
    router,
    addRoute(route, ...given) {
      const declared = declareRoute(route, defaults);
      const record = options.enforce ? enforce(declared) : declared;
      const { label } = record.output;
      const handlers = checkHandlers(given, label);
      claimPaths(claimed, record.method, variantsOf(record.path), label);
      mountRoute(router, record, handlers.slice(0, -1), handlers.at(-1)!);
      return router;
    },
  };
}
