import type { NextFunction, Request, Response } from 'express';
import { checkEnvelope } from '../response/envelope.js';
import { exchangeOf } from '../response/exchange.js';
import { MIDDLEWARE, wrapping } from '../router/run-handler.js';
import { checkKeys, checkOption, checkTypes } from '../startup/check-options.js';
import type { Outcome } from './outcome.js';
import { responderFor, type RouteUtilsOptions } from './responder.js';

export interface TagOption {
  /** Names the route to the logger. Default: the request's method and path. */
  tag?: string;
}

type Task = Outcome | PromiseLike<Outcome> | (() => Outcome | PromiseLike<Outcome>);

export interface RouteUtils {
  /** A handler that sends the outcome which `fn` returns, and answers what it throws. */
  wrapRoute: <Req = Request, Res = Response>(
    fn: (req: Req, res: Res, next: NextFunction) => unknown,
    options?: TagOption,
  ) => (req: Req, res: Res, next: NextFunction) => Promise<void>;
  /** The same inside a handler: `await createResponder(res)(() => shelf.add(book))`. */
  createResponder: (res: Response, options?: TagOption) => (task: Task) => Promise<true>;
  /** Sends an outcome. The result is always `true`: the request has its answer. */
  resolveRouteResponse: (res: Response, outcome: Outcome) => true;
}

function checkTag(options: TagOption, where: string): string | undefined {
  checkKeys(options, ['tag'], where);
  checkTypes(options, { tag: 'string' }, where);
  return options.tag;
}

/** `wrapRoute`, `createResponder` and `resolveRouteResponse`, with a logger or another envelope. */
export function makeRouteUtils(settings: RouteUtilsOptions = {}): RouteUtils {
  const where = 'makeRouteUtils()';
  checkKeys(settings, ['logger', 'tagPrefix', 'envelope'], where);
  checkTypes(settings, { logger: 'function', tagPrefix: 'string' }, where);
  checkEnvelope(settings.envelope, where);
  return {
    wrapRoute(fn, options = {}) {
      checkOption(typeof fn === 'function', 'wrapRoute()', 'the handler', 'a function');
      const tag = checkTag(options, 'wrapRoute()');
      return wrapping(async (req, res, next) => {
        const { send, fail } = responderFor(res as Response, settings, tag);
        const { answer } = exchangeOf(req as Request, res as Response);
        const turn = answer.begin(next);
        turn.reachesResponse = MIDDLEWARE.reachesResponse;
        let passed = false;
        const proceed = (signal?: unknown): void => {
          passed = true;
          answer.pass(turn, signal, false);
        };
        try {
          const outcome = await fn(req, res, proceed);
          if (!passed) send(outcome);
        } catch (error) {
          fail(error);
        }
      }, fn);
    },
    createResponder(res, options = {}) {
      const { send, fail } = responderFor(res, settings, checkTag(options, 'createResponder()'));
      return async (task) => {
        try {
          send(await (typeof task === 'function' ? task() : task));
        } catch (error) {
          fail(error);
        }
        return true;
      };
    },
    resolveRouteResponse(res, outcome) {
      responderFor(res, settings).send(outcome);
      return true;
    },
  };
}

/** A handler that sends the outcome which `fn` returns, and answers what it throws. It logs nothing. */
export const wrapRoute: RouteUtils['wrapRoute'] = (fn, options) =>
  makeRouteUtils().wrapRoute(fn, options);

/** As `wrapRoute`, inside a handler: `await createResponder(res)(() => shelf.add(book))`. */
export const createResponder: RouteUtils['createResponder'] = (res, options) =>
  makeRouteUtils().createResponder(res, options);

/** Sends an outcome, unless the request has its answer. The result is always `true`. */
export const resolveRouteResponse: RouteUtils['resolveRouteResponse'] = (res, outcome) =>
  makeRouteUtils().resolveRouteResponse(res, outcome);
