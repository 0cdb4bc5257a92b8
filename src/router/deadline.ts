import type { Request } from 'express';
import type { Settings } from '../declaration/settings.js';
import { HandlerTimeoutError } from '../errors/classes.js';
import type { Exchange } from '../response/exchange.js';
import type { Output } from '../response/output.js';

const HEADER_METHODS = ['setHeader', 'setHeaders', 'appendHeader', 'removeHeader', 'writeHead'];
const BODY_METHODS = ['write', 'end'];
const DEFERRED = ['sendFile', 'render'];
const SENDERS = ['json', 'jsonp', 'send'];

/** A late answer would throw, perhaps in a timer's callback, where that ends the process. */
function ignoreLateAnswers({ res, output }: Exchange): void {
  const mute = (name: string, isLate: (given: unknown[]) => boolean): void => {
    const original = Reflect.get(res, name) as (...given: unknown[]) => unknown;
    Reflect.set(res, name, (...given: unknown[]) =>
      isLate(given) ? res : original.apply(res, given),
    );
  };
  for (const name of HEADER_METHODS) mute(name, () => res.headersSent);
  for (const name of BODY_METHODS) mute(name, () => res.writableEnded);
  // With no callback these report to `req.next`, which is gone once the request has left the app.
  for (const name of DEFERRED)
    mute(name, (given) => res.headersSent && typeof given.at(-1) !== 'function');
  // While the error is on its way, a success could overtake it, and no longer be checked.
  if (output?.responses) for (const name of SENDERS) mute(name, () => res.statusCode < 300);
}

/** Whether a reader waits for more of the body, or has taken some since the last look. */
function watchUpload(req: Request): () => boolean {
  let seen = req.socket.bytesRead;
  return () => {
    if (req.complete || req.readableFlowing === null) return false;
    const before = seen;
    seen = req.socket.bytesRead;
    return req.readableLength === 0 || seen !== before;
  };
}

function expire(exchange: Exchange, ms: number): void {
  const error = new HandlerTimeoutError(`No answer within the handlerMs limit of ${ms} ms`);
  const next = exchange.output ? exchange.next : exchange.req.next;
  exchange.timedOut = true;
  // What hangs may be the middleware that was handed an earlier failure.
  exchange.failed = false;
  ignoreLateAnswers(exchange);
  // Not before the 503 is out, or a handler that answers on abort would take its place.
  exchange.res.prependOnceListener('close', () => exchange.abort(error));
  exchange.fail(error, next);
}

function arm(exchange: Exchange, isInCharge: () => boolean, ms: number): void {
  const { req, res } = exchange;
  if (res.headersSent || res.destroyed) return;
  if (!isInCharge()) return watchOutsideRoutes(exchange);
  const isUploading = req.complete ? undefined : watchUpload(req);
  const timer = setTimeout(() => {
    exchange.openStream?.();
    if (res.headersSent) return;
    if (isInCharge()) {
      // The time that a client takes to send is not the handler's.
      if (isUploading?.()) return void timer.refresh();
      expire(exchange, ms);
    }
    req.off('end', restart);
    watchOutsideRoutes(exchange);
  }, ms).unref();
  const restart = (): void => void timer.refresh();
  if (isUploading) req.once('end', restart);
  res.once('close', () => clearTimeout(timer));
}

/** Answers 503 if the route has sent nothing in time. Most have within this turn, and get no timer. */
export function watchDeadline(exchange: Exchange, output: Output, ms: number): void {
  clearImmediate(exchange.pendingDeadline);
  exchange.pendingDeadline = setImmediate(arm, exchange, () => exchange.output === output, ms);
}

/** The bootstrap's deadline, for a request that no declared route has: in a session store, say. */
export function watchOutsideRoutes(exchange: Exchange): void {
  const { policy, output, res } = exchange;
  if (output !== undefined || res.headersSent) return;
  const ms = (policy as Partial<Settings> | undefined)?.limits?.handlerMs;
  if (!ms) return;
  const isInCharge = (): boolean => !exchange.output && exchange.policy === policy;
  exchange.pendingDeadline = setImmediate(arm, exchange, isInCharge, ms);
}
