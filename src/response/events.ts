import { setTimeout as delay } from 'node:timers/promises';
import { onDrain } from '../context/lifecycle.js';
import type { Exchange } from '../context/exchange.js';
import { encodeOrThrow, ResponseMismatch } from './check-result.js';
import { createFlow } from './flow.js';
import { toJsonText } from './json-text.js';
import type { Output } from './output.js';

/** Proxies commonly drop a connection that is silent for 30 or 60 seconds. */
const HEARTBEAT_MS = 15_000;
/** A generator that throws this soon still gets its own status; a quiet one opens the stream. */
const OPENING_MS = 100;

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

function open({ res }: Exchange): void {
  if (res.headersSent) return;
  res.setHeader('Content-Type', 'text/event-stream; charset=utf-8');
  // `no-transform` keeps compression from holding events back; the other header does so for nginx.
  res.setHeader('Cache-Control', 'no-cache, no-transform');
  res.setHeader('X-Accel-Buffering', 'no');
  res.flushHeaders();
}

async function relay(
  exchange: Exchange,
  output: Output,
  events: AsyncIterator<unknown>,
): Promise<void> {
  const { req, res, signal } = exchange;
  const flow = createFlow(res);
  const isOver = (): boolean => signal.aborted || res.writableEnded;
  const first = events.next();
  await Promise.race([first, delay(OPENING_MS)]);

  for (let next = first; !isOver(); next = events.next()) {
    // Only a quiet stream opens before its first event has passed the check.
    const opening = res.headersSent ? undefined : setImmediate(() => isOver() || open(exchange));
    let text: string | undefined;
    try {
      const { done, value } = await next;
      if (!done)
        text = toJsonText(await encodeOrThrow(output.events!, value, output, 'event')) ?? 'null';
    } finally {
      clearImmediate(opening);
    }
    if (isOver()) return;
    open(exchange);
    if (text === undefined || req.method === 'HEAD') return;
    await flow.write(`data: ${text}\n\n`);
  }
}

/** Sends what a generator yields as server-sent events, at the client's pace. */
export async function sendEvents(
  exchange: Exchange,
  output: Output,
  source: unknown,
): Promise<void> {
  if (!isAsyncIterable(source)) {
    throw new ResponseMismatch(
      output,
      'a route with events needs an async generator as its handler',
    );
  }
  const { req, res, signal } = exchange;
  const events = source[Symbol.asyncIterator]();
  exchange.answered = true;

  const heartbeat = setInterval(() => {
    if (res.headersSent && !res.writableEnded && !res.writableNeedDrain) res.write(':\n\n');
  }, HEARTBEAT_MS).unref();
  const stopWatching = onDrain(req, () => {
    if (!exchange.failed) open(exchange);
    res.end();
    exchange.abort();
  });
  let closed = false;
  // Runs without waiting for `relay`, which may be parked in the generator's own `await`.
  const close = (): void => {
    if (closed) return;
    closed = true;
    clearInterval(heartbeat);
    stopWatching();
    exchange.policy?.log.guard(`Closing the events of ${output.label}`, async () => {
      try {
        await events.return?.();
      } catch (error) {
        if (!exchange.isAbort(error)) throw error;
      }
    });
  };
  signal.addEventListener('abort', close, { once: true });

  try {
    if (!signal.aborted) await relay(exchange, output, events);
    if (!exchange.failed) res.end();
  } catch (error) {
    if (!exchange.isAbort(error)) throw error;
  } finally {
    close();
  }
}
