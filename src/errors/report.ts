import type { Hooks, MappableError } from '../context/hooks.js';
import type { Log } from '../context/log.js';
import type { Exchange } from '../response/exchange.js';
import { http } from '../startup/node-http.js';
import { ApiError } from './api-error.js';
import { toError } from './map-error.js';
import type { ErrorPolicy } from './policy.js';

interface Watcher {
  hooks: Hooks | undefined;
  log: Log;
  /** When it first saw the request. Error middleware has not seen it before. */
  start?: number;
}

/** A request may pass several bootstraps. Each one's hook is told once, and a shared hook once. */
function tell(
  exchange: Exchange,
  watchers: readonly Watcher[],
  name: keyof Hooks,
  details: readonly unknown[],
): void {
  if (exchange.watchers === null) return;
  exchange.watchers = null;
  const told = new Set<unknown>();
  const { req } = exchange;
  const now = performance.now();
  const ms = now - Math.min(...watchers.map(({ start = now }) => start));
  for (const { hooks, log } of watchers) {
    const hook = hooks?.[name];
    if (!hook || told.has(hook)) continue;
    told.add(hook);
    log.guard(`hooks.${name}`, () => Reflect.apply(hook, hooks, [req, ...details, ms]), req);
  }
}

/** Logs a request's failure, alerts on a 5xx, and tells the hooks. */
export function reportFailure(
  exchange: Exchange,
  { log, alertHandler, hooks }: ErrorPolicy,
  error: MappableError,
  { httpStatusCode: status, errorCode, message }: ApiError,
): void {
  const { req, res } = exchange;
  const entries = log.about(req, { status: res.headersSent ? res.statusCode : status, errorCode });
  if (status < 500 && !res.headersSent) {
    entries.debug(`${status} ${errorCode}: ${message}`);
  } else {
    const outcome = res.headersSent
      ? 'failed after its headers went out'
      : `${status} ${errorCode}`;
    entries.error(outcome, error);
  }
  if (status >= 500 && alertHandler)
    log.guard('alertHandler', () => alertHandler(error, req as never), req);
  tell(exchange, [{ hooks, log }, ...(exchange.watchers ?? [])], 'onError', [error, status]);
}

/** Tells the hooks how a request ended, unless the error middleware does. */
export function watchOutcome(exchange: Exchange, hooks: Hooks | undefined, log: Log): void {
  if (hooks === undefined || exchange.watchers === null) return;
  if (exchange.watchers) return void exchange.watchers.push({ hooks, log });
  const first = { hooks, log, start: performance.now() };
  const watchers = (exchange.watchers = [first]);
  const { res } = exchange;
  const settle = (): void => {
    if (exchange.watchers === null || !res.headersSent) return;
    const status = res.statusCode;
    if (status < 400) return tell(exchange, watchers, 'onSuccess', [status]);
    const error = new ApiError(http.STATUS_CODES[status] ?? 'Failed', status);
    tell(exchange, watchers, 'onError', [error, status]);
  };
  // An event stream that its client leaves closes without finishing.
  res.once('finish', settle).once('close', settle);
}

/** Decided only once the response is out, since a failure on the way must still reach `onError`. */
export function skipSuccessHook(exchange: Exchange): void {
  const { res } = exchange;
  const skip = (): void => {
    if (res.statusCode < 400) exchange.watchers = null;
  };
  res.prependOnceListener('finish', skip).prependOnceListener('close', skip);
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
