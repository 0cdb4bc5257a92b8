import type { Request } from 'express';
import type { Exchange } from '../context/exchange.js';
import { setQuery } from '../request/set-query.js';

/** A prefix's parameters stay, though the schema does not list them. */
function withPrefix(matched: Request['params'], valid: unknown): unknown {
  if (typeof valid !== 'object' || valid === null) return valid;
  for (const name in matched) if (!(name in valid)) return { ...matched, ...valid };
  return valid;
}

/** Puts the validated values where an Express handler looks for them. */
export function applyValid(exchange: Exchange): void {
  const { req, valid } = exchange;
  const body: unknown = req.body;
  const query = 'query' in valid ? Object.getOwnPropertyDescriptor(req, 'query') : undefined;
  if ('params' in valid) req.params = withPrefix(req.params, valid.params) as Request['params'];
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
