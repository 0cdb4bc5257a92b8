import type { MountedRoute } from '../declaration/mounted-routes.js';
import { copyObject } from '../openapi/copy-object.js';
import { withOperation } from '../openapi/other-methods.js';
import type { OpenApiDocument, Operation, ServerObject } from '../openapi/types.js';
import { describeOperation, type DocumentContext } from './operation.js';
import { placeRoutes } from './placement.js';
import { serverWithout } from './servers.js';
import { summaryOf } from './summary.js';
import { parametersFor } from './templates.js';

type Paths = OpenApiDocument['paths'];

export interface PathsContext extends DocumentContext {
  servers: readonly ServerObject[] | undefined;
  /** Whether the document has a default that is not enforced, which a route with no security inherits. */
  inheritsDefault: boolean;
  /** The paths of the configuration. */
  given: Paths;
}

function warnOfUnknownPrefix({ record, label, prefixKnown }: MountedRoute): void {
  if (prefixKnown || record.oapi.pathOverride) return;
  record.settings.log.warnOnce(
    `${label} is mounted under a prefix that cannot be known, so the document may show a wrong path. Mount it with withRoutes(prefix, router), or state the whole path in oapi.pathOverride.`,
  );
}

export function describePaths(routes: readonly MountedRoute[], context: PathsContext): Paths {
  const { servers, given } = context;
  const paths: Paths = { ...given };
  routes.forEach(warnOfUnknownPrefix);
  const described = new Map(routes.map((route) => [route, describeOperation(route, context)]));

  for (const placement of placeRoutes(routes, servers, given)) {
    const { route, method, path, whole, inside, cut, label } = placement;
    const { oapi } = route.record;
    const operation = described.get(route)!;
    const outside = !inside && !oapi.pathOverride && !oapi.servers;
    const parameters = parametersFor(operation, route, inside ?? whole, path);
    const { operationId } = placement.operation;
    const own = {
      ...operation,
      operationId,
      summary: operation.summary ?? summaryOf(operationId!),
      parameters: parameters.length > 0 ? parameters : undefined,
      servers: outside ? servers!.map((server) => serverWithout(cut, server)) : operation.servers,
      security: operation.security ?? (context.inheritsDefault ? undefined : []),
    };
    const complete = copyObject<Operation>('operation', own, {
      where: label,
      name: 'oapi',
      complete: true,
    });
    context.failures.track(complete, route);
    paths[path] = withOperation({ ...paths[path] }, method, complete);
  }
  return paths;
}
