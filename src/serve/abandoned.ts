import type { ServerResponse } from 'node:http';
import type { Request, Response } from 'express';
import { lifecycleOf } from '../context/lifecycle.js';
import { isEventStream, remainingWork, whileTrue } from '../response/at-work.js';
import { exchangeOf } from '../response/exchange.js';

/** Code that gives us no promise shows its end only by answering, and may have seen no need to. */
const UNSURE_MS = 3000;

/** Has a shutdown wait for the handler of a request whose connection has just closed. */
export function noteAbandoned(res: ServerResponse | null | undefined): void {
  if (!res || res.writableEnded || isEventStream(res)) return;
  const req = res.req as Request;
  const lifecycle = lifecycleOf(req);
  if (!lifecycle) return;
  const exchange = exchangeOf(req, res as Response);
  void lifecycle.work.track(remainingWork(exchange));
  const mayBeAtWork = (): boolean =>
    res.headersSent ? exchange.running > 0 : !res.writableEnded && exchange.answer.state === 'open';
  if (exchange.running === 0 || res.headersSent)
    void lifecycle.unsure.track(whileTrue(mayBeAtWork, UNSURE_MS));
}
