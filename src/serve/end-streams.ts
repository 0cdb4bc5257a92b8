import type { Request, Response } from 'express';
import { EVENT_STREAM, isEventStream } from '../response/at-work.js';
import { exchangeOf } from '../response/exchange.js';
import type { Connections } from './connections.js';

/** An event stream that is on the wire, as far as a shutdown needs it. */
export interface OpenStream {
  destroy(): unknown;
}

function ignore(): void {}

/**
 * Ends each response that calls itself an event stream, so hand-written ones too. Their timers go
 * on writing until `close`, and a write after the end must not be an uncaught error.
 */
export function endEventStreams({ sockets, streams }: Connections): OpenStream[] {
  const found: OpenStream[] = [];
  for (const { _httpMessage: res } of sockets) {
    if (!res || !isEventStream(res)) continue;
    found.push(res);
    if (res.writableEnded || res.listeners('error').includes(ignore)) continue;
    res.on('error', ignore).end();
    exchangeOf(res.req as Request, res as Response).abort();
  }
  for (const stream of streams) {
    const headers = Object.entries(stream.sentHeaders ?? {});
    if (!headers.some(([name, value]) => EVENT_STREAM.test(`${name}: ${value}`))) continue;
    found.push(stream);
    if (!stream.writableEnded) stream.on('error', ignore).end();
  }
  return found;
}
