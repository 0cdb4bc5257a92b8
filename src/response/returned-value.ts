import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { types } from 'node:util';
import { isApiResponse } from './api-response.js';
import { discardBytes, isBytes, isNodeReadable } from './bytes.js';
import type { Exchange } from './exchange.js';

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

/** Whether the request has its answer, or one is on the way. */
export function isAnswered({ res, answered, failed }: Exchange): boolean {
  return answered || failed || res.headersSent;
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

/** Closes a stream that a handler returned after its deadline. */
export function discardLate({ req }: Exchange, value: unknown): void {
  const result = isApiResponse(value) ? value.result : value;
  if (isBytes(result) && result !== req && !isHandle(result)) discardBytes(result);
}
