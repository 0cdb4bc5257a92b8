import { STATUS_CODES } from 'node:http';
import type { Exchange } from '../context/exchange.js';
import { describeRequest, type Log } from '../context/log.js';
import { ApiError } from './api-error.js';
import { toError } from './map-error.js';
import type { ErrorPolicy, Hooks, MappableError } from './policy.js';

function tellOnError(
  exchange: Exchange,
  hooks: Hooks | undefined,
  log: Log,
  error: MappableError,
  status: number,
): void {
  if (exchange.hooked || !hooks?.onError) return;
  exchange.hooked = true;
  log.guard('hooks.onError', () => hooks.onError?.(exchange.req, error, status));
}

/** Logs a request's failure, alerts on a 5xx, and tells the hooks. */
export function reportFailure(
  exchange: Exchange,
  { log, alertHandler, hooks }: ErrorPolicy,
  error: MappableError,
  { httpStatusCode: status, errorCode, message }: ApiError,
): void {
  const { req, res } = exchange;
  const request = describeRequest(req);
  if (status < 500 && !res.headersSent) {
    log.debug(`${request} ${status} ${errorCode}: ${message}`);
  } else {
    const outcome = res.headersSent
      ? 'failed after its headers went out'
      : `${status} ${errorCode}`;
    log.error(`${request} ${outcome}`, error);
  }
  if (status >= 500 && alertHandler) log.guard('alertHandler', () => alertHandler(error, req));
  tellOnError(exchange, hooks, log, error, status);
}

/** Tells the hooks how a request ended, unless the error middleware does. */
export function watchOutcome(exchange: Exchange, hooks: Hooks | undefined, log: Log): void {
  if (hooks === undefined || exchange.watched) return;
  exchange.watched = true;
  const { req, res } = exchange;
  const start = performance.now();
  const settle = (): void => {
    if (exchange.hooked || !res.headersSent) return;
    const status = res.statusCode;
    if (status >= 400) {
      const error = new ApiError(STATUS_CODES[status] ?? 'Failed', status);
      tellOnError(exchange, hooks, log, error, status);
      return;
    }
    exchange.hooked = true;
    log.guard('hooks.onSuccess', () => hooks.onSuccess?.(req, status, performance.now() - start));
  };
  // An event stream that its client leaves closes without finishing.
  res.once('finish', settle).once('close', settle);
}

export async function runSilently<T>(
  { log, alertHandler }: ErrorPolicy,
  task: () => T,
): Promise<Awaited<T> | undefined> {
  try {
    return await task();
  } catch (thrown) {
    const error = toError(thrown);
    try {
      await alertHandler?.(error);
      if (alertHandler) return undefined;
    } catch (failure) {
      log.error('alertHandler failed', failure);
    }
    log.error('A background task failed', error);
    return undefined;
  }
}
