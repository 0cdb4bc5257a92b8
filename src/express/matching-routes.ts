import type { Application, IRouter, Request } from 'express';
import { pathOf } from '../context/log.js';
import { mountedBy, RECORD, type ExpressRoute, type Layer } from './layers.js';
import { layersFor } from './route-index.js';

export interface MatchingRoute<Declaration = object> {
  /** In upper case, with the HEAD that a GET brings. */
  methods: string[];
  catchAll: boolean;
  /** Of a declared route. */
  record: Declaration | undefined;
}

/** The part of the path that a layer matches. A parameter with a bad escape matches too. */
function matchedPart({ slash, matchers = [] }: Layer, path: string): string | undefined {
  if (slash) return '';
  for (const matcher of matchers) {
    try {
      const match = matcher(path);
      if (match) return match.path;
    } catch {
      return path;
    }
  }
  return undefined;
}

function describe(route: ExpressRoute): MatchingRoute {
  const methods = Object.keys(route.methods).filter((method) => method !== '_all');
  if (route.methods.get && !route.methods.head) methods.push('head');
  return {
    methods: methods.map((method) => method.toUpperCase()),
    catchAll: typeof route.path !== 'string' || route.path.includes('*'),
    record: route[RECORD],
  };
}

function search(target: Application | IRouter, path: string): MatchingRoute[] {
  return layersFor(target, path).flatMap((layer) => {
    const inner = layer.route ? undefined : mountedBy(layer);
    const part = layer.route || inner ? matchedPart(layer, path) : undefined;
    if (part === undefined) return [];
    if (layer.route) return describe(layer.route);
    return search(inner!, path.slice(part.replace(/\/$/, '').length) || '/');
  });
}

/** The routes of the request's app that match its path, under any method. */
export function routesAt<Declaration = object>(req: Request): MatchingRoute<Declaration>[] {
  const { app, baseUrl = '' } = req;
  const mountDepth = String(app.path()).split('/').filter(Boolean).length;
  const withinApp = baseUrl.split('/').slice(mountDepth + 1);
  const path = pathOf(req.url);
  const full = withinApp.length > 0 ? `/${withinApp.join('/')}${path === '/' ? '' : path}` : path;
  return search(app, full) as MatchingRoute<Declaration>[];
}
