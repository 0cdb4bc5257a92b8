import { asJsonInteger } from '../../response/json-text.js';
import { isData } from '../../schema/convert.js';
import type { Reading } from '../../schema/fits.js';
import { alternativesOf, mayBe } from '../../schema/inspect-shape.js';
import { textOf, withEntries } from '../../schema/json-form.js';
import { mapValues } from '../../schema/map-schema.js';
import type { Shape } from '../../schema/shape.js';

/** Where each format lies in a date's ISO text. */
const PART_OF_DATE = new Map<unknown, (iso: string) => string>([
  ['date', (iso) => iso.slice(0, iso.indexOf('T'))],
  ['time', (iso) => iso.slice(iso.indexOf('T') + 1)],
]);

function isNumeric({ kind, rules }: Shape): boolean {
  return kind === 'integer' || kind === 'number' || (kind === 'any' && rules.format === 'int64');
}

function toText(value: Date | Uint8Array, possible: readonly Shape[]): unknown {
  const texts = possible
    .flatMap(alternativesOf)
    .filter(({ kind }) => kind === 'string' || kind === 'any');
  if (value instanceof Uint8Array) {
    const isBase64 = texts.some(
      ({ rules }) => rules.format === 'byte' || rules.contentEncoding === 'base64',
    );
    return isBase64 ? Buffer.from(value).toString('base64') : undefined;
  }
  const iso = value.toJSON() as string | null;
  // The whole moment, wherever that would do.
  const isWhole = texts.some(({ rules }) => rules.format === 'date-time');
  const cut = texts.map(({ rules }) => PART_OF_DATE.get(rules.format)).find(Boolean);
  return iso && cut && !isWhole ? cut(iso) : iso;
}

/** A result as JSON has it, one level deep. With `bigints`, one that stands for a number stays as it is. */
export function toWire(value: unknown, possible: readonly Shape[], bigints: boolean): unknown {
  if (typeof value === 'bigint')
    return bigints && possible.flatMap(alternativesOf).some(isNumeric) ? value : `${value}`;
  if (typeof value !== 'object' || value === null) return value;
  const text = (value instanceof Date || value instanceof Uint8Array) && toText(value, possible);
  const { toJSON } = value as { toJSON?: unknown };
  if (text || typeof toJSON !== 'function') return text || withEntries(value);
  const json: unknown = toJSON.call(value);
  const isText = typeof json === 'object' && possible.some((shape) => mayBe(shape, 'string'));
  return (isText && textOf(value)) || json;
}

/** A checked result, in which each bigint is to be written as a number. */
export function withIntegers(value: unknown): unknown {
  if (typeof value === 'bigint') return asJsonInteger(value);
  if (Array.isArray(value)) return value.map(withIntegers);
  return isData(value) ? mapValues(value, withIntegers) : value;
}

/** For telling which option of a union a result is. */
export function onTheWire(bigints: boolean): Reading {
  return {
    read(shape, raw) {
      if (typeof raw !== 'object' && typeof raw !== 'bigint') return raw;
      const value = toWire(raw, [shape], bigints);
      return typeof value === 'bigint' ? Number(value) : value;
    },
  };
}
