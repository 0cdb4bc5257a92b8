import type { Application, Request } from 'express';
import type { Limits } from '../context/limits.js';
import type { Part, TextPart } from '../http/parts.js';
import { alternativesOf, fieldsOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import type { Checked, Schema } from '../schema/types.js';
import { once } from '../startup/once.js';
import { conditionalDatesIn, dropInvalidDates } from './conditional-dates.js';
import type { Fields } from './field-tree.js';
import { flatQueryReader } from './flat-query.js';
import { fromText } from './from-text.js';
import { valueReader } from './read-value.js';
import { restyling } from './restyle.js';
import { fieldsIn, writtenIn } from './sent-parameters.js';
import type { Styled } from './styles.js';
import { queryOf } from './url-encoded.js';

/** Reads, converts and validates one part of a request. It throws only for a refusal of the whole. */
export interface PartReader {
  part: Part;
  check(req: Request): Checked | Promise<Checked>;
  /** Whether the schema has a field of this name. */
  lists?: (name: string) => boolean;
}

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

/** What a schema is shown of the fields that were sent. */
function selector(part: TextPart, shape: Shape): (source: Fields) => Fields {
  if (part === 'query') return (fields) => fields;
  if (part !== 'headers') return picker(shape, (name) => name);
  const pick = picker(shape, (name) => name.toLowerCase());
  const dates = conditionalDatesIn(shape);
  return (source) => dropInvalidDates(pick(source), dates);
}

/** The document says that a list in a path is `simple`, where an escaped comma is part of an item. */
function pathLists(shape: Shape, written: readonly Styled[]): Styled[] {
  const isList = ({ kind, raw }: Shape): boolean => !raw && (kind === 'array' || kind === 'null');
  return [...fieldsOf(shape)].flatMap(([name, { shapes }]) =>
    shapes.flatMap(alternativesOf).every(isList) && !written.some((each) => each.name === name)
      ? { name, in: 'path' }
      : [],
  );
}

export interface TextOptions {
  /** The query parameters that hold API keys, which a strict schema must not see. */
  credentials?: readonly string[];
  /** The parameters that the document gives a style of their own. */
  styles?: (app: Application) => Styled[];
}

export function textReader(
  part: TextPart,
  schema: Schema,
  limits: Limits,
  { credentials = [], styles }: TextOptions = {},
): PartReader {
  const declared = once(() => fieldsOf(schema.shape('request')));

  function prepare(app: Application): PartReader['check'] {
    const shape = schema.shape('request');
    const names = declared();
    const foreign = part === 'query' ? credentials.filter((name) => !names.has(name)) : [];
    const gather = (req: Request): Fields => {
      const fields = fieldsIn(part, req, limits, names);
      for (const name of foreign) delete fields[name];
      return fields;
    };
    const select = selector(part, shape);
    const text = fromText(limits, part);
    // A query of any names is documented as one object, so its values lie inside a parameter.
    const reading = (names.size === 0 && text.inside) || text;
    const read = valueReader(shape, reading, schema.parse);
    const check = (sent: Fields): Checked | Promise<Checked> => {
      const fields = select(sent);
      if (schema.optional && Object.keys(fields).length === 0) return schema.parse(undefined);
      return read(fields);
    };

    const written = styles?.(app) ?? [];
    const styled = part === 'params' ? [...written, ...pathLists(shape, written)] : written;
    if (styled.length > 0) {
      const restyled = restyling(shape, styled, limits, check);
      return (req) => restyled({ fields: gather(req), written: writtenIn(part, req, limits) });
    }
    if (part !== 'query' || schema.optional) return (req) => check(gather(req));
    const readFlat = flatQueryReader(shape, limits);
    return (req) => {
      const flat = readFlat(queryOf(req.url));
      return flat ? schema.parse(flat) : check(gather(req));
    };
  }

  let prepared: PartReader['check'] | undefined;
  return {
    part,
    check: (req) => (prepared ??= prepare(req.app))(req),
    lists: (name) => declared().has(name),
  };
}
