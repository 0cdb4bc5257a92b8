import type { Shape } from './shape.js';

const INTEGER = /^-?\d+$/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
/**
 * A time needs its zone: the server's own would be a guess. Each range is spelt out, since `new Date`
 * guesses at what is no ISO date, and reads `0001-13-01` as January 13, 2001.
 */
const ISO_DATE =
  /^(\d{4}|(?!-0{6})[+-]\d{6})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d))?$/i;
/** Reading a bigint takes more than linear time. */
const MAX_BIGINT_DIGITS = 4096;

export function spellDate(text: string): Date | string {
  const [, year, month, day] = ISO_DATE.exec(text) ?? [];
  if (year === undefined) return text;
  // `new Date` would roll February 30 over into March. The calendar repeats every 400 years.
  const lastDay = new Date(Date.UTC(2400 + (Number(year) % 400), Number(month), 0)).getUTCDate();
  const date = new Date(text.toUpperCase());
  return Number(day) > lastDay || Number.isNaN(date.getTime()) ? text : date;
}

export function spellBigint(text: string): bigint | string {
  return text.length <= MAX_BIGINT_DIGITS && INTEGER.test(text) ? BigInt(text) : text;
}

/** The value that text spells for a shape. Other text stays text, for the validator to refuse. */
export function spell({ kind, values }: Shape, text: string): unknown {
  switch (kind) {
    case 'integer':
      return INTEGER.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : text;
    case 'number':
      return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
    case 'boolean':
      return text === 'true' || (text === 'false' ? false : text);
    case 'null':
      return text === 'null' ? null : text;
    case 'date':
      return spellDate(text);
    case 'bigint':
      return spellBigint(text);
    case 'any': {
      const literal = values?.includes(text) ? text : values?.find((value) => `${value}` === text);
      return literal === undefined ? text : literal;
    }
    default:
      return text;
  }
}
