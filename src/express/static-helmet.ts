import type { IncomingMessage, ServerResponse } from 'node:http';
import type { RequestHandler } from 'express';
import helmet, { type HelmetOptions } from 'helmet';
import { prepareHeaders, type HeaderChange } from './header-store.js';

// Helmet runs a dozen middlewares for each request, to set headers that never change. Here it runs
// once, against a recorder. This assumes that it calls only `setHeader` and `removeHeader`, and
// finishes at once; if not, or with a per-request nonce, Helmet itself runs.

type Middleware = ReturnType<typeof helmet>;

function holdsFunction(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'function';
  const items = Symbol.iterator in value ? [...(value as Iterable<unknown>)] : Object.values(value);
  return items.some(holdsFunction);
}

function record(middleware: Middleware): HeaderChange[] | undefined {
  const changes: HeaderChange[] = [];
  let usable = true;
  /** Any use beyond its members spoils the recording. */
  const only = (members: object): unknown =>
    new Proxy(members, {
      get(target, key) {
        usable &&= Object.hasOwn(target, key);
        return Reflect.get(target, key) as unknown;
      },
      set: () => !(usable = false),
    });
  const res = only({
    setHeader: (name: string, value: string) => changes.push([name, value]),
    removeHeader: (name: string) => changes.push([name, undefined]),
  });
  let finished = false;
  try {
    middleware(only({}) as IncomingMessage, res as ServerResponse, (error) => (finished = !error));
  } catch {
    return undefined;
  }
  return finished && usable ? changes : undefined;
}

/** A middleware that repeats what this one did to the headers, or this one if it does more. */
export function replayHeaders(middleware: Middleware): RequestHandler {
  const changes = record(middleware);
  if (!changes) return middleware;
  const apply = prepareHeaders(changes);
  return function helmetMiddleware(_req, res, next) {
    apply(res);
    next();
  };
}

export function staticHelmet(options?: HelmetOptions): RequestHandler {
  const middleware = helmet(options);
  return holdsFunction(options) ? middleware : replayHeaders(middleware);
}
