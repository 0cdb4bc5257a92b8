import type { Limits } from '../context/limits.js';
import type { Shape } from '../schema/shape.js';
import { spell } from '../schema/spell.js';
import type { Fields } from './field-tree.js';
import { decodeComponent } from './url-encoded.js';

const SCALARS = new Set(['bigint', 'boolean', 'date', 'integer', 'number', 'string']);
/** Past this, a search through the names is no short cut. */
const MAX_FIELDS = 32;

/**
 * A short cut for the usual query, in which each name is a plain field of the schema, given once and
 * with a value. It reads and converts in one pass, and gives nothing for any other query.
 */
export function flatQueryReader(
  { kind, raw, shadows, properties }: Shape,
  limits: Limits,
): (query: string) => Fields | undefined {
  const fields = [...(properties ?? [])]
    .filter(([name, field]) => /^[\w.-]+$/.test(name) && SCALARS.has(field.kind) && !field.raw)
    .map(([name, shape]) => ({ name, opening: `${name}=`, shape }));
  if (
    kind !== 'object' ||
    raw ||
    shadows ||
    fields.length > Math.min(MAX_FIELDS, limits.parameters)
  )
    return () => undefined;

  return (query) => {
    const values: Fields = {};
    let seen = 0;
    for (let start = 0, end; start < query.length; start = end + 1) {
      let at = 0;
      while (at < fields.length && !query.startsWith(fields[at]!.opening, start)) at++;
      if (at === fields.length || seen & (1 << at)) return undefined;
      seen |= 1 << at;
      const { name, opening, shape } = fields[at]!;
      end = query.indexOf('&', start);
      if (end === -1) end = query.length;
      const text = query.slice(start + opening.length, end);
      if (text === '') return undefined;
      const value = spell(shape, decodeComponent(text, 'query'));
      // The long way says what to send in its place.
      if (typeof value === 'string' ? shape.kind !== 'string' : Number.isNaN(value))
        return undefined;
      values[name] = value;
    }
    return values;
  };
}
