import type { Request } from 'express';
import { onDrain, whileClosing } from '../context/lifecycle.js';
import { RESUMING_TYPE } from '../http/media-type.js';
import type { Claim } from './answer.js';
import { checkHeaders } from './check-headers.js';
import { ResponseMismatch } from './check-result.js';
import { eventText } from './event-text.js';
import type { Exchange } from './exchange.js';
import { createFlow } from './flow.js';
import type { Output } from './output.js';

/** Proxies commonly drop a connection that is silent for 30 or 60 seconds. */
const HEARTBEAT_MS = 15_000;
/** A generator that throws this soon still gets its own status; a quiet one opens the stream. */
const OPENING_MS = 500;

/**
 * To a generated client a clean end is the last word, unless it is told that the server is only
 * going away. It asks for that in `Accept`, which needs no CORS preflight.
 */
function restartNotice({ headers }: Request): string | undefined {
  return headers.accept?.includes(RESUMING_TYPE) ? ': reconnect\n\n' : undefined;
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

/** Until the stream opens it is only promised, since the generator may still answer through `res`. */
function isOurs({ answer }: Exchange, claim: Claim): boolean {
  return answer.holds(claim, 'promised') || answer.holds(claim, 'relaying');
}

/** Tells whether the stream is open. */
function open(exchange: Exchange, claim: Claim): boolean {
  const { res, answer } = exchange;
  if (!answer.holds(claim, 'promised')) return answer.holds(claim, 'relaying');
  const fail = (error: unknown): void => answer.abandon(claim, error);
  try {
    checkHeaders(exchange, res.statusCode)?.catch(fail);
  } catch (error) {
    fail(error);
    return false;
  }
  answer.relay();
  res.setHeader('Content-Type', 'text/event-stream; charset=utf-8');
  // `no-transform` keeps compression from holding events back; the other header does so for nginx.
  res.setHeader('Cache-Control', 'no-cache, no-transform');
  res.setHeader('X-Accel-Buffering', 'no');
  res.flushHeaders();
  return true;
}

async function relay(
  exchange: Exchange,
  claim: Claim,
  output: Output,
  events: AsyncIterator<unknown>,
): Promise<void> {
  const { req, res, signal } = exchange;
  const flow = createFlow(res);
  while (!signal.aborted && isOurs(exchange, claim)) {
    const { done, value } = await events.next();
    // Before the stream opens, so that a bad first event still gets its 500.
    const text = done ? '' : await eventText(output, value);
    if (signal.aborted || !open(exchange, claim) || done || req.method === 'HEAD') return;
    await flow.write(text);
  }
}

/** Sends what a generator yields as server-sent events, at the client's pace. */
export function sendEvents(exchange: Exchange, output: Output, source: unknown): void {
  if (!isAsyncIterable(source)) {
    throw new ResponseMismatch(
      output,
      'a route with events needs an async generator as its handler',
    );
  }
  const { req, res, signal, answer } = exchange;
  const events = source[Symbol.asyncIterator]();
  const claim = answer.promise();

  const openStream = (): void => (req.method === 'HEAD' ? finish() : void open(exchange, claim));
  const opening = setTimeout(openStream, OPENING_MS);
  exchange.openStream = openStream;
  const heartbeat = setInterval(() => {
    if (answer.holds(claim, 'relaying') && !res.writableNeedDrain) res.write(':\n\n');
  }, HEARTBEAT_MS).unref();
  const finish = (lastWords?: string): void => {
    if (open(exchange, claim)) res.end(lastWords);
    exchange.abort();
  };
  const stopWatching = onDrain(req, () => finish(restartNotice(req)));
  let closing: Promise<void> | undefined;
  // Runs without waiting for `relay`, which may be parked in the generator's own `await`.
  const close = (): void => {
    if (closing) return;
    exchange.openStream = undefined;
    clearTimeout(opening);
    clearInterval(heartbeat);
    stopWatching();
    closing = (async () => whileClosing(req, events.return?.()))().catch((error: unknown) => {
      if (!exchange.isAbort(error))
        exchange.log?.error(`Closing the events of ${output.label} failed`, error);
    });
  };
  signal.addEventListener('abort', close, { once: true });

  relay(exchange, claim, output, events)
    .catch((error: unknown) => exchange.isAbort(error) || answer.abandon(claim, error))
    .finally(close)
    // The generator's own clean-up may still use a dependency.
    .then(() => answer.commit && closing)
    .then(() => isOurs(exchange, claim) && answer.conclude(() => res.end()))
    .catch((error: unknown) => answer.abandon(claim, error));
}
