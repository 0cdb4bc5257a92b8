import type { Application } from 'express';
import { pathToRegexp, TokenData } from 'path-to-regexp';
import type { RequestOperation } from '../context/operation.js';
import { mountsOf, type MountedRoute } from '../declaration/mounted-routes.js';
import type { RouteRecord } from '../declaration/record.js';
import { joinPaths } from '../express/path-pattern.js';
import { deriveId } from '../openapi/derive-id.js';
import { mapValues } from '../schema/map-schema.js';
import { configOf } from './document.js';
import { inReadingOrder } from './imported.js';
import { placeRoutes, type Placement } from './placement.js';
import { listedServers } from './servers.js';
import { templatesOf } from './templates.js';

/** A route is several operations where it is mounted twice, or has an optional segment. */
export interface Candidate {
  operation: RequestOperation;
  matches(path: string): boolean;
}

type Mount = Pick<MountedRoute, 'record' | 'variants'>;
export type Index = Map<RouteRecord, Candidate[]>;

function placementsOf(app: Application, mounted: readonly MountedRoute[]): Placement[] {
  const routes = inReadingOrder(mounted.filter(({ record }) => !record.oapi.hidden));
  const { servers, paths = {} } = configOf(app);
  // A copy, since its operations are given their ids.
  const given = mapValues(paths, (item) =>
    mapValues({ ...item }, (field) => ({ ...Object(field) })),
  );
  try {
    return placeRoutes(routes, listedServers(routes, servers), given);
  } catch {
    // Two routes clash, so there is no document to agree with.
    return [];
  }
}

/** A route that the document does not show has the id that it would have had. */
function operationAt({ record }: Mount, whole: string, shown?: Placement): RequestOperation {
  const { method, oapi, imported } = record;
  const stated = (shown?.operation ?? imported?.operation ?? oapi).operationId;
  const path = shown ? joinPaths(shown.inside ? shown.cut : '', shown.path) : whole;
  return Object.freeze({ id: stated ?? deriveId({ method, path }), method, path });
}

export function candidatesOf(mount: Mount, placements: readonly Placement[] = []): Candidate[] {
  // Express fills an optional segment where it can.
  const variants = mount.variants.toSorted((a, b) => b.length - a.length);
  return variants.map((variant) => {
    const [whole] = templatesOf({ ...mount, variants: [variant] } as MountedRoute);
    const shown = placements.find((placement) => placement.whole === whole);
    let pattern: RegExp | undefined;
    return {
      operation: operationAt(mount, whole!, shown),
      matches: (path) => (pattern ??= pathToRegexp(new TokenData([...variant])).regexp).test(path),
    };
  });
}

function append<Item>(lists: Map<object, Item[]>, key: object, items: Item[]): void {
  lists.set(key, [...(lists.get(key) ?? []), ...items]);
}

export function indexOf(app: Application): Index {
  const { routes } = mountsOf(app);
  const placements = new Map<object, Placement[]>();
  for (const placement of placementsOf(app, routes))
    append(placements, placement.source, [placement]);
  const index: Index = new Map();
  for (const route of routes)
    append(index, route.record, candidatesOf(route, placements.get(route.record)));
  return index;
}
