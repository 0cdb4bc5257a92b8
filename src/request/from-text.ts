import type { Limits } from '../context/limits.js';
import { FROM_JSON, isData } from '../schema/convert.js';
import { Embedded, type Reading } from '../schema/fits.js';
import { alternativesOf, childOf, mayBe } from '../schema/inspect-shape.js';
import { mapValues } from '../schema/map-schema.js';
import type { Shape } from '../schema/shape.js';
import { spell } from '../schema/spell.js';
import { NATIVE } from '../schema/types.js';
import { parseJsonIfValid } from './parse-json.js';
import { tooManyItems } from './refusals.js';

/** How a part writes a list: `v=a&v=b`, `a,b`, or as a cookie, where the first of a name wins. */
export type ListStyle = 'repeated' | 'comma' | 'cookie';

/** `v[1]=b&v[0]=a` is a list. With a gap it is not: closing the gap would change the indexes. */
function listOf(indexed: Record<string, unknown>): unknown {
  const keys = Object.keys(indexed);
  const isList = keys.length > 0 && keys.every((key, index) => key === `${index}`);
  return isList ? Object.values(indexed) : indexed;
}

/** Where no schema says otherwise, text stays text, and `v[0]=a` is a list. */
function untyped(raw: unknown): unknown {
  if (raw instanceof Embedded) return raw.value;
  if (Array.isArray(raw)) return raw.map(untyped);
  return isData(raw) ? listOf(mapValues(raw, untyped)) : raw;
}

function takesEmptyText({ kind, values, raw, rules }: Shape): boolean {
  if (rules[NATIVE] === 'decoded') return false;
  return raw || ((kind === 'string' || kind === 'any') && (values?.includes('') ?? true));
}

/** Reads the text of a path, query, header, cookie or form by what its schema says. */
export function fromText(limits: Limits, style: ListStyle = 'repeated'): Reading {
  /** Forms have no way of their own to send an object, so clients write it as JSON. */
  function asJson(text: string, opening: '[' | '{'): Embedded | undefined {
    // `res.cookie` writes an object with this mark.
    const json = style === 'cookie' && text.startsWith('j:') ? text.slice(2) : text.trimStart();
    const value = json.startsWith(opening) ? parseJsonIfValid(json, 'value', limits) : undefined;
    if (Array.isArray(value) && value.length > limits.parameters)
      throw tooManyItems('request', limits.parameters);
    return value === undefined ? undefined : new Embedded(value, FROM_JSON);
  }

  function readList(shape: Shape, raw: unknown): unknown {
    if (Array.isArray(raw)) return raw;
    if (isData(raw)) return listOf(raw);
    if (typeof raw !== 'string') return [raw];
    const item = childOf(shape, 0);
    // Where an item may be any text, `[1]` is that text.
    const isText = !item || mayBe(item, 'string') || mayBe(item, 'any');
    const marked = style === 'cookie' && raw.startsWith('j:');
    const json = (marked || !isText) && asJson(raw, '[');
    return json || (style === 'comma' ? raw.split(',').map((text) => text.trim()) : [raw]);
  }

  return {
    read(shape, raw) {
      if (raw instanceof Embedded) {
        // One JSON part for a list is the list, or else its only item.
        return shape.kind === 'array' && !Array.isArray(raw.value) ? [raw] : raw;
      }
      if (shape.kind === 'array') return readList(shape, raw);
      // A wildcard's segments, or the cookies of one name, where the schema wants one value.
      const joined = style === 'repeated' || shape.kind === 'any' || !Array.isArray(raw);
      const one: unknown = joined ? raw : style === 'comma' ? raw.join('/') : raw[0];
      if (typeof one !== 'string') return one;
      return shape.kind === 'object' ? (asJson(one, '{') ?? one) : spell(shape, one);
    },
    isBlank: (shape, raw) => raw === '' && !alternativesOf(shape).some(takesEmptyText),
    untyped,
  };
}
