import type { Response } from 'express';
import type { Exchange } from '../context/exchange.js';
import { HandlerTimeoutError } from '../errors/classes.js';
import type { Output } from '../response/output.js';

const HEADER_METHODS = ['setHeader', 'setHeaders', 'appendHeader', 'removeHeader', 'writeHead'];
const BODY_METHODS = ['write', 'end'];

/** A late answer would throw, perhaps in a timer's callback, where that ends the process. */
function ignoreLateAnswers(res: Response): void {
  const mute = (name: string, isLate: () => boolean): void => {
    const original = Reflect.get(res, name) as (...given: unknown[]) => unknown;
    Reflect.set(res, name, (...given: unknown[]) => (isLate() ? res : original.apply(res, given)));
  };
  for (const name of HEADER_METHODS) mute(name, () => res.headersSent);
  for (const name of BODY_METHODS) mute(name, () => res.writableEnded);
}

function arm(exchange: Exchange, output: Output, ms: number): void {
  const { req, res } = exchange;
  const isWaiting = (): boolean => exchange.output === output && !res.headersSent && !res.destroyed;
  if (!isWaiting()) return;
  const timer = setTimeout(() => {
    if (!isWaiting()) return;
    // The time that a client takes to send is not the handler's.
    if (!req.complete && req.readableDidRead) return void timer.refresh();
    const error = new HandlerTimeoutError(`No answer within the handlerMs limit of ${ms} ms`);
    exchange.timedOut = true;
    ignoreLateAnswers(res);
    exchange.fail(error);
    exchange.abort(error);
  }, ms).unref();
  if (!req.complete) req.once('end', () => isWaiting() && timer.refresh());
  res.once('close', () => clearTimeout(timer));
}

/** Answers 503 if the route has sent nothing in time. Most have within this turn, and get no timer. */
export function watchDeadline(exchange: Exchange, output: Output, ms: number): void {
  setImmediate(arm, exchange, output, ms);
}
