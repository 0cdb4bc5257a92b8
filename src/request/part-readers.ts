import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import type { Part } from '../http/parts.js';
import { alternativesOf, fieldsOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import type { Checked, Schema } from '../schema/types.js';
import { once } from '../startup/once.js';
import { cookieFields } from './cookies.js';
import { buildFields, type Fields } from './field-tree.js';
import { flatQueryReader } from './flat-query.js';
import { fromText } from './from-text.js';
import { valueReader } from './read-value.js';
import { queryOf, readPairs } from './url-encoded.js';

/** Reads, converts and validates one part of a request. It throws only for a refusal of the whole. */
export interface PartReader {
  part: Part;
  check(req: Request): Checked | Promise<Checked>;
  /** Whether the schema has a field of this name. */
  lists?: (name: string) => boolean;
}

export type TextPart = Exclude<Part, 'body'>;

type Gather = (req: Request) => Fields;

/**
 * Proxies add headers, other sites cookies, and a prefix parameters, so a schema is shown only the
 * names that it lists, unless it asks for all.
 */
function picker(shape: Shape, fold: (name: string) => string): (source: Fields) => Fields {
  const names = [...fieldsOf(shape).keys()].map((name) => [name, fold(name)] as const);
  const open = alternativesOf(shape).some(({ kind, raw, rest }) => kind === 'any' || raw || rest);
  return (source) => {
    const picked: Fields = open ? { ...source } : {};
    for (const [name, key] of names) {
      const value = source[key];
      if (value === undefined || !Object.hasOwn(source, key)) continue;
      if (open) delete picked[key];
      picked[name] = value;
    }
    return picked;
  };
}

function gatherer(
  part: TextPart,
  shape: Shape,
  limits: Limits,
  credentials: readonly string[],
): Gather {
  if (part === 'query') {
    const declared = fieldsOf(shape);
    const foreign = credentials.filter((name) => !declared.has(name));
    return (req) => {
      const fields = buildFields(
        readPairs(queryOf(req.url), 'query', limits),
        'query',
        limits,
        declared,
      );
      for (const name of foreign) delete fields[name];
      return fields;
    };
  }
  const pick = picker(shape, part === 'headers' ? (name) => name.toLowerCase() : (name) => name);
  return (req) => pick(part === 'cookies' ? cookieFields(req.headers.cookie) : req[part]);
}

const LIST_STYLES = {
  params: 'comma',
  query: 'repeated',
  headers: 'header',
  cookies: 'cookie',
} as const;

/** `credentials` are the query parameters that hold API keys, which a strict schema must not see. */
export function textReader(
  part: TextPart,
  schema: Schema,
  limits: Limits,
  credentials: readonly string[] = [],
): PartReader {
  const prepare = once((): PartReader['check'] => {
    const shape = schema.shape('request');
    const gather = gatherer(part, shape, limits, credentials);
    const read = valueReader(shape, fromText(limits, LIST_STYLES[part]), schema.parse);
    const check: PartReader['check'] = (req) => {
      const fields = gather(req);
      if (schema.optional && Object.keys(fields).length === 0) return schema.parse(undefined);
      return read(fields);
    };
    if (part !== 'query' || schema.optional) return check;
    const readFlat = flatQueryReader(shape, limits);
    return (req) => {
      const flat = readFlat(queryOf(req.url));
      return flat ? schema.parse(flat) : check(req);
    };
  });
  const fields = once(() => fieldsOf(schema.shape('request')));
  return {
    part,
    check: (req) => prepare()(req),
    lists: (name) => fields().has(name),
  };
}
