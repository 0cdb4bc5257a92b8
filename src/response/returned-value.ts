import { EventEmitter } from 'node:events';
import type { Exchange } from '../context/exchange.js';
import { isNodeReadable } from './bytes.js';

/** An arrow function returns these by accident: `() => setTimeout(…)`, `() => req.on(…)`. */
function isHandle(value: object): boolean {
  if (value.constructor === Object) return false;
  if (typeof (value as Partial<NodeJS.Timeout>).unref === 'function') return true;
  // A stream that flows is already on its way somewhere.
  if (isNodeReadable(value)) return value.readableFlowing === true;
  return value instanceof EventEmitter && !('toJSON' in value);
}

/** Whether the request has its answer, or one is on the way. */
export function isAnswered({ res, answered, failed }: Exchange): boolean {
  return answered || failed || res.headersSent;
}

/** Whether what a handler returned is meant for the client. A returned error counts as thrown. */
export function isResult({ req, res }: Exchange, value: unknown): boolean {
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new TypeError(`A handler returned a ${typeof value}, which cannot be sent`);
  }
  if (typeof value !== 'object' || value === null) return value !== undefined;
  if (value instanceof Error) throw value;
  return value !== res && value !== req && !isHandle(value);
}
