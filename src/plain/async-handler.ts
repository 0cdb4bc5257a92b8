import type { NextFunction, Request, Response } from 'express';
import { ApiErrorResponse } from '../response/api-error-response.js';
import { isApiResponse } from '../response/api-response.js';
import { isBytes, sendBytes } from '../response/bytes.js';
import { sendEvents } from '../response/events.js';
import { exchangeOf, isErrorSignal, type Exchange } from '../response/exchange.js';
import { isAnswered, isResult } from '../response/returned-value.js';
import { sendResult, writeJson } from '../response/send.js';
import { named, runHandler, type Handler } from '../router/run-handler.js';
import { checkOption } from '../startup/check-options.js';

function sendReturned(exchange: Exchange, value: unknown): unknown {
  if (isAnswered(exchange) || !isResult(exchange, value)) return;
  const { output, res } = exchange;
  if (output?.events) return sendEvents(exchange, output, value);
  const declared = output?.responses !== undefined && res.statusCode < 300;
  if (declared || isApiResponse(value) || value instanceof ApiErrorResponse || isBytes(value)) {
    return sendResult(exchange, value);
  }
  if (typeof value !== 'string') return writeJson(exchange, value);
  exchange.answered = true;
  // Express would call it HTML, and a browser would run what a client put in it.
  return sendBytes(exchange, value, ['text/plain']);
}

/**
 * `next` may belong to another guarded handler, such as a declared route's, which would take a
 * failure that is already on record for a repeat. So the record is cleared as the failure leaves.
 */
function run(exchange: Exchange, handler: Handler, next: NextFunction): void {
  const outer = exchange.next;
  let failed = false;
  const leave = (signal?: unknown): void => {
    if (isErrorSignal(signal)) {
      if (failed) return exchange.fail(signal);
      failed = true;
      exchange.failed = false;
    }
    exchange.next = outer;
    next(signal);
  };
  runHandler(exchange, handler, leave, (_, value) => failed || sendReturned(exchange, value));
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
  function wrapper(this: unknown, ...args: unknown[]): void {
    // An error handler gets the error first; a `router.param` callback gets more after `next`.
    const nextAt = typeof args[2] === 'function' ? 2 : 3;
    const [req, res, next] = args.slice(nextAt - 2) as Parameters<Handler>;
    const call: Handler = (_req, _res, proceed) =>
      Reflect.apply(fn, this, args.with(nextAt, proceed));
    run(exchangeOf(req, res), call, next);
  }
  // Express tells an error handler by its length.
  return named(Object.defineProperty(wrapper, 'length', { value: fn.length === 4 ? 4 : 3 }), fn);
}
