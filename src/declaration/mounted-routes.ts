import type { Application, IRouter } from 'express';
import {
  type ErrorNote,
  ANSWERS,
  handlerOf,
  mountedBy,
  mountPathOf,
  RECORD,
  SETTINGS,
  stackOf,
} from '../express/layers.js';
import { joinPaths, variantsOf, type Variant } from '../express/path-pattern.js';
import type { RouteRecord } from './record.js';
import type { Settings } from './settings.js';

export interface MountedRoute {
  record: RouteRecord;
  /** In Express's syntax, with no trailing slash; empty at the root. */
  prefix: string;
  /** False under a RegExp, or under a plain router that did not keep its path. */
  prefixKnown: boolean;
  /** `GET /api/books/:id`. */
  label: string;
  variants: Variant[];
  /** What the middleware before it can answer. */
  answers: readonly ErrorNote[];
  /** Whether the nearest router around it that states security asks for a credential. */
  looksSecured: boolean;
}

export interface Mounts {
  routes: MountedRoute[];
  /** Routes added to our routers with `router.get` and its like. */
  undeclared: { label: string; settings: Settings; looksSecured: boolean }[];
}

/** On a router that states `security`: whether that asks for a credential. */
export const SECURED = Symbol.for('expressive-kit.secured');

type Place = Pick<MountedRoute, 'prefix' | 'prefixKnown' | 'answers' | 'looksSecured'>;

function settingsOf(target: object): Settings | undefined {
  return Reflect.get(target, SETTINGS) as Settings | undefined;
}

/** The declared routes of an app, in the order in which Express tries them. */
export function mountsOf(app: Application): Mounts {
  const mounts: Mounts = { routes: [], undeclared: [] };
  const visited = new Map<object, Set<string>>();

  function walk(target: Application | IRouter, place: Place, ancestors: readonly object[]): void {
    const prefixes = visited.get(target) ?? new Set();
    if (prefixes.has(place.prefix) || ancestors.includes(target)) return;
    visited.set(target, prefixes.add(place.prefix));
    // A plain router inside one of ours looks just as protected.
    const settings = [...ancestors, target].slice(1).map(settingsOf).findLast(Boolean);
    let { answers } = place;
    const looksSecured =
      (Reflect.get(target, SECURED) as boolean | undefined) ?? place.looksSecured;

    for (const layer of stackOf(target)) {
      const { route } = layer;
      const record = route?.[RECORD] as RouteRecord | undefined;
      const inner = route ? undefined : mountedBy(layer);
      if (record) {
        const path = joinPaths(place.prefix, record.path);
        const label = `${record.method.toUpperCase()} ${path}`;
        mounts.routes.push({
          ...place,
          answers,
          looksSecured,
          record,
          label,
          variants: variantsOf(path),
        });
      } else if (route && settings) {
        const methods = Object.keys(route.methods).join(', ').replace('_', '').toUpperCase();
        mounts.undeclared.push({
          label: `${methods} ${joinPaths(place.prefix, `${route.path}`)}`,
          settings,
          looksSecured,
        });
      } else if (inner && !('set' in inner && settingsOf(inner))) {
        // A built app inside this one is left out: it has a document, and guards, of its own.
        for (const path of [mountPathOf(layer)].flat()) {
          const known = typeof path === 'string';
          const prefix = known ? joinPaths(place.prefix, path).replace(/\/+$/, '') : place.prefix;
          walk(inner, { prefix, prefixKnown: place.prefixKnown && known, answers, looksSecured }, [
            ...ancestors,
            target,
          ]);
        }
      } else if (layer.slash) {
        answers = [...answers, ...(handlerOf(layer)[ANSWERS] ?? [])];
      }
    }
  }

  walk(app, { prefix: '', prefixKnown: true, answers: [], looksSecured: false }, []);
  return mounts;
}
