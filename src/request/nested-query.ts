import type { Request, RequestHandler } from 'express';
import qs from 'qs';
import type { Limits } from '../context/limits.js';
import { routesAt } from '../express/matching-routes.js';
import { buildFields } from './field-tree.js';
import { protoKey, tooDeep, tooManyItems, tooManyParameters } from './refusals.js';
import { setQuery } from './set-query.js';
import { isHarmless } from './undeclared-query.js';
import { decodeComponent, queryOf, readPairs } from './url-encoded.js';

export type QsOptions = qs.IParseOptions<qs.BooleanOptional>;

const PROTO_STEP = /(^|[[.])__proto__($|[[\].])/;

/** qs, set to refuse what it would otherwise reshape, drop or garble in silence. */
export function parseNested(
  text: string,
  what: string,
  limits: Limits,
  options: QsOptions = {},
): qs.ParsedQs {
  const depth = typeof options.depth === 'number' ? options.depth : limits.depth;
  const parameters = options.parameterLimit ?? limits.parameters;
  const items = options.arrayLimit ?? parameters;
  const decoder: QsOptions['decoder'] = (raw, fallback, charset, type) => {
    const value: unknown = options.decoder
      ? options.decoder(raw, fallback, charset, type)
      : decodeComponent(raw, what, charset === 'iso-8859-1');
    if (type === 'key' && PROTO_STEP.test(`${value}`)) throw protoKey(what);
    return value;
  };
  try {
    const strict = { allowPrototypes: true, strictDepth: true, throwOnLimitExceeded: true };
    const all = {
      depth,
      parameterLimit: parameters,
      arrayLimit: items,
      ...strict,
      ...options,
      decoder,
    };
    return qs.parse(text, all) as qs.ParsedQs;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    if (/depth/i.test(error.message)) throw tooDeep(what, { depth });
    if (/parameter/i.test(error.message)) throw tooManyParameters(what, { parameters });
    throw tooManyItems(what, items);
  }
}

/**
 * For a query that qs refused under the app's limits. The route that it is bound for may have higher
 * ones, or a schema, which can tell that `year[2024]` is no item of a list.
 */
function readForRoute(req: Request, limits: Limits, options: QsOptions = {}): unknown {
  const query = queryOf(req.url);
  const route = routesAt<{ limits: Limits; schemas: { query?: unknown } }>(req).find(
    ({ methods }) => methods.includes(req.method),
  )?.record;
  const hasOwnLimits =
    (options.depth ?? options.parameterLimit ?? options.arrayLimit) !== undefined;
  if (!route?.schemas.query || hasOwnLimits)
    return parseNested(query, 'query', route?.limits ?? limits, options);
  return buildFields(readPairs(query, 'query', route.limits), 'query', route.limits);
}

export interface NestedQuery {
  /** For Express's `query parser` setting. It never throws: loggers read `req.query` in callbacks. */
  parser(query: string | null): qs.ParsedQs;
  /** Refuses the queries that the parser could not read. */
  guard: RequestHandler;
}

export function nestedQuery(limits: Limits, options: QsOptions | undefined): NestedQuery {
  return {
    parser(query) {
      try {
        return parseNested(query ?? '', 'query', limits, options);
      } catch {
        return {};
      }
    },
    guard: function checkNestedQuery(req, _res, next) {
      const query = queryOf(req.url);
      try {
        if (query !== '' && (options || !isHarmless(query, limits)))
          parseNested(query, 'query', limits, options);
      } catch {
        setQuery(req, readForRoute(req, limits, options));
      }
      next();
    },
  };
}
