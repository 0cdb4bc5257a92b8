import type { Response } from 'express';
import { describeRequest } from '../context/log.js';
import type { ApiResponse } from '../response/api-response.js';
import type { Exchange } from '../response/exchange.js';
import { sendResult } from '../response/send.js';
import type { Unchecked } from '../router/handler-types.js';
import { isThenable } from '../router/run-handler.js';
import { dataOf } from './mongoose.js';

export interface ReplyOptions<Item = Unchecked> {
  /** Maps the data, or each item of a list, before it is sent. It may be async. */
  transform?: (item: Item, index: number) => unknown;
  /** Skips `hooks.onSuccess`. */
  silent?: boolean;
}

type Eventually<Value> = Value | Promise<Value>;

/** Unlike `isAnswered`, a failure does not count: error middleware may answer with a helper. */
export function isTaken({ answered, res }: Exchange): boolean {
  return answered || res.headersSent;
}

function transformed(data: unknown, { transform }: ReplyOptions): Eventually<unknown> {
  const map = (item: unknown, index: number): unknown => {
    if (!transform) return dataOf(item);
    try {
      const result = transform(dataOf(item), index);
      // A query builder is a thenable, and no promise.
      return isThenable(result) ? Promise.resolve(result) : result;
    } catch (error) {
      // Not thrown, or the promises of earlier items would be left with no handler.
      return Promise.reject(error);
    }
  };
  if (!Array.isArray(data)) return data === undefined || data === null ? data : map(data, 0);
  const items = data.map(map);
  return items.some((item) => item instanceof Promise) ? Promise.all(items) : items;
}

function andThen<Value>(value: Eventually<Value>, next: (value: Value) => unknown): unknown {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Decided only once the response is out, since a failure on the way must still reach `onError`. */
function skipSuccessHook(exchange: Exchange): void {
  const { res } = exchange;
  const skip = (): void => {
    if (res.statusCode < 400) exchange.hooked = true;
  };
  res.prependOnceListener('finish', skip).prependOnceListener('close', skip);
}

/**
 * What each `res` helper does with its answer. It neither throws nor rejects, since its caller may
 * be a callback or may not wait for it, and it stays synchronous for as long as its work does.
 */
export async function reply(
  exchange: Exchange,
  options: ReplyOptions | null | undefined,
  make: () => Eventually<ApiResponse>,
  message?: string,
): Promise<Response> {
  const { req, res } = exchange;
  if (isTaken(exchange)) {
    exchange.policy?.log.warn(
      `${describeRequest(req)} already has its answer; another was dropped`,
    );
    return res;
  }
  // An earlier failure was dealt with, or no one would be answering.
  exchange.failed = false;
  exchange.answered = true;
  try {
    const sending = andThen(make(), (response) =>
      andThen(transformed(response.result, options ?? {}), (result) => {
        // A timeout, or a plain `res.json`, may have come first.
        if (exchange.failed || res.headersSent) return;
        if (options?.silent) skipSuccessHook(exchange);
        if (message) response.withMessage(message);
        sendResult(exchange, response.withResult(result));
      }),
    );
    if (sending instanceof Promise) await sending;
  } catch (error) {
    exchange.fail(error);
  }
  return res;
}
