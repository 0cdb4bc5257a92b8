import type { Application, IRouter } from 'express';
import type { ErrorNote, RouteRecord } from '../router/record.js';

// What the toolkit reads of Express's router, and the marks that it leaves there.

export const RECORD = Symbol.for('expressive-kit.record');
/** On a router from `expressiveRouter`, and on a built app: its bootstrap's settings. */
export const SETTINGS = Symbol.for('expressive-kit.settings');
/** On a middleware: the errors that it adds to each route after it. */
export const ANSWERS = Symbol.for('expressive-kit.answers');
const MOUNT = Symbol.for('expressive-kit.mount');

export interface ExpressRoute {
  path: unknown;
  methods: Record<string, boolean | undefined>;
  [RECORD]?: RouteRecord;
}

export interface Layer {
  handle: { length: number; stack?: Layer[]; [ANSWERS]?: readonly ErrorNote[] };
  route?: ExpressRoute | undefined;
  /** Whether it is mounted at `/`. */
  slash?: boolean;
  /** The path that it was mounted at. The router package keeps it from 2.3 on. */
  rawPath?: unknown;
  matchers?: ((path: string) => { path: string } | false)[];
  [MOUNT]?: { path: unknown; app: Application | undefined };
}

export function stackOf(target: Application | IRouter): Layer[] {
  const router = 'set' in target ? target.router : target;
  return (router as unknown as { stack: Layer[] }).stack;
}

export function mountPathOf(layer: Layer): unknown {
  return layer.slash ? '/' : (layer[MOUNT]?.path ?? layer.rawPath);
}

/** The router or app that a layer mounts, if it mounts one. */
export function mountedBy(layer: Layer): Application | IRouter | undefined {
  const { handle } = layer;
  const mounts = Array.isArray(handle.stack) || ('set' in handle && 'handle' in handle);
  return layer[MOUNT]?.app ?? (mounts ? (handle as unknown as IRouter) : undefined);
}

/** Makes `use` note what Express forgets: the path, in older routers, and a sub-app, in all. */
export function recordMounts(target: Application | IRouter): void {
  const original = target.use as (...given: unknown[]) => unknown;
  Reflect.set(target, 'use', function use(this: typeof target, ...given: unknown[]) {
    const stack = stackOf(target);
    const first = stack.length;
    const result: unknown = original.apply(this, given);
    const mounted = given.flat(Infinity).filter((item) => typeof item === 'function');
    const path = typeof [given[0]].flat(Infinity)[0] === 'function' ? '/' : given[0];
    stack.slice(first).forEach((layer, at) => {
      const item = mounted[at];
      layer[MOUNT] = { path, app: item && 'set' in item ? (item as Application) : undefined };
    });
    return result;
  });
}
