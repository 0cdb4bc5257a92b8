import express, { type Application, type IRouter, type Router, type RouterOptions } from 'express';
import { RECORD, stackOf, type ExpressRoute } from '../express/layers.js';
import { named, type Handler } from '../router/run-handler.js';
import { checkKeys, checkOption } from '../startup/check-options.js';
import { http } from '../startup/node-http.js';
import { asyncHandler } from './async-handler.js';

const WRAPPED = Symbol.for('expressive-kit.wrapped');
const ADDERS = ['all', ...http.METHODS.map((method) => method.toLowerCase())];

interface RouteLayer {
  handle: Handler;
  /** None for `route.all`. */
  method: string | undefined;
}

type Route = ExpressRoute & { stack: RouteLayer[] };

/** Whether this is the first time: a router may be wrapped again, or by two copies of the package. */
function mark(target: object): boolean {
  return !Object.hasOwn(target, WRAPPED) && Reflect.set(target, WRAPPED, true);
}

/** Only the request can tell: in `route.all(a).get(b)`, `a` comes last for a POST alone. */
function isLast({ stack, methods }: Route, layer: RouteLayer, requested: string): boolean {
  const method = requested === 'HEAD' && !methods.head ? 'get' : requested.toLowerCase();
  const runs = (other: RouteLayer): boolean =>
    other.handle.length < 4 && (other.method ?? method) === method;
  return stack.findLast(runs) === layer;
}

function wrapLayers(route: Route): void {
  // A declared route sends its own results.
  if (route[RECORD]) return;
  for (const layer of route.stack) {
    const { handle } = layer;
    if (handle.length > 3 || !mark(layer)) continue;
    const sending = asyncHandler(handle);
    layer.handle = named<Handler>(
      (req, res, next) => (isLast(route, layer, req.method) ? sending : handle)(req, res, next),
      handle,
    );
  }
}

function wrapRoute(route: Route): Route {
  wrapLayers(route);
  for (const name of ADDERS) {
    const add = Reflect.get(route, name) as (...handlers: unknown[]) => Route;
    Reflect.set(route, name, (...handlers: unknown[]) => {
      add.apply(route, handlers);
      wrapLayers(route);
      return route;
    });
  }
  return route;
}

/**
 * Makes the last handler of each route an `asyncHandler`, for the routes that a router or app has
 * and those that it gets later. Routers mounted in it stay as they are.
 */
export function wrapRouter<Target extends IRouter | Application>(target: Target): Target {
  const valid = typeof target === 'function' && typeof target.route === 'function';
  checkOption(valid, 'wrapRouter()', 'the argument', 'an Express router or app');
  if (!mark(target)) return target;
  for (const { route } of stackOf(target)) if (route) wrapRoute(route as Route);
  // `get`, `post` and the others all start here, so paths and arrays are still Express's to read.
  const create = target.route as unknown as (path: unknown) => Route;
  Reflect.set(target, 'route', (path: unknown) => wrapRoute(create.call(target, path)));
  return target;
}

/** An Express router on which the last handler of each route is an `asyncHandler`. */
export function asyncRouter(options: RouterOptions = {}): Router {
  checkKeys(options, ['caseSensitive', 'mergeParams', 'strict'], 'asyncRouter()');
  return wrapRouter(express.Router(options));
}
