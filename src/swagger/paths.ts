import type { MountedRoute } from '../declaration/mounted-routes.js';
import { copyObject } from '../openapi/copy-object.js';
import {
  METHODS,
  type OpenApiDocument,
  type Operation,
  type ServerObject,
} from '../openapi/types.js';
import { StartupError } from '../startup/startup-error.js';
import { assignOperationIds, type Placed } from './operation-ids.js';
import { describeOperation, type DocumentContext } from './operation.js';
import { pathUnder, prefixInServers, serverWithout, sharedPrefix } from './servers.js';
import { parametersFor, skeletonOf, templatesOf } from './templates.js';

type Paths = OpenApiDocument['paths'];

export interface PathsContext extends DocumentContext {
  servers: readonly ServerObject[] | undefined;
  /** Whether the document's default is an enforced one, so that a route it does not cover must say so. */
  enforcesDefault: boolean;
  /** The paths of the configuration. */
  given: Paths;
}

export function describePaths(routes: readonly MountedRoute[], context: PathsContext): Paths {
  const { servers, given } = context;
  const paths: Paths = { ...given };
  const spellings = new Map(Object.keys(given).map((path) => [skeletonOf(path), path]));
  const placed = new Map<string, Placed>();
  for (const [path, item] of Object.entries(given)) {
    for (const method of METHODS) {
      const operation = path.startsWith('/') && item[method];
      const label = `${method.toUpperCase()} ${path}`;
      if (operation)
        placed.set(`${method} ${path}`, { method, path, operation, source: operation, label });
    }
  }
  const shared = sharedPrefix(routes, servers);

  for (const route of routes) {
    const { record, label } = route;
    const { method, oapi } = record;
    if (!route.prefixKnown && !oapi.pathOverride) {
      record.settings.log.warnOnce(
        `${label} is mounted under a prefix that cannot be known, so the document may show a wrong path. Mount it with withRoutes(prefix, router), or state the whole path in oapi.pathOverride.`,
      );
    }
    const operation = describeOperation(route, context);
    const cut = oapi.servers ? prefixInServers(route.prefix, oapi.servers) : shared;

    for (const whole of templatesOf(route)) {
      const inside = pathUnder(cut, whole);
      const outside = !inside && !oapi.pathOverride && !oapi.servers;
      const template = inside ?? whole;
      const path = spellings.get(skeletonOf(template)) ?? template;
      spellings.set(skeletonOf(template), path);
      const first = placed.get(`${method} ${path}`);
      if (first?.source === record) continue;
      if (first) {
        const fix = 'Remove one, or set oapi.hidden or oapi.pathOverride on it.';
        throw new StartupError(
          'ROUTE_DUPLICATE',
          label,
          `the document has ${first.label} at ${path} already. ${fix}`,
        );
      }
      const parameters = parametersFor(operation, route, template, path);
      const own = {
        ...operation,
        parameters: parameters.length > 0 ? parameters : undefined,
        servers: outside ? servers!.map((server) => serverWithout(cut, server)) : operation.servers,
        security: operation.security ?? (context.enforcesDefault ? [] : undefined),
      };
      const complete = copyObject<Operation>('operation', own, {
        where: label,
        name: 'oapi',
        complete: true,
      });
      placed.set(`${method} ${path}`, { method, path, operation: complete, source: record, label });
      paths[path] = { ...paths[path], [method]: complete };
    }
  }
  assignOperationIds([...placed.values()]);
  return paths;
}
