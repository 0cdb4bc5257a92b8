import type { Request } from 'express';
import { operationOf } from '../context/operation.js';
import type { Part } from '../http/parts.js';
import { exchangeOf } from '../response/exchange.js';

const EXTENDED = Symbol.for('expressive-kit.extended');

function assign(req: object, name: string, value: unknown): void {
  Object.defineProperty(req, name, { value, configurable: true, enumerable: true, writable: true });
}

/**
 * Names that an app may have a use of its own for. Each is worked out when it is read, gives way to
 * a value that the app has set or inherits, and can be assigned.
 */
const YIELDING: Record<string, (req: Request) => unknown> = {
  operation: operationOf,
  deps: (req) => exchangeOf(req).deps,
  lastEventId(req) {
    const id = req.headers['last-event-id'];
    // A browser sends it as UTF-8, which Node reads as Latin-1.
    return typeof id === 'string' && id ? Buffer.from(id, 'latin1').toString() : undefined;
  },
  log(req) {
    const exchange = exchangeOf(req);
    // Middleware finds none, since pino-http sets its own only then.
    if (exchange.stage !== 'handler') return undefined;
    const log = exchange.log?.boundTo(req);
    assign(req, 'log', log);
    return log;
  },
};

/** The next value up the prototypes that is not one of our own accessors. */
function inherited(req: Request, name: string): unknown {
  let holder: object | null = req;
  for (; holder !== null; holder = Object.getPrototypeOf(holder) as object | null) {
    const found = Object.getOwnPropertyDescriptor(holder, name);
    if (found && !(found.get && EXTENDED in found.get)) return Reflect.get(holder, name, req);
  }
  return undefined;
}

function yielding(name: string, read: (req: Request) => unknown): PropertyDescriptor {
  function get(this: Request): unknown {
    // Without `res` this is a prototype, on which a value would be every request's.
    return inherited(this, name) ?? (this.res ? read(this) : undefined);
  }
  return {
    configurable: true,
    get: Object.assign(get, { [EXTENDED]: true }),
    set(this: Request, value: unknown): void {
      assign(this, name, value);
    },
  };
}

const YIELDING_EXTENSIONS = Object.entries(YIELDING).map(
  ([name, read]) => [name, yielding(name, read)] as const,
);

const EXTENSIONS: PropertyDescriptorMap = {
  [EXTENDED]: { value: true, configurable: true },
  valid: {
    configurable: true,
    writable: true,
    value(this: Request, part: Part | 'all'): unknown {
      const { valid } = exchangeOf(this);
      return part === 'all' ? { ...valid } : valid[part];
    },
  },
  signal: {
    configurable: true,
    get(this: Request): AbortSignal {
      return exchangeOf(this).signal;
    },
    set(this: Request, value: unknown): void {
      Object.defineProperty(this, 'signal', { value, configurable: true, writable: true });
    },
  },
};

function addYielding(target: Request): void {
  for (const [name, descriptor] of YIELDING_EXTENSIONS) {
    if (!Object.hasOwn(target, name)) Object.defineProperty(target, name, descriptor);
  }
}

/** Adds our names: to a built app's own prototype once, or else to each request. */
export function extendRequest(target: Request & { [EXTENDED]?: true }): void {
  if (target[EXTENDED] === true) return;
  Object.defineProperties(target, EXTENSIONS);
  addYielding(target);
}

/** For middleware: what comes after it may be another app, which swaps the request's prototype. */
export function extendRequestItself(req: Request): void {
  if (Object.hasOwn(req, EXTENDED)) return;
  const { signal, ...others } = EXTENSIONS;
  Object.defineProperties(req, Object.hasOwn(req, 'signal') ? others : EXTENSIONS);
  addYielding(req);
}
