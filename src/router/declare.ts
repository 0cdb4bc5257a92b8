import { resolveLimits } from '../context/limits.js';
import { declareOapi, mergeOapi } from '../declaration/declare-oapi.js';
import type { Needs } from '../declaration/dependency.js';
import type { Oapi, RouteRecord } from '../declaration/record.js';
import type { Settings } from '../declaration/settings.js';
import type { ErrorNote } from '../express/layers.js';
import { METHODS, type Requirement } from '../openapi/types.js';
import { prepareBody } from '../request/body.js';
import { checkEnvelope, type Envelope } from '../response/envelope.js';
import { reconcile, resolveRequirements } from '../security/requirements.js';
import { checkKeys, checkOption, checkTypes, isObject, suggest } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { checkPath } from './check-path.js';
import { declareDeprecation } from './declare-deprecation.js';
import { declareErrors, joinErrors } from './declare-errors.js';
import { declareInput } from './declare-input.js';
import { declareOutput } from './declare-output.js';
import { needsIn } from './needs/needs-in.js';
import { planNeeds } from './needs/plan.js';
import { securityWithNeeds } from './needs/security.js';
import { ROUTE_KEYS, type Route } from './route.js';

/** What a router hands down to its routes. */
export interface RouterDefaults {
  settings: Settings;
  envelope: Envelope;
  security: Requirement[] | undefined;
  oapi: Oapi;
  matching: RouteRecord['matching'];
  needs: Needs;
  errors: readonly ErrorNote[];
}

/** Checks a declaration and applies its defaults. */
export function declareRoute(route: Route, defaults: RouterDefaults): RouteRecord {
  checkOption(
    isObject(route),
    'addRoute()',
    'the first argument',
    `a route, as { method: 'get', path: '/books' }`,
  );
  const { method, path } = route;
  const { settings, matching } = defaults;
  const where = `${String(method).toUpperCase()} ${String(path)}`;
  checkKeys(route, ROUTE_KEYS, where, 'the route');
  checkTypes(route, { rawBody: 'boolean' }, where);
  if (!METHODS.includes(method)) {
    const problem = `method must be an OpenAPI method in lower case. ${suggest(String(method), METHODS)}`;
    throw new StartupError('ROUTE_METHOD_INVALID', where, problem);
  }
  const variants = checkPath(path, where);

  const own = resolveRequirements(route.security, settings.schemes, where);
  // A route's own `security` replaces all that its router says of security.
  const { security: _routers, ...withoutSecurity } = defaults.oapi;
  const oapi = mergeOapi(own ? withoutSecurity : defaults.oapi, declareOapi(route.oapi, where));
  const demanded = own ?? defaults.security;
  const limits = resolveLimits(settings.limits, route.limits, where);
  const needs = planNeeds([...defaults.needs, ...needsIn(route.needs, where)], where);
  const input = declareInput(route, { where, variants, oapi, limits, settings, needs });
  const stated = oapi.security
    ? reconcile(demanded, oapi.security, settings.schemes, where)
    : demanded;
  const errors = [
    ...defaults.errors,
    ...[...(needs?.order.keys() ?? [])].flatMap(({ errors }) => errors),
    ...declareErrors(route.errors, where),
  ];
  return {
    method,
    path,
    settings,
    limits,
    oapi,
    matching,
    envelope: checkEnvelope(route.envelope, where) ?? defaults.envelope,
    security: needs ? securityWithNeeds(stated, needs, settings.schemes, where) : stated,
    ...input,
    parseBody: input.body && prepareBody(input.body, limits),
    output: declareOutput(route, limits, where),
    errors: joinErrors(errors, where),
    needs,
    deprecation: declareDeprecation(route, where),
    declaration: route,
  };
}
