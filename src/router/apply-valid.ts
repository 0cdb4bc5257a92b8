import type { Request } from 'express';
import type { PartReader } from '../request/part-readers.js';
import { setQuery } from '../request/set-query.js';
import type { Exchange } from '../response/exchange.js';
import { isData } from '../schema/convert.js';

/** A prefix's parameters stay, though the schema does not list them. */
function withPrefix(
  matched: Request['params'],
  valid: unknown,
  readers: readonly PartReader[],
): unknown {
  if (typeof valid !== 'object' || valid === null) return valid;
  let kept: Request['params'] | undefined;
  for (const name in matched) {
    if (name in valid || readers.some(({ part, lists }) => part === 'params' && lists?.(name)))
      continue;
    (kept ??= {})[name] = matched[name]!;
  }
  return kept && isData(valid) ? { ...kept, ...valid } : valid;
}

/** Puts the validated values where an Express handler looks for them. */
export function applyValid(exchange: Exchange, readers: readonly PartReader[]): void {
  const { req, valid } = exchange;
  const body: unknown = req.body;
  const query = 'query' in valid ? Object.getOwnPropertyDescriptor(req, 'query') : undefined;
  if ('params' in valid)
    req.params = withPrefix(req.params, valid.params, readers) as Request['params'];
  if ('query' in valid) setQuery(req, valid.query);
  if ('body' in valid) req.body = valid.body;
  // Named first: V8 puts a function that is assigned straight to a property in its old generation,
  // where it would keep the whole request alive until a full collection.
  const undo = (): void => {
    if (query) Object.defineProperty(req, 'query', query);
    else if ('query' in valid) Reflect.deleteProperty(req, 'query');
    req.body = body;
    exchange.valid = {};
  };
  exchange.undo = undo;
}
