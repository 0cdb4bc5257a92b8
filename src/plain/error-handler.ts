import type { ErrorRequestHandler } from 'express';
import { answerError } from '../errors/middleware.js';
import {
  ERROR_OPTION_KEYS,
  policyOf,
  resolveErrorPolicy,
  type ErrorOptions,
  type ErrorPolicy,
} from '../errors/policy.js';
import { exchangeOf, type Exchange } from '../response/exchange.js';
import { checkKeys } from '../startup/check-options.js';
import { FAILURES_ONLY } from './policy.js';

/** Without a `logger`, a 5xx goes to `console.error`. */
export type ErrorHandlerOptions = Partial<Omit<ErrorOptions, 'alertHandler'>>;

/** On an `errorHandler()`: its policy for a request, which `notFound()` borrows. */
export const POLICY_FOR = Symbol.for('expressive-kit.policyFor');

export type PolicyFor = (exchange: Exchange) => ErrorPolicy;

const KEYS = ERROR_OPTION_KEYS.filter((key) => key !== 'alertHandler');

/**
 * Answers every error in the envelope. Under a bootstrap, what is not given is the bootstrap's.
 *
 * @example app.use(notFound(), errorHandler({ logger }))
 */
export function errorHandler(options: ErrorHandlerOptions = {}): ErrorRequestHandler {
  const where = 'errorHandler()';
  checkKeys(options, KEYS, where);
  const own = resolveErrorPolicy({ ...options, logger: options.logger ?? FAILURES_ONLY }, where);
  const policyFor: PolicyFor = (exchange) => {
    const outer = policyOf(exchange);
    if (!outer) return own;
    return {
      ...outer,
      log: options.logger ? own.log : outer.log,
      envelope: options.envelope ?? outer.envelope,
      exposeErrors: options.exposeErrors ?? outer.exposeErrors,
      defaultErrorMessage: own.defaultErrorMessage ?? outer.defaultErrorMessage,
      errorMappers: [...own.errorMappers, ...outer.errorMappers],
      hooks: own.hooks ?? outer.hooks,
    };
  };
  const answer: ErrorRequestHandler = (error, req, res, _next) =>
    answerError(error, req, res, policyFor(exchangeOf(req, res)));
  return Object.assign(answer, { [POLICY_FOR]: policyFor });
}
