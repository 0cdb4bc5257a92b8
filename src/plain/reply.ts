import type { Response } from 'express';
import { skipSuccessHook } from '../errors/report.js';
import type { ApiResponse } from '../response/api-response.js';
import { logDropped } from '../response/dropped.js';
import type { Exchange } from '../response/exchange.js';
import { sendResult } from '../response/send.js';
import type { Unchecked } from '../router/handler-types.js';
import { isThenable } from '../router/run-handler.js';
import { dataOf } from './mongoose-documents.js';

export interface ReplyOptions<Item = Unchecked> {
  /** Maps the data, or each item of a list, before it is sent. It may be async. */
  transform?: (item: Item, index: number) => unknown;
  /** Skips `hooks.onSuccess`. */
  silent?: boolean;
}

type Eventually<Value> = Value | Promise<Value>;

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
  const { res, answer } = exchange;
  if (!answer.isOpen) {
    logDropped(exchange, 'another');
    return res;
  }
  const claim = answer.promise();
  try {
    const sending = andThen(make(), (response) =>
      andThen(transformed(response.result, options ?? {}), (result) => {
        // A failure, or a plain `res.json`, may have come first.
        if (!answer.holds(claim, 'promised')) return logDropped(exchange, 'a slower one');
        if (options?.silent) skipSuccessHook(exchange);
        if (message) response.withMessage(message);
        sendResult(exchange, response.withResult(result));
      }),
    );
    if (sending instanceof Promise) await sending;
  } catch (error) {
    answer.abandon(claim, error);
  }
  return res;
}
