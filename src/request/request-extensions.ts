import type { Request } from 'express';
import type { Part } from '../http/parts.js';
import { exchangeOf } from '../response/exchange.js';

const EXTENDED = Symbol.for('expressive-kit.extended');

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

/** Adds `valid` and `signal`: to a built app's own prototype once, or else to each request. */
export function extendRequest(target: Request & { [EXTENDED]?: true }): void {
  if (target[EXTENDED] !== true) Object.defineProperties(target, EXTENSIONS);
}

/** For middleware: what comes after it may be another app, which swaps the request's prototype. */
export function extendRequestItself(req: Request): void {
  if (Object.hasOwn(req, EXTENDED)) return;
  const { signal, ...others } = EXTENSIONS;
  Object.defineProperties(req, Object.hasOwn(req, 'signal') ? others : EXTENSIONS);
}
