import type { ServerResponse } from 'node:http';
import type { Exchange } from './exchange.js';

const POLL_MS = 25;
/** For a handler with no deadline, which may also be one that will never settle. */
const LONGEST_MS = 3_600_000;

export const EVENT_STREAM = /^content-type: *text\/event-stream/im;

/** Whether a response calls itself an event stream, as hand-written ones do too. */
export function isEventStream(res: ServerResponse & { _header?: string | null }): boolean {
  if (!res.headersSent) return false;
  // Node's `getHeader` does not know the headers given to `writeHead`, and Bun keeps no `_header`.
  return EVENT_STREAM.test(`${res._header}\ncontent-type: ${res.getHeader('content-type')}`);
}

/** Whether a handler is known to be making its answer, or a declared route to be on its way to one. */
function isAtWork({ res, running, output, stage, answer }: Exchange): boolean {
  if (res.headersSent) return false;
  return running > 0 || (output !== undefined && stage !== 'handler' && answer.state === 'open');
}

/** Only requests that were abandoned are asked, so the others pay for no promise and no listener. */
export function whileTrue(isBusy: () => boolean, ms: number): Promise<void> | undefined {
  if (!isBusy()) return undefined;
  const end = performance.now() + ms;
  return new Promise((resolve) => {
    const timer = setInterval(() => {
      if (isBusy() && performance.now() < end) return;
      clearInterval(timer);
      resolve();
    }, POLL_MS).unref();
  });
}

/** For a request whose connection has closed: the rest of its handler's work, if there is any. */
export function remainingWork(exchange: Exchange): Promise<void> | undefined {
  return whileTrue(() => isAtWork(exchange), exchange.deadline?.ms ?? LONGEST_MS);
}
