import type { Request } from 'express';
import { pathToRegexp } from 'path-to-regexp';
import type { RouteRecord } from '../../declaration/record.js';
import { covers, parseContentType } from '../../http/media-type.js';
import type { Parameter } from '../../openapi/types.js';
import { hasBody } from '../../request/body-stream.js';
import { queryOf } from '../../request/url-encoded.js';
import { nameIn } from '../../schema/hoist.js';
import { mapSchema } from '../../schema/map-schema.js';
import type { Checked, JsonSchema } from '../../schema/types.js';
import { once } from '../../startup/once.js';
import { namesIn, skeletonOf } from '../../swagger/templates.js';
import { roleOf } from '../check/schema-keywords.js';
import type { SpecOperation } from '../load/load-spec.js';
import { withoutSuffix } from './paths.js';

// OpenAPI allows one operation for a method and a path. Files get round that with `/#A` and `/#B`, or
// with other names for the path's parameters, and mean the one whose parameters fit.

type Definitions = Readonly<Record<string, JsonSchema>>;

export interface Alternative {
  entry: SpecOperation;
  record: RouteRecord;
}

/** The same for all the operations that Express would take for one. */
export function routeKey({ method, path }: SpecOperation): string {
  return `${method} ${skeletonOf(withoutSuffix(path)).toLowerCase().replace(/\/+$/, '')}`;
}

/** What a path says of the query or the headers: `?acl`, or `#Action=Run`. A bare `#again` says nothing. */
function hintsOf({ path }: SpecOperation): [string, string][] {
  const [, query, fragment = ''] = /^[^?#]*(?:\?([^#]*))?(?:#(.*))?/.exec(path)!;
  return [
    ...new URLSearchParams(query),
    ...[...new URLSearchParams(fragment)].filter(([, value]) => value),
  ];
}

function rulesOf({ schema = {} }: Parameter<JsonSchema>): JsonSchema {
  return mapSchema(schema, (node) =>
    Object.fromEntries(Object.entries(node).filter(([name]) => roleOf(name) === 'decides')),
  );
}

/** The same for two operations that no request can tell apart. */
export function signatureOf(entry: SpecOperation): string {
  const { parameters = [], requestBody } = entry.operation;
  const inPath = namesIn(entry.path);
  const rules = parameters.map((each) =>
    JSON.stringify([
      each.in,
      each.in === 'path' ? inPath.indexOf(each.name) : each.name,
      each.required === true,
      rulesOf(each),
    ]),
  );
  const types = Object.keys(requestBody?.content ?? {});
  return JSON.stringify([
    skeletonOf(withoutSuffix(entry.path)),
    hintsOf(entry),
    rules.sort(),
    types.sort(),
  ]);
}

/** How well a request suits an operation, from a glance that compiles no schema. */
function scorer(
  { entry, record }: Alternative,
  definitions: Definitions,
): (req: Request, query: URLSearchParams) => number {
  const { parameters = [], requestBody } = entry.operation;
  const exactly = pathToRegexp(record.path, { sensitive: true, trailing: false }).regexp;
  const types = Object.keys(requestBody?.content ?? {}).map((type) => parseContentType(type).type);
  const hints = hintsOf(entry);
  const marks = parameters.map((parameter) => {
    const own = rulesOf(parameter);
    const {
      enum: listed,
      const: only,
      type,
      ...more
    } = own.$ref ? definitions[nameIn(own.$ref)]! : own;
    const values = (only === undefined ? (listed as unknown[] | undefined) : [only])?.map(String);
    const isNarrow =
      parameter.in !== 'path' ||
      type !== 'string' ||
      values ||
      'pattern' in more ||
      'format' in more;
    return { parameter, values, weight: isNarrow ? 2 : 0 };
  });
  const MISS = -1000;

  return (req, query) => {
    let score = exactly.test(req.path) ? 100 : 0;
    for (const {
      parameter: { name, in: place, required },
      values,
      weight,
    } of marks) {
      const sent =
        place === 'query'
          ? query.get(name)
          : place === 'header'
            ? req.get(name)
            : place === 'path'
              ? req.params[name]
              : undefined;
      // An object in a query has no field of its own name, so only the readers can miss one.
      if (sent === null || sent === undefined) score += required && values ? MISS : 0;
      else score += values && !values.includes(`${sent}`) ? MISS : weight + (required ? weight : 0);
    }
    for (const [name, value] of hints) {
      const sent = query.get(name) ?? req.headers[name.toLowerCase()];
      score += sent !== undefined && (sent === value || /^(\{.*\})?$/.test(value)) ? 4 : -50;
    }
    const { type } = parseContentType(req.headers['content-type']);
    if (!hasBody(req)) return score + (requestBody?.required ? -25 : 0);
    return score + (types.some((each) => covers(each, type)) ? 0 : requestBody ? -200 : -25);
  };
}

function parametersFit({ record }: Alternative, req: Request): boolean {
  try {
    return record.readers.every(
      ({ part, check }) => part === 'body' || !(check(req) as Checked).issues,
    );
  } catch {
    // The chosen route meets the same refusal, and answers with it.
    return false;
  }
}

/** Chooses among operations of one route: the best suited whose parameters fit, or else the nearest. */
export function chooser(
  all: readonly Alternative[],
  definitions: Definitions,
): (req: Request) => Alternative {
  const scorers = once(() => all.map((each) => scorer(each, definitions)));
  const names = all.map(({ entry }) => namesIn(withoutSuffix(entry.path)));
  const chosen = new WeakMap<Request, Alternative>();

  function choose(req: Request): Alternative {
    const query = new URLSearchParams(queryOf(req.url));
    const ranked = all
      .map((alternative, at) => {
        // The first route asks, so the path's parameters have its names.
        const params = Object.fromEntries(
          names[at]!.map((name, nth) => [name, req.params[names[0]![nth]!]]),
        );
        const view: Request = Object.create(req, { params: { value: params } });
        return { alternative, view, score: scorers()[at]!(view, query) };
      })
      .sort((a, b) => b.score - a.score);
    const fitting = ranked.find(
      ({ alternative, view, score }) => score > -500 && parametersFit(alternative, view),
    );
    return (fitting ?? ranked[0]!).alternative;
  }
  return (req) => chosen.get(req) ?? chosen.set(req, choose(req)).get(req)!;
}
