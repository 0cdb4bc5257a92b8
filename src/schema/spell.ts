import type { Shape } from './shape.js';
import { spellIsoDate, spellMoment } from './spell-date.js';
import { NATIVE, type JsonSchema } from './types.js';

const INTEGER = /^-?\d+$/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
/** Bounded, since a few characters could otherwise stand for any number of digits. */
const SCIENTIFIC = /^(-?\d{1,99})(?:\.(\d{1,99}))?(?:e\+?(\d\d?))?$/i;
/** Reading a bigint takes more than linear time. */
const MAX_BIGINT_DIGITS = 4096;
const BOOLEANS: ReadonlyMap<string, boolean> = new Map(
  Object.entries({ true: true, on: true, 1: true, false: false, off: false, 0: false }),
);

/** A boolean that has a meaning of its own for any text but `true` and `false`. */
export const COERCED_SCHEMA: JsonSchema = { [NATIVE]: 'coerced' };

/** Stands in for an integer that a number cannot hold. Every validator refuses it, coercing or not. */
export const ROUNDED = NaN;

/** Whether a number is so large that it may stand for another integer than the one that was written. */
export function isLong(value: unknown): value is number {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

export function spellBigint(text: string): bigint | undefined {
  return text.length <= MAX_BIGINT_DIGITS && INTEGER.test(text) ? BigInt(text) : undefined;
}

/** The integer that the text of a number names, be it `15`, `15.0` or `1.5e1`. */
export function integerIn(text: string): bigint | undefined {
  const [, whole, fraction = '', exponent = '0'] = SCIENTIFIC.exec(text) ?? [];
  if (whole === undefined) return spellBigint(text);
  const places = Number(exponent);
  if (/[1-9]/.test(fraction.slice(places))) return undefined;
  return BigInt(whole + fraction.slice(0, places).padEnd(places, '0'));
}

/** Whether a long number both is the integer that was written, and is printed as that. */
export function isExact(text: string): boolean {
  const number = Number(text);
  if (!Number.isFinite(number)) return false;
  const integer = BigInt(number);
  return integer === integerIn(text) && integer === integerIn(`${number}`);
}

export function spellDate(text: string, narrow = false): Date | string {
  return (narrow ? spellIsoDate(text) : spellMoment(text)) ?? text;
}

function spellInteger(text: string): number | string {
  const number = Number(text);
  if (isLong(number)) return isExact(text) ? text : ROUNDED;
  return INTEGER.test(text) ? number : text;
}

function spellBoolean({ rules }: Shape, text: string, narrow: boolean): boolean | string {
  if (text === 'true' || text === 'false') return text === 'true';
  return narrow || rules[NATIVE] === 'coerced' ? text : (BOOLEANS.get(text.toLowerCase()) ?? text);
}

function spellLiteral(shape: Shape, text: string, narrow: boolean): unknown {
  const { values } = shape;
  if (!values || values.includes(text)) return text;
  const literal = values.find((value) => `${value}` === text);
  if (literal !== undefined) return literal;
  const boolean = spellBoolean(shape, text, narrow);
  return values.includes(boolean) ? boolean : text;
}

/**
 * The value that text spells for a shape. Other text stays text, for the validator to refuse.
 * `narrow` takes only a type's own spelling, such as `true` and not `1`.
 */
export function spell(shape: Shape, text: string, narrow = false): unknown {
  switch (shape.kind) {
    case 'integer':
      return spellInteger(text);
    case 'number':
      return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
    case 'boolean':
      return spellBoolean(shape, text, narrow);
    case 'null':
      return text === 'null' ? null : text;
    case 'date':
      return spellDate(text, narrow);
    case 'bigint':
      return spellBigint(text) ?? text;
    case 'any':
      return spellLiteral(shape, text, narrow);
    default:
      return text;
  }
}
