import { isDeepStrictEqual } from 'node:util';
import { isObject } from '../startup/check-options.js';
import { chooseOption, Embedded, fits, type Reading } from './fits.js';
import { alternativesOf, childOf, findShape } from './inspect-shape.js';
import type { Shape } from './shape.js';
import { isLong, ROUNDED, spell } from './spell.js';

function isNumeric({ rules }: Shape): boolean {
  return ![rules.type].flat().includes('string');
}

/** JSON has types of its own. Only the two that it lacks are converted. */
export const FROM_JSON: Reading = {
  read(shape, raw, narrow) {
    const { kind } = shape;
    if (kind !== 'date' && kind !== 'bigint') return raw;
    // An OpenAPI file's int64 is a number on the wire, and takes no digits in quotes.
    if (typeof raw === 'string') return isNumeric(shape) ? raw : spell(shape, raw, narrow);
    if (kind === 'date' || (narrow && !isNumeric(shape)) || !Number.isInteger(raw)) return raw;
    return isLong(raw) ? ROUNDED : BigInt(raw as number);
  },
};

/** Data from a parser, unlike a `File`, a `Date` or another class's instance. */
export function isData(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Not a comparison with Object.prototype: a test runner's sandbox has one of its own.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** How often the validator has refused the value at a place, and the same for the places under it. */
export interface Doubt {
  refusals: number;
  under: Map<string, Doubt>;
}

/** The next way in which a union can read a text that was refused, or else its last. */
function nextReading(union: Shape, text: string, reading: Reading, { refusals }: Doubt): unknown {
  const values = [convert(union, text, reading)];
  for (const option of alternativesOf(union)) {
    if (!fits(option, text, reading)) continue;
    const value = convert(option, text, reading);
    if (!values.some((known) => isDeepStrictEqual(known, value))) values.push(value);
  }
  return values[Math.min(refusals, values.length - 1)];
}

function convertFields(
  shape: Shape,
  fields: Record<string, unknown>,
  reading: Reading,
  doubt: Doubt | undefined,
): unknown {
  const converted: Record<string, unknown> = shape.shadows ? Object.create(null) : {};
  for (const name of Object.keys(fields)) {
    const child = childOf(shape, name);
    const item = fields[name];
    if (name === '__proto__') continue;
    if (child && reading.isBlank?.(child, item) && !shape.required.has(name)) continue;
    converted[name] = convert(child, item, reading, doubt?.under.get(name));
  }
  return converted;
}

/** A copy of a value with each piece converted to what its shape asks for, where it can be. */
export function convert(
  shape: Shape | undefined,
  raw: unknown,
  reading: Reading,
  doubt?: Doubt,
): unknown {
  if (!shape || shape.raw) {
    if (typeof raw !== 'object') return raw;
    if (raw instanceof Embedded) return convert(shape, raw.value, raw.reading);
    return reading.untyped ? reading.untyped(raw, shape) : raw;
  }
  if (shape.kind === 'union') {
    if (doubt?.refusals && typeof raw === 'string') return nextReading(shape, raw, reading, doubt);
    return convert(chooseOption(shape, raw, reading), raw, reading, doubt);
  }
  const value = reading.read(shape, raw);
  if (typeof value !== 'object') return value;
  if (value instanceof Embedded) return convert(shape, value.value, value.reading, doubt);
  const inside = reading.inside ?? reading;
  if (shape.kind === 'array' && Array.isArray(value))
    return value.map((item, index) =>
      convert(childOf(shape, index), item, inside, doubt?.under.get(`${index}`)),
    );
  if (shape.kind === 'object' && isData(value)) return convertFields(shape, value, inside, doubt);
  return convert(undefined, value, reading);
}

export function convertJson(shape: Shape, value: unknown): unknown {
  return convert(shape, value, FROM_JSON);
}

/** Whether `convertJson` has anything to do for a shape. For most it has not. */
export function changesJson(shape: Shape): boolean {
  const changes = ({ kind, shadows }: Shape): boolean =>
    shadows || kind === 'date' || kind === 'bigint';
  return findShape(shape, changes) !== undefined;
}
