import type { NextFunction, Request, Response } from 'express';
import type { Turn } from '../response/answer.js';
import { exchangeOf, type Exchange } from '../response/exchange.js';
import { guardResponse } from '../response/guards.js';
import { dropReturned } from '../response/returned-value.js';
import { once } from '../startup/once.js';
import { canAnswerLater, WRAPS } from './answers-later.js';

export type Handler = (req: Request, res: Response, next: NextFunction) => unknown;

/** How a user's function is run. */
export interface Role {
  reachesResponse: () => boolean;
  /** Its `next()` takes the request out of a declared route. */
  leavesRoute: boolean;
  /** Takes what it returns, while the request is still its to answer. Gives what it leaves alone. */
  onReturn: ((exchange: Exchange, value: unknown) => unknown) | undefined;
}

export const MIDDLEWARE: Role = {
  reachesResponse: () => true,
  leavesRoute: false,
  onReturn: undefined,
};

export function handlerRole(
  handler: (...given: never[]) => unknown,
  leavesRoute: boolean,
  onReturn: Role['onReturn'],
): Role {
  return { reachesResponse: once(() => canAnswerLater(handler)), leavesRoute, onReturn };
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

function settle(exchange: Exchange, turn: Turn, { onReturn }: Role, value: unknown): unknown {
  const { answer } = exchange;
  const isCurrent = answer.isCurrent(turn);
  if (!onReturn || (turn.ended && isCurrent)) return undefined;
  if (!isCurrent || !answer.isOpen) return dropReturned(exchange, value);
  try {
    return onReturn(exchange, value);
  } catch (error) {
    return answer.fail(error, turn);
  }
}

/**
 * Runs a user's middleware or handler. Whatever it throws or rejects with, `null` included, reaches
 * the error middleware, once. Gives a promise where the function did, and that never rejects.
 */
export function runHandler(exchange: Exchange, turn: Turn, handler: Handler, role: Role): unknown {
  const { req, res, answer } = exchange;
  turn.reachesResponse = role.reachesResponse;
  let value: unknown;
  try {
    value = handler(req, res, (signal?: unknown) => answer.pass(turn, signal, role.leavesRoute));
    if (isThenable(value)) {
      exchange.running++;
      return Promise.resolve(value).then(
        (settled) => (exchange.running--, settle(exchange, turn, role, settled)),
        (error: unknown) => (exchange.running--, answer.fail(error, turn)),
      );
    }
  } catch (error) {
    return answer.fail(error, turn);
  }
  return settle(exchange, turn, role, value);
}

/** Runs a function that is no layer of a declared route. */
export function runGuarded(
  [req, res, next]: Parameters<Handler>,
  handler: Handler,
  role: Role,
): unknown {
  const exchange = exchangeOf(req, res);
  guardResponse(exchange);
  return runHandler(exchange, exchange.answer.begin(next), handler, role);
}

/** Tracers name their spans after the function that Express holds. */
export function named<Wrapper extends object>(
  wrapper: Wrapper,
  original: { name: string },
): Wrapper {
  return Object.defineProperty(wrapper, 'name', { value: original.name });
}

/** Marks a wrapper that returns the promise of the function inside it. */
export function wrapping<Wrapper extends object>(
  wrapper: Wrapper,
  original: (...given: never[]) => unknown,
): Wrapper {
  return Object.defineProperty(named(wrapper, original), WRAPS, { value: original });
}

export function guardMiddleware(middleware: Handler): Handler {
  return wrapping<Handler>(
    (req, res, next) => runGuarded([req, res, next], middleware, MIDDLEWARE),
    middleware,
  );
}
