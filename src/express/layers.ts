import type { Application, IRouter } from 'express';
import { matchEscaped } from './escaped-paths.js';
import type { Schema } from '../schema/types.js';

// What the toolkit reads of Express's router, and the marks that it leaves there.

export const RECORD = Symbol.for('expressive-kit.record');
/** On a router from `expressiveRouter`, and on a built app: its bootstrap's settings. */
export const SETTINGS = Symbol.for('expressive-kit.settings');
/** On a middleware: the errors that it adds to each route after it. */
export const ANSWERS = Symbol.for('expressive-kit.answers');
/** On an app: the configuration of its first `withSwagger`. */
export const CONFIG = Symbol.for('expressive-kit.config');
const MOUNT = Symbol.for('expressive-kit.mount');

/** An error that a route can answer, as far as the document needs it. */
export interface ErrorNote {
  httpStatusCode: number;
  errorCode: string;
  message: string;
  /** Of what the client gets as `errors`, where that is known. */
  details?: Schema | undefined;
}

export interface ExpressRoute {
  path: unknown;
  methods: Record<string, boolean | undefined>;
  /** A `RouteRecord`. */
  [RECORD]?: object;
}

interface Handle {
  length: number;
  stack?: Layer[];
  /** What a wrapper of OpenTelemetry's wraps, and what one of Sentry's does. */
  __original?: Handle;
  __sentry_original__?: Handle;
  [ANSWERS]?: readonly ErrorNote[];
}

export interface Layer {
  handle: Handle;
  route?: ExpressRoute | undefined;
  /** Whether it is mounted at `/`. */
  slash?: boolean;
  /** The path that it was mounted at. The router package keeps it from 2.3 on. */
  rawPath?: unknown;
  matchers?: ((path: string) => { path: string; params?: object } | false)[];
  /** What `use` was given, and what stood in `handle` when it returned. */
  [MOUNT]?: { path: unknown; given: Handle; installed: Handle };
}

/** Reading its `router` throws. */
export function isExpress4(app: object): boolean {
  return 'lazyrouter' in app;
}

export function routerOf(target: Application | IRouter): { stack: Layer[] } | undefined {
  const router: unknown =
    'set' in target ? Reflect.get(target, isExpress4(target) ? '_router' : 'router') : target;
  return router as { stack: Layer[] } | undefined;
}

export function stackOf(target: Application | IRouter): Layer[] {
  return routerOf(target)?.stack ?? [];
}

export function mountPathOf(layer: Layer): unknown {
  return layer.rawPath ?? (layer.slash ? '/' : layer[MOUNT]?.path);
}

/** The function as it was mounted. A tracer puts a wrapper in its place, which lacks our marks. */
export function handlerOf(layer: Layer): Handle {
  const mount = layer[MOUNT];
  const isCurrent = mount && (mount.installed === layer.handle || isApp(mount.given));
  return isCurrent ? mount.given : unwrap(layer.handle);
}

function unwrap(handle: Handle): Handle {
  const inner = handle.__original ?? handle.__sentry_original__;
  return inner ? unwrap(inner) : handle;
}

function isApp(item: object): item is Application {
  return 'set' in item && 'handle' in item && 'router' in item && !isExpress4(item);
}

/** The router or app that a layer mounts, if it mounts one. */
export function mountedBy(layer: Layer): Application | IRouter | undefined {
  const handle = handlerOf(layer);
  if (isApp(handle)) return handle;
  return Array.isArray(handle.stack) ? (handle as unknown as IRouter) : undefined;
}

/** Makes `use` note what Express forgets: the path, in older routers, and what it wraps, in all. */
export function recordMounts(target: Application | IRouter): void {
  const original = target.use as (...given: unknown[]) => unknown;
  Reflect.set(target, 'use', function use(this: typeof target, ...given: unknown[]) {
    const stack = stackOf(this);
    const first = stack.length;
    const result: unknown = original.apply(this, given);
    const hasPath = typeof [given[0]].flat(Infinity)[0] !== 'function';
    const path = hasPath ? given[0] : '/';
    const mounted = given.slice(hasPath ? 1 : 0).flat(Infinity) as Handle[];
    // A sub-app may add layers of its own, or take its layer out, when it hears that it is mounted.
    const added = stack.slice(first).filter((layer) => !layer.route && !layer[MOUNT]);
    for (const layer of added) matchEscaped(layer, path);
    if (added.length !== mounted.length) return result;
    mounted.forEach((item, at) => {
      const layer = added[at]!;
      layer[MOUNT] = { path, given: unwrap(item), installed: layer.handle };
    });
    return result;
  });
}
