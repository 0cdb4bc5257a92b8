import { FROM_JSON, isData } from './convert.js';
import { Embedded, type Reading } from './fits.js';
import { alternativesOf, childrenOf } from './inspect-shape.js';
import { mapValues } from './map-schema.js';
import type { Shape } from './shape.js';
import { integerIn, isExact, isLong, ROUNDED } from './spell.js';
import { BIGINT_SCHEMA } from './types.js';

// `JSON.parse` rounds an integer beyond 2^53, and Node 20 has no way to ask it what was written. So
// for the rare JSON that holds one, the digits are fetched from its text, and the schema decides.

/** A long number, whose digits are lost if another parser has read it. */
interface Long {
  number: number;
  digits: string | undefined;
}

function isForIntegers({ kind, rules }: Shape): boolean {
  return kind === 'integer' || kind === 'bigint' || rules.pattern === BIGINT_SCHEMA.pattern;
}

/** The user's own code, on the way to an integer schema, gets the digits of what would be rounded. */
function untyped({ number, digits }: Long, shapes: readonly Shape[]): unknown {
  const isInteger = shapes.some(isForIntegers) && !shapes.some(({ kind }) => kind === 'number');
  return !isInteger || (digits && isExact(digits)) ? number : (digits ?? ROUNDED);
}

function unmark(value: unknown, shapes: readonly Shape[]): unknown {
  if (Array.isArray(value))
    return value.map((item, at) => unmark(item, childrenOf(shapes, `${at}`)));
  if (isData(value)) return mapValues(value, (item, key) => unmark(item, childrenOf(shapes, key)));
  return value instanceof Embedded ? untyped(value.value as Long, shapes) : value;
}

const AS_WRITTEN: Reading = {
  read({ kind }, raw, narrow) {
    const { number, digits } = raw as Long;
    if (kind === 'integer') return digits && isExact(digits) ? number : ROUNDED;
    if (kind !== 'bigint' || narrow) return number;
    return digits === undefined ? ROUNDED : (integerIn(digits) ?? ROUNDED);
  },
  untyped: (raw, shape) => untyped(raw as Long, shape ? alternativesOf(shape) : []),
};

const WITH_LONG_NUMBERS: Reading = {
  read: FROM_JSON.read,
  untyped: (raw, shape) => unmark(raw, shape ? alternativesOf(shape) : []),
};

/** Valid JSON, with each long number in quotes. */
function quoteLong(json: string): string {
  let inString = false;
  return json.replace(/\\.|"|-?\d[\d.e+-]*/gi, (token) => {
    if (token === '"') inString = !inString;
    return !inString && isLong(Number(token)) ? `"${token}"` : token;
  });
}

/** A middleware may have changed the value since it was parsed, so the digits have to agree with it. */
function mark(value: unknown, written: unknown): unknown {
  const under = (key: string | number): unknown => Reflect.get(Object(written), key);
  if (Array.isArray(value)) return value.map((item, at) => mark(item, under(at)));
  if (isData(value)) return mapValues(value, (item, key) => mark(item, under(key)));
  if (!isLong(value)) return value;
  const digits = typeof written === 'string' && Number(written) === value ? written : undefined;
  return new Embedded({ number: value, digits } satisfies Long, AS_WRITTEN);
}

/** Parsed JSON that holds long numbers, ready for `convert` to read them as `json` has them. */
export function withLongNumbers(value: unknown, json: string | null): Embedded {
  return new Embedded(mark(value, json && JSON.parse(quoteLong(json))), WITH_LONG_NUMBERS);
}
