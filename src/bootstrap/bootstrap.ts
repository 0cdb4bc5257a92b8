import { DEFAULT_LIMITS, resolveLimits } from '../context/limits.js';
import { PendingWork } from '../context/pending-work.js';
import { TemporaryFiles } from '../context/temporary-files.js';
import { UploadBudget } from '../context/upload-budget.js';
import type { Settings } from '../declaration/settings.js';
import { apiErrorHandler, textErrorHandler } from '../errors/middleware.js';
import { apiNotFound, textNotFound } from '../errors/not-found.js';
import { ERROR_OPTION_KEYS, resolveErrorPolicy } from '../errors/policy.js';
import { runSilently } from '../errors/report.js';
import { checkExpressVersion } from '../express/version.js';
import { createRouter } from '../router/create-router.js';
import { defineDependency } from '../router/needs/define-dependency.js';
import { basicAuth } from '../security/basic-auth.js';
import { resolveRequirements, resolveSchemes } from '../security/requirements.js';
import type { SecurityList } from '../security/types.js';
import { serve, type Serve } from '../serve/serve.js';
import { enforcer } from '../spec-first/enforce.js';
import { routerFromSpec } from '../spec-first/router-from-spec.js';
import { checkKeys, checkTypes } from '../startup/check-options.js';
import { findOperation } from '../swagger/find-operation.js';
import { swaggerBuilder } from '../swagger/swagger-builder.js';
import { createServerBuilder } from './server-builder.js';
import type { BootstrapOptions, CallersOf, Toolkit } from './types.js';

function resolveSettings(options: BootstrapOptions<unknown, unknown, unknown>): Settings {
  const where = 'bootstrap()';
  checkExpressVersion(where);
  checkKeys(
    options,
    [...ERROR_OPTION_KEYS, 'security', 'defaultSecurity', 'limits', 'failOnWarnings'],
    where,
  );
  checkTypes(options, { failOnWarnings: 'boolean' }, where);
  const schemes = resolveSchemes(options.security, where);
  const policy = resolveErrorPolicy(options, where);
  if (options.failOnWarnings) policy.log.failOnWarnings();
  const limits = resolveLimits(DEFAULT_LIMITS, options.limits, where);
  const { alertHandler } = policy;
  const background = new PendingWork();
  return {
    ...policy,
    alertHandler: alertHandler && ((...told) => background.track(alertHandler(...told))),
    background,
    schemes,
    defaultSecurity: resolveRequirements(
      options.defaultSecurity,
      schemes,
      where,
      'defaultSecurity',
    ),
    limits,
    uploadBudget: new UploadBudget(limits.uploadMemoryBytes),
    temporaryFiles: new TemporaryFiles(policy.log),
    findOperation,
  };
}

/**
 * Sets the toolkit up. Two bootstraps in one process share nothing.
 *
 * @example const { expressiveServer, expressiveRouter } = bootstrap({ logger: console });
 */
export function bootstrap<
  const Schemes = Record<never, never>,
  Results = Record<never, never>,
  const Default extends SecurityList<keyof Schemes & string> | undefined = undefined,
>(options: BootstrapOptions<Schemes, Results, Default>): Toolkit<CallersOf<Results>, Default> {
  const settings = resolveSettings(options);
  const errorHandler: Toolkit['getApiErrorHandlerMiddleware'] = (mapper) =>
    apiErrorHandler(settings, mapper);
  return {
    expressiveServer: (serverOptions) => createServerBuilder(settings, serverOptions),
    expressiveRouter: (routerOptions) => createRouter(settings, enforcer(), routerOptions),
    defineDependency: (declaration, resolve) =>
      defineDependency(settings, declaration, resolve as never) as never,
    routerFromSpec: (spec, handlers, specOptions) =>
      routerFromSpec(settings, spec, handlers, specOptions),
    swaggerBuilder,
    serve: ((target, serveOptions) => serve(settings, target, serveOptions)) as Serve,
    silently: (task) => settings.background.track(runSilently(settings, task)),
    getApiErrorHandlerMiddleware: errorHandler,
    getErrorHandlerMiddleware: errorHandler,
    getApiNotFoundMiddleware: () => apiNotFound(settings),
    notFoundMiddleware: apiNotFound(settings),
    getGlobalNotFoundMiddleware: textNotFound,
    getGlobalErrorHandlerMiddleware: () => textErrorHandler(settings),
    getBasicAuthMiddleware: (secret, realm) => basicAuth(settings, secret, realm),
  };
}
