import type { NextFunction, Request, Response } from 'express';
import { ApiErrorResponse } from '../response/api-error-response.js';
import { isApiResponse } from '../response/api-response.js';
import { isBytes, sendBytes } from '../response/bytes.js';
import { sendEvents } from '../response/events.js';
import type { Exchange } from '../response/exchange.js';
import { isResult } from '../response/returned-value.js';
import { sendPlainJson, sendResult } from '../response/send.js';
import { isWebResponse } from '../response/web-response.js';
import { handlerRole, runGuarded, wrapping, type Handler } from '../router/run-handler.js';
import { checkOption } from '../startup/check-options.js';

/** Gives back what is no result: `res` tells a declared route that the answer comes later. */
function sendReturned(exchange: Exchange, value: unknown): unknown {
  if (!isResult(exchange, value)) return value;
  const { output, res, answer } = exchange;
  const isOurs = isApiResponse(value) || value instanceof ApiErrorResponse;
  const isDeclared =
    output?.responses && (res.statusCode < 300 || output.responses.get(res.statusCode));
  if (isWebResponse(value)) return sendResult(exchange, value);
  if (output?.events) return sendEvents(exchange, output, value);
  if (isDeclared || isOurs || isBytes(value)) return sendResult(exchange, value);
  if (typeof value !== 'string') return sendPlainJson(exchange, value);
  // Express would call it HTML, and a browser would run what a client put in it.
  return sendBytes(exchange, answer.take(), value, ['text/plain']);
}

/**
 * Forwards what `fn` throws, and sends what it returns: an `ApiResponse` in the envelope, a string
 * as `text/plain`, any other value as plain JSON.
 *
 * @example app.get('/books/:id', asyncHandler((req) => shelf.find(req.params.id)))
 */
export function asyncHandler<Req = Request, Res = Response>(
  fn: (req: Req, res: Res, next: NextFunction) => unknown,
): (req: Req, res: Res, next: NextFunction) => void;
/** A function of four arguments stays an error handler. */
export function asyncHandler<Thrown = Error>(
  fn: (error: Thrown, req: Request, res: Response, next: NextFunction) => unknown,
): (error: Thrown, req: Request, res: Response, next: NextFunction) => void;
export function asyncHandler(fn: (...args: never[]) => unknown): unknown {
  checkOption(typeof fn === 'function', 'asyncHandler()', 'the argument', 'a function');
  const role = handlerRole(fn, false, sendReturned);
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    // An error handler gets the error first; a `router.param` callback gets more after `next`.
    const nextAt = typeof args[2] === 'function' ? 2 : 3;
    const call: Handler = (_req, _res, proceed) =>
      Reflect.apply(fn, this, args.with(nextAt, proceed));
    return runGuarded(args.slice(nextAt - 2) as Parameters<Handler>, call, role);
  }
  // Express tells an error handler by its length.
  return wrapping(Object.defineProperty(wrapper, 'length', { value: fn.length === 4 ? 4 : 3 }), fn);
}
