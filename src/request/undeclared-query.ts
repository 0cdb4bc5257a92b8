import { parse } from 'node:querystring';
import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { stepsOf } from './field-tree.js';
import { setQuery } from './set-query.js';
import { decodeComponent, queryOf, readPairs } from './url-encoded.js';

/** Express's default parser drops the parameters after this many, in silence. */
const KEPT_BY_EXPRESS = 1000;

/** True of most queries: too short to reach a limit, and nothing in it that nests or decodes. */
export function isHarmless(query: string, { parameters }: Limits): boolean {
  const short = query.length < Math.min(parameters, KEPT_BY_EXPRESS);
  return short && !/[[%]|__proto__/.test(query);
}

/** Holds a query that no schema describes to the limits. */
export function checkUndeclaredQuery(req: Request, limits: Limits): void {
  const query = queryOf(req.url);
  if (query === '' || isHarmless(query, limits)) return;
  const pairs = readPairs(query, 'query', limits, (raw) => decodeComponent(raw, 'query', true));
  for (const [name] of pairs) stepsOf(name, 'query', limits);
  if (pairs.length > KEPT_BY_EXPRESS && req.app.get('query parser') === 'simple')
    setQuery(req, parse(query, '&', '=', { maxKeys: 0 }));
}
