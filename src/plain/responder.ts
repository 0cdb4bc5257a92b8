import type { Response } from 'express';
import { pathOf } from '../context/log.js';
import { answerError } from '../errors/middleware.js';
import { policyOf } from '../errors/policy.js';
import { ResponseMismatch } from '../response/check-result.js';
import { logDropped } from '../response/dropped.js';
import type { Envelope } from '../response/envelope.js';
import { envelopes } from '../response/envelopes.js';
import { exchangeOf, type Exchange } from '../response/exchange.js';
import { guardResponse } from '../response/guards.js';
import { addHeaders } from '../response/headers.js';
import { envelopeOf, sendFailure, sendResult } from '../response/send.js';
import type { Unchecked } from '../router/handler-types.js';
import { once } from '../startup/once.js';
import { asOutcome, failureOf, successOf, type Outcome } from './outcome.js';
import { MUTE, standalonePolicy } from './policy.js';

export interface RouteUtilsOptions {
  /** Told of what is thrown, and of an outcome that is malformed, late or a 5xx. Default: no one. */
  logger?: (payload: Unchecked, tag: string) => unknown;
  /** Put before each tag as it is. */
  tagPrefix?: string;
  /** Default `envelopes.bare()`. A declared route keeps its own. */
  envelope?: Envelope;
}

interface Responder {
  send(outcome: unknown): void;
  fail(error: unknown): void;
}

/** Answers one request from an outcome, or from what was thrown in its place. It never throws. */
export function responderFor(res: Response, settings: RouteUtilsOptions, tag?: string): Responder {
  const { req } = res;
  const exchange = exchangeOf(req, res);
  guardResponse(exchange);
  const { logger, tagPrefix = '', envelope = envelopes.bare() } = settings;
  const name = tagPrefix + (tag ?? `${req.method} ${pathOf(req.originalUrl)}`);
  const mute = once(() => standalonePolicy(MUTE));
  const report = (payload: unknown): void =>
    mute().log.guard('logger', () => logger?.(payload, name));
  /** Only when it answers: a handler that passes on leaves the request as it was. */
  function adopt(): Exchange {
    if (!exchange.output) exchange.envelope = envelope;
    return exchange;
  }
  /** A bootstrap's mappers, hooks and alerts still apply; its log does not. */
  const answer = (error: unknown): void =>
    answerError(error, req, res, { ...(policyOf(adopt()) ?? mute()), log: mute().log });

  function refuse(outcome: Outcome): void {
    const { status, error } = failureOf(outcome);
    if (status >= 500) report(outcome);
    if (status === error.status) return answer(error);
    const failure = { status, message: error.message, code: error.errorCode, errors: null };
    addHeaders(res, outcome.headers);
    sendFailure(exchange, failure, envelopeOf(adopt()));
  }
  function fail(error: unknown): void {
    if (!exchange.isAbort(error)) report(error);
    answer(error);
  }
  function send(value: unknown): void {
    if (!exchange.answer.isOpen) {
      // Nothing, or `res`, is how a handler says that it has answered by itself.
      if (value === undefined || value === res) return;
      if (exchange.log) logDropped(exchange, 'an outcome');
      return report(value);
    }
    try {
      const outcome = asOutcome(value);
      if (outcome.status) sendResult(adopt(), successOf(outcome));
      else refuse(outcome);
    } catch (error) {
      // A broken declaration is the declared route's to log.
      if (error instanceof ResponseMismatch) exchange.answer.fail(error);
      else fail(error);
    }
  }
  return { send, fail };
}
