import type { MountedRoute } from '../declaration/mounted-routes.js';
import type { RouteRecord } from '../declaration/record.js';
import { METHODS, type OpenApiDocument, type ServerObject } from '../openapi/types.js';
import { StartupError } from '../startup/startup-error.js';
import { assignOperationIds, type Placed } from './operation-ids.js';
import { pathUnder, prefixInServers, sharedPrefix } from './servers.js';
import { skeletonOf, templatesOf } from './templates.js';

type Paths = OpenApiDocument['paths'];

/** Where the document shows one of a route's paths, and under which id. */
export interface Placement extends Placed {
  route: MountedRoute;
  /** The route's own spelling of the path, with its whole prefix. */
  whole: string;
  /** The same without `cut`. Nothing if it lies outside. */
  inside: string | undefined;
  /** The start of the prefix that the servers' URLs end in. */
  cut: string;
}

function placeGiven(given: Paths): Placed[] {
  return Object.entries(given).flatMap(([path, item]) =>
    METHODS.flatMap((method) => {
      const operation = path.startsWith('/') && item[method];
      const label = `${method.toUpperCase()} ${path}`;
      return operation ? { method, path, operation, source: operation, label } : [];
    }),
  );
}

/** An id of a file that is taken gives way to a derived one. */
function statedIds(routes: readonly MountedRoute[]): (record: RouteRecord) => string | undefined {
  const owners = new Map<string | undefined, object>(
    routes.map(({ record }) => [record.oapi.operationId, record]),
  );
  return ({ oapi, imported }) => {
    if (!imported) return oapi.operationId;
    const id = imported.operation.operationId;
    if (!owners.has(id)) owners.set(id, imported);
    return owners.get(id) === imported ? id : undefined;
  };
}

/** A path has room for one operation of a method. A file's others get a fragment, as files give them. */
function fragmentFor({ imported }: RouteRecord, first: Placed | undefined): string {
  const other = (first?.source as RouteRecord | undefined)?.imported;
  const isAlternative = imported && other && other !== imported && other.source === imported.source;
  return isAlternative ? `#${imported.position + 1}` : '';
}

/** Settles paths and ids, and describes nothing. The operations in `given` get their ids too. */
export function placeRoutes(
  routes: readonly MountedRoute[],
  servers: readonly ServerObject[] | undefined,
  given: Paths,
): Placement[] {
  const spellings = new Map(Object.keys(given).map((path) => [skeletonOf(path), path]));
  const placed = new Map(placeGiven(given).map((one) => [`${one.method} ${one.path}`, one]));
  const shared = sharedPrefix(routes, servers);
  const statedId = statedIds(routes);
  const placements: Placement[] = [];

  for (const route of routes) {
    const { record, label } = route;
    const { method, oapi } = record;
    const cut = oapi.servers ? prefixInServers(route.prefix, oapi.servers) : shared;
    for (const whole of templatesOf(route)) {
      const inside = pathUnder(cut, whole);
      const template = inside ?? whole;
      const plain = spellings.get(skeletonOf(template)) ?? template;
      spellings.set(skeletonOf(template), plain);
      const path = plain + fragmentFor(record, placed.get(`${method} ${plain}`));
      const first = placed.get(`${method} ${path}`);
      if (first?.source === record) continue;
      if (first) {
        const fix = 'Remove one, or set oapi.hidden or oapi.pathOverride on it.';
        const problem = `the document has ${first.label} at ${path} already. ${fix}`;
        throw new StartupError('ROUTE_DUPLICATE', label, problem);
      }
      const operation = { operationId: statedId(record) };
      const placement = {
        method,
        path,
        operation,
        source: record,
        label,
        route,
        whole,
        inside,
        cut,
      };
      placed.set(`${method} ${path}`, placement);
      placements.push(placement);
    }
  }
  assignOperationIds([...placed.values()]);
  return placements;
}
