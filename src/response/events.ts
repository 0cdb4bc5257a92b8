import { beforeShutdown, onDrain } from '../context/lifecycle.js';
import { encodeOrThrow, ResponseMismatch } from './check-result.js';
import type { Exchange } from './exchange.js';
import { createFlow } from './flow.js';
import { toJsonText } from './json-text.js';
import type { Output } from './output.js';

/** Proxies commonly drop a connection that is silent for 30 or 60 seconds. */
const HEARTBEAT_MS = 15_000;
/** A generator that throws this soon still gets its own status; a quiet one opens the stream. */
const OPENING_MS = 500;

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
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

function isOver({ res, signal }: Exchange): boolean {
  return signal.aborted || res.writableEnded;
}

async function relay(
  exchange: Exchange,
  output: Output,
  events: AsyncIterator<unknown>,
): Promise<void> {
  const flow = createFlow(exchange.res);
  while (!isOver(exchange)) {
    const { done, value } = await events.next();
    // Before the stream opens, so that a bad first event still gets its 500.
    const event = done ? undefined : await encodeOrThrow(output.events!, value, output, 'event');
    const text = toJsonText(event) ?? 'null';
    if (isOver(exchange)) return;
    open(exchange);
    if (done || exchange.req.method === 'HEAD') return;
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

  const openStream = (): void => (req.method === 'HEAD' ? finish() : open(exchange));
  const opening = setTimeout(openStream, OPENING_MS);
  exchange.openStream = openStream;
  const heartbeat = setInterval(() => {
    if (!res.writableEnded && !res.writableNeedDrain) res.write(':\n\n');
  }, HEARTBEAT_MS).unref();
  const finish = (): void => {
    open(exchange);
    res.end();
    exchange.abort();
  };
  const stopWatching = onDrain(req, finish);
  let closed = false;
  // Runs without waiting for `relay`, which may be parked in the generator's own `await`.
  const close = (): void => {
    if (closed) return;
    closed = true;
    exchange.openStream = undefined;
    clearTimeout(opening);
    clearInterval(heartbeat);
    stopWatching();
    exchange.policy?.log.guard(`Closing the events of ${output.label}`, async () => {
      try {
        await beforeShutdown(req, events.return?.());
      } catch (error) {
        if (!exchange.isAbort(error)) throw error;
      }
    });
  };
  signal.addEventListener('abort', close, { once: true });

  try {
    await relay(exchange, output, events);
    if (!exchange.failed) res.end();
  } catch (error) {
    if (!exchange.isAbort(error)) throw error;
  } finally {
    close();
  }
}
