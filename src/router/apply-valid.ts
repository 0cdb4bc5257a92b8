import type { Exchange } from '../context/exchange.js';
import { setQuery } from '../request/set-query.js';

/** Puts the validated values where an Express handler looks for them. */
export function applyValid(exchange: Exchange): void {
  const { req, valid } = exchange;
  const body: unknown = req.body;
  const query = 'query' in valid ? Object.getOwnPropertyDescriptor(req, 'query') : undefined;
  // A prefix's parameters stay, though the schema does not list them.
  if ('params' in valid) req.params = { ...req.params, ...(valid.params as object) };
  if ('query' in valid) setQuery(req, valid.query);
  if ('body' in valid) req.body = valid.body;
  exchange.undo = () => {
    if (query) Object.defineProperty(req, 'query', query);
    else if ('query' in valid) Reflect.deleteProperty(req, 'query');
    req.body = body;
    exchange.valid = {};
  };
}
