import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { types } from 'node:util';
import { isApiResponse } from './api-response.js';
import { discardBytes, isBytes, isNodeReadable } from './bytes.js';
import { logDropped } from './dropped.js';
import type { Exchange } from './exchange.js';
import { isWebResponse } from './web-response.js';

/** An arrow function returns these by accident: `() => setTimeout(…)`, `() => net.connect(…)`. */
function isHandle(value: object): boolean {
  const hasUnref = typeof (value as Partial<NodeJS.Timeout>).unref === 'function';
  if (!isNodeReadable(value))
    return hasUnref || (value instanceof EventEmitter && !('toJSON' in value));
  // A child's stdout is a socket too, but no connection.
  const { pending, remoteAddress } = value as Partial<Socket>;
  const isConnection = hasUnref && (pending === true || remoteAddress !== undefined);
  // A stream that flows is already on its way somewhere.
  return isConnection || value.readableFlowing === true;
}

/** Whether what a handler returned is meant for the client. A returned error counts as thrown. */
export function isResult({ req, res, output }: Exchange, value: unknown): boolean {
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new TypeError(`A handler returned a ${typeof value}, which cannot be sent`);
  }
  if (typeof value !== 'object' || value === null) return value !== undefined;
  if (value.constructor === Object) return true;
  if (value instanceof Error) throw value;
  if (types.isGeneratorObject(value) && !output?.events) {
    throw new TypeError('A handler returned a generator. To stream events, declare `events`');
  }
  if (output?.events && Symbol.asyncIterator in value && !isNodeReadable(value)) return true;
  return value !== res && value !== req && !isHandle(value);
}

/** For what a handler returns after an answer or a failure. A stream in it is closed. */
export function dropReturned(exchange: Exchange, value: unknown): void {
  const { req, res } = exchange;
  const result = isApiResponse(value) ? value.result : value;
  // What `res.write` and `createResponder` give, an arrow function returns by accident.
  if (value === undefined || typeof value === 'boolean' || value === res || value === req) return;
  if (typeof result === 'object' && result !== null && isHandle(result)) return;
  const bytes = isWebResponse(result) ? result.body : result;
  if (isBytes(bytes)) discardBytes(bytes);
  logDropped(exchange, 'a returned value');
}
