import { hasNoContent } from '../http/http-status.js';
import type { Exchange } from './exchange.js';

/** One line a request: a stream that is late would write one for each of its pieces. */
const LOGGED = new WeakSet<Exchange>();

const ENDED_EARLY =
  ' A route with no content ends when its handler returns undefined. To answer later, return res, or the promise of the work.';

/** Logs a second or late answer. `what` names it, as `res.json()`. */
export function logDropped(exchange: Exchange, what: string): void {
  if (LOGGED.has(exchange)) return;
  LOGGED.add(exchange);
  const { req, res, answer, log } = exchange;
  const state = answer.isFailing ? 'has failed' : 'already has its answer';
  const line = `${state}; ${what} was dropped.${hasNoContent(res.statusCode) ? ENDED_EARLY : ''}`;
  if (log) log.about(req).warn(line);
  // With no logger, as Express itself would print the error that this stands for.
  else console.warn(`A request ${line}`);
}
