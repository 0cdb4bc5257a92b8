import type { Application, Request } from 'express';
import { pathOf } from '../context/log.js';
import type { RequestOperation } from '../context/operation.js';
import type { RouteRecord } from '../declaration/record.js';
import { RECORD, type ExpressRoute } from '../express/layers.js';
import { joinPaths, variantsOf } from '../express/path-pattern.js';
import { settingsOf } from './document.js';
import { candidatesOf, indexOf, type Candidate, type Index } from './operation-index.js';

/** On an app: the operations of its routes, from the first time that one is asked for. */
const INDEX = Symbol.for('expressive-kit.operations');
/** How many segments of a path may belong to the apps around this one. */
const MAX_OUTER_SEGMENTS = 8;

/** A built app's document holds the routes of the plain apps inside it. */
function nearestBuilt(app: (Application & { parent?: Application }) | undefined): typeof app {
  return app && !settingsOf(app) ? nearestBuilt(app.parent) : app;
}

function candidatesFor(app: Application, record: RouteRecord): Candidate[] {
  const known = Reflect.get(app, INDEX) as Index | undefined;
  if (known?.has(record)) return known.get(record)!;
  // The route is newer than the index, or a middleware calls its router by hand.
  const index = new Map([...(known ?? []), ...indexOf(app)]);
  if (!index.has(record))
    index.set(record, candidatesOf({ record, variants: variantsOf(record.path) }));
  Reflect.set(app, INDEX, index);
  return index.get(record)!;
}

function choose(candidates: readonly Candidate[], { baseUrl = '', url }: Request): Candidate {
  const segments = joinPaths(baseUrl, pathOf(url)).split('/').slice(1);
  for (let outer = 0; outer <= Math.min(segments.length, MAX_OUTER_SEGMENTS); outer++) {
    const path = `/${segments.slice(outer).join('/')}`;
    const found = candidates.find((candidate) => candidate.matches(path));
    if (found) return found;
  }
  return candidates[0]!;
}

/** The operation of the declared route that a request has reached. */
export function findOperation(req: Request): RequestOperation | undefined {
  const record = (req.route as ExpressRoute)[RECORD] as RouteRecord;
  // Express tries every route of a path for a HEAD, whatever its method.
  if (req.method === 'HEAD' && record.method !== 'get' && record.method !== 'head')
    return undefined;
  const candidates = candidatesFor(nearestBuilt(req.app) ?? req.app, record);
  return (candidates.length > 1 ? choose(candidates, req) : candidates[0]!).operation;
}
