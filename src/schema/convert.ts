import { isObject } from '../startup/check-options.js';
import { chooseOption, Embedded, type Reading } from './fits.js';
import { childOf } from './inspect-shape.js';
import type { Shape } from './shape.js';
import { spellBigint, spellDate } from './spell.js';

/** JSON has types of its own. Only the two that it lacks are converted. */
export const FROM_JSON: Reading = {
  read({ kind }, raw) {
    if (typeof raw !== 'string') return raw;
    if (kind === 'date') return spellDate(raw);
    return kind === 'bigint' ? spellBigint(raw) : raw;
  },
};

/** Data from a parser, unlike a `File`, a `Date` or another class's instance. */
export function isData(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Not a comparison with Object.prototype: a test runner's sandbox has one of its own.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A copy of a value with each piece converted to what its shape asks for, where it can be. */
export function convert(shape: Shape, raw: unknown, reading: Reading): unknown {
  if (shape.kind === 'union') {
    const option = chooseOption(shape, raw, reading);
    return option ? convert(option, raw, reading) : raw;
  }
  const value = reading.read(shape, raw);
  if (typeof value !== 'object') return value;
  if (value instanceof Embedded) return convert(shape, value.value, value.reading);
  if (shape.kind === 'array' && Array.isArray(value)) {
    return value.map((item, index) => {
      const child = childOf(shape, index);
      return child ? convert(child, item, reading) : item;
    });
  }
  if (shape.kind !== 'object' || !isData(value)) return value;

  const converted: Record<string, unknown> = {};
  for (const name of Object.keys(value)) {
    const child = childOf(shape, name);
    const item = value[name];
    if (name === '__proto__') continue;
    if (child && reading.isBlank?.(child, item) && !shape.required.has(name)) continue;
    converted[name] = child ? convert(child, item, reading) : item;
  }
  return converted;
}

export function convertJson(shape: Shape, value: unknown): unknown {
  return convert(shape, value, FROM_JSON);
}
