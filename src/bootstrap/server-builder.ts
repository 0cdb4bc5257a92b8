import express, { type Express, type Request, type RequestHandler } from 'express';
import type { HelmetOptions } from 'helmet';
import { mountsOf } from '../declaration/mounted-routes.js';
import type { Settings } from '../declaration/settings.js';
import { CONFIG } from '../express/layers.js';
import { indexRoutes } from '../express/route-index.js';
import { staticHelmet } from '../express/static-helmet.js';
import { checkExpressVersion } from '../express/version.js';
import type { SwaggerConfig } from '../openapi/types.js';
import { cors, type CorsOptions } from '../production/cors.js';
import { isProbe, mountHealth, type HealthOptions } from '../production/health.js';
import { loadShedding, type LoadSheddingOptions } from '../production/load-shedding.js';
import { rateLimit, type RateLimitOptions } from '../production/rate-limit.js';
import { requestId, type RequestIdOptions } from '../production/request-id.js';
import { nestedQuery, type QsOptions } from '../request/nested-query.js';
import { checkMounts } from '../router/check-mounts.js';
import { checkPath } from '../router/check-path.js';
import { guardMiddleware } from '../router/run-handler.js';
import { checkKeys, checkOption } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { describeSecurity } from '../swagger/describe-security.js';
import type { UiOptions } from '../swagger/docs-page.js';
import { docsRouter } from '../swagger/docs-router.js';
import {
  applyOptions,
  checkDocumentOptions,
  DOCUMENT_OPTIONS,
  type DocumentOptions,
} from '../swagger/document-options.js';
import { OPTIONS, writeDocument } from '../swagger/document.js';
import { adoptApp } from './adopt-app.js';
import { requestLog, type MorganFormat, type MorganOptions } from './request-log.js';

export interface SwaggerOptions extends DocumentOptions {
  /** Default `/api-docs`. The document is at `openapi.json` and `openapi.yaml` under it. */
  path?: string;
  /** From `swaggerBuilder()`. */
  config?: SwaggerConfig;
  ui?: UiOptions;
}

/** Middleware is mounted in the order of the chain. */
export interface ServerBuilder {
  /** Helmet's security headers. */
  withHelmet(options?: HelmetOptions): ServerBuilder;
  /** Nested query strings through qs. Past a limit the answer is 400, never a reshaped value. */
  withQs(options?: QsOptions): ServerBuilder;
  /** One line a request through `logger.info`. Default format: `tiny`. */
  withMorgan(format?: MorganFormat, options?: MorganOptions): ServerBuilder;
  /** Takes a well-formed `X-Request-Id` or makes one, for `req.id`, the response and the log. */
  withRequestId(options?: RequestIdOptions): ServerBuilder;
  /** The cors package. With no options, it admits every origin. */
  withCors(options?: CorsOptions): ServerBuilder;
  /** express-rate-limit, for all that follows in the chain but the health routes. Then 429. */
  withRateLimit(options?: RateLimitOptions): ServerBuilder;
  /** Answers 503 at once while the server is past a limit, for all that follows but the probes. */
  withLoadShedding(options?: LoadSheddingOptions): ServerBuilder;
  /** `/health/live`, and `/health/ready`, which is 503 while a check fails or the server stops. */
  withHealth(options?: HealthOptions): ServerBuilder;
  withRoutes(...routers: RequestHandler[]): ServerBuilder;
  /** The prefix reaches the document. */
  withRoutes(prefix: string, ...routers: RequestHandler[]): ServerBuilder;
  /** The docs page and the document. The guards protect both. */
  withSwagger(options?: SwaggerOptions, ...guards: RequestHandler[]): ServerBuilder;
  /** Calls `configure(app)` at this place in the chain. */
  with(configure: (app: Express) => unknown): ServerBuilder;
  /** Checks the declarations, and returns the Express app. */
  build(): Express;
}

function checkFunctions(given: unknown[], where: string, expected: string): RequestHandler[] {
  const all = given.flat(Infinity);
  checkOption(
    all.every((item) => typeof item === 'function'),
    where,
    'each argument',
    expected,
  );
  return all as RequestHandler[];
}

/** Written at `build()`, and again only when routes were added since. */
function documentSource(
  app: Express,
  config: SwaggerConfig,
  options: DocumentOptions,
  settings: Settings,
): () => string {
  let last: { routes: number; text: string } | undefined;
  return () => {
    const { routes } = mountsOf(app);
    if (last?.routes !== routes.length) {
      const whole = writeDocument(routes, config, settings);
      last = { routes: routes.length, text: applyOptions(whole, options, 'withSwagger()') };
    }
    return last.text;
  };
}

export function createServerBuilder(
  settings: Settings,
  options: { app?: Express } = {},
): ServerBuilder {
  checkKeys(options, ['app'], 'expressiveServer()');
  const { app = express() } = options;
  if (typeof app !== 'function' || !('set' in app)) {
    throw new StartupError(
      'APP_INVALID',
      'expressiveServer()',
      'app is not an Express app. Give it what express() returns.',
    );
  }
  checkExpressVersion('expressiveServer()', app);
  adoptApp(app, settings);
  const documents: (() => string)[] = [];
  let hasProbes = false;
  const isExempt = (req: Request): boolean => hasProbes && isProbe(req);
  const use = (...middlewares: RequestHandler[]): ServerBuilder => {
    app.use(middlewares);
    return builder;
  };

  const builder: ServerBuilder = {
    withHelmet: (helmetOptions) => use(staticHelmet(helmetOptions)),
    withQs(qsOptions) {
      const { parser, guard } = nestedQuery(settings.limits, qsOptions);
      app.set('query parser', parser);
      return use(guard);
    },
    withMorgan: (format, morganOptions) => use(requestLog(settings, format, morganOptions)),
    withRequestId: (idOptions) => use(requestId(idOptions)),
    withCors: (corsOptions) => use(cors(corsOptions)),
    withRateLimit: (limitOptions) => use(rateLimit(settings.log, isExempt, limitOptions)),
    withLoadShedding: (shedOptions) => use(loadShedding(settings, isExempt, shedOptions)),
    withHealth(healthOptions) {
      mountHealth(app, settings, healthOptions);
      hasProbes = true;
      return builder;
    },
    withRoutes(...given: unknown[]) {
      const prefix = (typeof given[0] === 'string' && (given.shift() as string)) || '/';
      checkPath(prefix, `withRoutes('${prefix}')`);
      const expected = 'a router: the `router` of expressiveRouter(), or any Express router';
      app.use(
        prefix,
        checkFunctions(given.length > 0 ? given : [undefined], 'withRoutes()', expected),
      );
      return builder;
    },
    withSwagger(swaggerOptions = {}, ...given) {
      const where = 'withSwagger()';
      checkKeys(swaggerOptions, ['path', 'config', 'ui', ...DOCUMENT_OPTIONS], where);
      const { path = '/api-docs', config = {}, ui = {}, ...chosen } = swaggerOptions;
      checkDocumentOptions(chosen, where);
      checkPath(path, where);
      checkOption(!('build' in config), where, 'config', 'what swaggerBuilder().build() returns');
      const guards = checkFunctions(given, where, 'a middleware').map(guardMiddleware);
      const document = documentSource(app, config, chosen, settings);
      documents.push(document);
      if (!(CONFIG in app)) Object.assign(app, { [CONFIG]: config, [OPTIONS]: chosen });
      app.use(path, docsRouter(path, ui, guards, document));
      return builder;
    },
    with(configure) {
      checkOption(
        typeof configure === 'function' && configure.length < 3,
        'with()',
        'the argument',
        'a function of the app, as (app) => app.use(middleware)',
      );
      configure(app);
      return builder;
    },
    build() {
      const mounts = mountsOf(app);
      checkMounts(mounts);
      for (const { record } of mounts.routes) record.prepare?.(app);
      if (documents.length === 0) describeSecurity(mounts.routes, {}, settings);
      for (const document of documents) document();
      indexRoutes(app.router);
      return app;
    },
  };
  return builder;
}
