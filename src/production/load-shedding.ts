import type { Request, RequestHandler } from 'express';
import type { Log } from '../context/log.js';
import { ServiceUnavailableError } from '../errors/classes.js';
import { discardRestOfBody } from '../errors/linger.js';
import { envelopeFor } from '../errors/middleware.js';
import type { ErrorPolicy } from '../errors/policy.js';
import { ANSWERS } from '../express/layers.js';
import { afterResponse } from '../response/after-response.js';
import { isEventStream, remainingWork } from '../response/at-work.js';
import { exchangeOf, type Exchange } from '../response/exchange.js';
import { sendFailure } from '../response/send.js';
import { checkKeys, checkOption } from '../startup/check-options.js';
import { watchLoopDelay } from './loop-delay.js';

/** With neither, `maxEventLoopDelayMs` is 100. With one, the other is off. */
export interface LoadSheddingOptions {
  /** Requests that are being answered at once. */
  maxInFlight?: number;
  /** How far the event loop may fall behind. */
  maxEventLoopDelayMs?: number;
}

const DEFAULT_DELAY_MS = 100;
const WARNING_MS = 10_000;

/** Gives a function that counts a request in, if there is room for it. */
function limitInFlight(most: number): (exchange: Exchange) => boolean {
  const inFlight = new Set<Exchange>();
  return (exchange) => {
    // A request shows that it is an event stream only later, so they are looked for when it matters.
    if (inFlight.size >= most)
      for (const open of inFlight)
        if (open.openStream ?? isEventStream(open.res)) inFlight.delete(open);
    if (inFlight.size >= most) return false;
    inFlight.add(exchange);
    const leave = (): void => void inFlight.delete(exchange);
    // Clients give up under load, and their handlers go on.
    afterResponse(exchange.req, () => void (remainingWork(exchange)?.then(leave) ?? leave()));
    return true;
  };
}

/** A line for each refusal would add to the load. */
function warnSeldom(log: Log): (message: string) => void {
  let quietUntil = 0;
  let count = 0;
  return (message) => {
    count++;
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + WARNING_MS;
    log.warn(`${message}. Requests shed so far: ${count}`);
  };
}

export function loadShedding(
  policy: ErrorPolicy,
  isExempt: (req: Request) => boolean,
  options: LoadSheddingOptions = {},
): RequestHandler {
  const where = 'withLoadShedding()';
  checkKeys(options, ['maxInFlight', 'maxEventLoopDelayMs'], where);
  const { maxInFlight: most, maxEventLoopDelayMs: ms = most ? undefined : DEFAULT_DELAY_MS } =
    options;
  const isCount = most === undefined || (Number.isInteger(most) && most > 0);
  checkOption(isCount, where, 'maxInFlight', 'a whole number, 1 or more');
  const isTime = ms === undefined || (Number.isFinite(ms) && ms > 0);
  checkOption(isTime, where, 'maxEventLoopDelayMs', 'a number of milliseconds, above 0');
  const isBehind = ms === undefined ? undefined : watchLoopDelay(ms);
  const takeOn = most === undefined ? undefined : limitInFlight(most);
  const warn = warnSeldom(policy.log);

  /** Not through the error middleware, which would log and alert for each. */
  function shed(exchange: Exchange, limit: string): void {
    const message = `The server is too busy: it is past its ${limit}`;
    warn(message);
    discardRestOfBody(exchange.req);
    exchange.res.setHeader('Retry-After', '1').setHeader('Cache-Control', 'no-store');
    const failure = { status: 503, code: 'SERVICE_UNAVAILABLE', message, errors: undefined };
    sendFailure(exchange, failure, envelopeFor(exchange, policy));
  }

  const shedLoad: RequestHandler = (req, res, next) => {
    if (isExempt(req)) return next();
    const exchange = exchangeOf(req, res);
    if (isBehind?.()) shed(exchange, `maxEventLoopDelayMs limit of ${ms} ms`);
    else if (takeOn?.(exchange) === false) shed(exchange, `maxInFlight limit of ${most} requests`);
    else next();
  };
  return Object.assign(shedLoad, { [ANSWERS]: [new ServiceUnavailableError()] });
}
