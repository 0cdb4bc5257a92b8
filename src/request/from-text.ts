import type { Limits } from '../context/limits.js';
import { ApiError } from '../errors/api-error.js';
import { FROM_JSON, isData } from '../schema/convert.js';
import { Embedded, type Reading } from '../schema/fits.js';
import { alternativesOf, mayBe } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { spell } from '../schema/spell.js';
import { parseJson } from './parse-json.js';

/** How a part writes a list: `v=a&v=b`, `a,b`, or as a cookie, where the first of a name wins. */
export type ListStyle = 'repeated' | 'comma' | 'cookie';

/** `v[1]=b&v[0]=a` is a list. With a gap it is not: closing the gap would change the indexes. */
function listOf(indexed: Record<string, unknown>): unknown {
  const keys = Object.keys(indexed);
  return keys.every((key, index) => key === `${index}`) ? Object.values(indexed) : indexed;
}

function takesEmptyText({ kind, values }: Shape): boolean {
  return (kind === 'string' || kind === 'any') && (values?.includes('') ?? true);
}

/** Reads the text of a path, query, header, cookie or form by what its schema says. */
export function fromText(limits: Limits, style: ListStyle = 'repeated'): Reading {
  /** Forms have no way of their own to send an object, so clients write it as JSON. */
  function asJson(text: string): Embedded | undefined {
    try {
      return new Embedded(parseJson(text, 'value', limits), FROM_JSON);
    } catch (error) {
      if (ApiError.isApiError(error) && !error.message.includes('not valid JSON')) throw error;
      return undefined;
    }
  }

  function readList({ rest }: Shape, raw: unknown): unknown {
    if (Array.isArray(raw)) return raw;
    if (isData(raw)) return listOf(raw);
    if (typeof raw !== 'string') return [raw];
    // Where an item may be any text, `[1]` is that text.
    const json = raw.startsWith('[') && !(rest && mayBe(rest, 'string')) && asJson(raw);
    return json || (style === 'comma' ? raw.split(',').map((item) => item.trim()) : [raw]);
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
      if (shape.kind !== 'object') return spell(shape, one);
      return (one.trimStart().startsWith('{') && asJson(one)) || one;
    },
    isBlank: (shape, raw) => raw === '' && !alternativesOf(shape).some(takesEmptyText),
  };
}
