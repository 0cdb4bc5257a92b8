import type { Limits } from '../context/limits.js';
import type { Part } from '../http/parts.js';
import { convert, FROM_JSON, isData } from '../schema/convert.js';
import { Embedded, fits, type Reading } from '../schema/fits.js';
import { alternativesOf, childOf, mayBe } from '../schema/inspect-shape.js';
import { mapValues } from '../schema/map-schema.js';
import type { Kind, Shape } from '../schema/shape.js';
import { spell } from '../schema/spell.js';
import { spellHeaderDate } from '../schema/spell-date.js';
import { NATIVE } from '../schema/types.js';
import { splitHeader } from './header-list.js';
import { embeddedJson } from './parse-json.js';
import { isPlaceholder } from './placeholder.js';
import { tooManyItems } from './refusals.js';

/** `v[1]=b&v[0]=a` is a list. With a gap it is not: closing the gap would change the indexes. */
function listOf(indexed: Record<string, unknown>): unknown {
  const keys = Object.keys(indexed);
  const isList = keys.length > 0 && keys.every((key, index) => key === `${index}`);
  return isList ? Object.values(indexed) : indexed;
}

/** Where no schema says otherwise, text stays text, and `v[0]=a` is a list. */
function untyped(raw: unknown): unknown {
  if (raw instanceof Embedded) return convert(undefined, raw.value, raw.reading);
  if (Array.isArray(raw)) return raw.map(untyped);
  return isData(raw) ? listOf(mapValues(raw, untyped)) : raw;
}

function takesEmptyText({ kind, values, raw, rules }: Shape): boolean {
  if (rules[NATIVE] === 'decoded') return false;
  return raw || ((kind === 'string' || kind === 'any') && (values?.includes('') ?? true));
}

/** Whether a piece of JSON is of the type that a list's items have. */
function hasType(list: Shape, value: unknown): boolean {
  const type = Array.isArray(value) ? 'array' : typeof value;
  const item = childOf(list, 0)!;
  return mayBe(item, type as Kind) || fits(item, value, FROM_JSON, 0);
}

/** Reads the text of a path, query, header, cookie or form by what its schema says. */
export function fromText(limits: Limits, part: Part): Reading {
  const isForm = part === 'query' || part === 'body';

  /** Forms have no way of their own to send an object, so clients write it as JSON. */
  function asJson(text: string, opening: '[' | '{'): Embedded | undefined {
    // `res.cookie` writes an object with this mark.
    const json = part === 'cookies' && text.startsWith('j:') ? text.slice(2) : text.trimStart();
    const embedded = json.startsWith(opening) ? embeddedJson(json, 'value', limits) : undefined;
    if (Array.isArray(embedded?.value) && embedded.value.length > limits.parameters)
      throw tooManyItems('request', limits.parameters);
    return embedded;
  }

  function split(text: string): string[] {
    if (part === 'headers') return splitHeader(text);
    return part === 'params' ? text.split(',').map((item) => item.trim()) : [text];
  }

  function readList(shape: Shape, raw: unknown, isNested: boolean): unknown {
    if (Array.isArray(raw)) return raw;
    if (isData(raw)) return listOf(raw);
    if (typeof raw !== 'string') return [raw];
    const item = childOf(shape, 0);
    // Where an item may be any text, `[1]` is that text.
    const isText = !item || mayBe(item, 'string') || mayBe(item, 'any');
    const marked = part === 'cookies' && raw.startsWith('j:');
    const json = (marked || isNested || !isText) && asJson(raw, '[');
    if (!json) return split(raw);
    const items = json.value as unknown[];
    if (marked || !item) return json;
    if (isText) return items.every((each) => hasType(shape, each)) ? json : [raw];
    // `[1,2]` is the only item of a list of lists.
    const isItem = item.kind === 'array' && !items.every((each) => hasType(shape, each));
    return isItem ? [json] : json;
  }

  function read(
    shape: Shape,
    raw: unknown,
    narrow: boolean | undefined,
    isNested: boolean,
  ): unknown {
    if (raw instanceof Embedded) {
      // One JSON part for a list is the list, or else its only item.
      return shape.kind === 'array' && !Array.isArray(raw.value) ? [raw] : raw;
    }
    if (shape.kind === 'array') return readList(shape, raw, isNested);
    // A wildcard's segments, or the cookies of one name, where the schema wants one value.
    const joined = isForm || shape.kind === 'any' || !Array.isArray(raw);
    const one: unknown = joined ? raw : part === 'cookies' ? raw[0] : raw.join('/');
    if (typeof one !== 'string') return one;
    if (shape.kind === 'object') return asJson(one, '{') ?? one;
    if (shape.kind === 'date' && part === 'headers' && !narrow) return spellHeaderDate(one) ?? one;
    return spell(shape, one, narrow);
  }

  const readingAt = (depth: number): Reading => ({
    read: (shape, raw, narrow) => read(shape, raw, narrow, depth > 1),
    isBlank: (shape, raw) =>
      raw === '' ? !alternativesOf(shape).some(takesEmptyText) : isPlaceholder(shape, raw),
    isForm,
    untyped,
    // No style has a way to write a list inside a field, so clients write that as JSON.
    inside: depth > 1 || !isForm ? undefined : readingAt(depth + 1),
  });
  return readingAt(0);
}
