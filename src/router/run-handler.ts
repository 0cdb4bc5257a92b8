import type { NextFunction, Request, Response } from 'express';
import { exchangeOf, isErrorSignal, type Exchange } from '../response/exchange.js';
import { discardLate } from '../response/returned-value.js';

export type Handler = (req: Request, res: Response, next: NextFunction) => unknown;

/** What to do with the value that a handler gives without having called `next`. */
export type OnReturn = (exchange: Exchange, value: unknown) => unknown;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/**
 * Runs a user's middleware or handler. Whatever it throws or rejects with, `null` included,
 * reaches the error middleware, once.
 */
export function runHandler(
  exchange: Exchange,
  handler: Handler,
  next: NextFunction,
  onReturn?: OnReturn,
): void {
  let passed = false;
  // Error middleware that starts after the timeout is there to answer it.
  const startedInTime = !exchange.timedOut;
  const fail = (error: unknown): void => exchange.fail(error, next);
  const proceed = (signal?: unknown): void => {
    passed = true;
    if (isErrorSignal(signal)) return fail(signal);
    if (exchange.timedOut) return;
    if (signal || exchange.inHandler) exchange.passOn();
    next(signal);
  };
  const settle = (value: unknown): void => {
    if (passed || !onReturn) return;
    if (startedInTime && exchange.timedOut) discardLate(exchange, value);
    try {
      const sending = onReturn(exchange, value);
      if (sending instanceof Promise) sending.catch(fail);
    } catch (error) {
      fail(error);
    }
  };

  // An earlier failure was dealt with, or the request would not be here.
  exchange.failed = false;
  exchange.next = next;
  try {
    const value = handler(exchange.req, exchange.res, proceed);
    if (isThenable(value)) Promise.resolve(value).then(settle, fail);
    else settle(value);
  } catch (error) {
    fail(error);
  }
}

/** Tracers name their spans after the function that Express holds. */
export function named<Wrapper extends object>(
  wrapper: Wrapper,
  original: { name: string },
): Wrapper {
  return Object.defineProperty(wrapper, 'name', { value: original.name });
}

export function guardMiddleware(middleware: Handler): Handler {
  return named<Handler>(
    (req, res, next) => runHandler(exchangeOf(req, res), middleware, next),
    middleware,
  );
}
