import { isObject } from '../startup/check-options.js';

/** What `JSON.stringify` would make of a value, one level deep. */
function toJson(value: object): unknown {
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

/** The text that a value stands for, as an ObjectId, a URL or a decimal does. */
export function textOf(value: object): string | undefined {
  const json = toJson(value);
  // MongoDB's Decimal128 wraps its text.
  const text = isObject(json) ? json.$numberDecimal : json;
  return typeof text === 'string' ? text : undefined;
}

function nameOf(key: unknown): string {
  if (typeof key !== 'object' || key === null) return String(key);
  return textOf(key) ?? JSON.stringify(key);
}

export function entriesOf(map: ReadonlyMap<unknown, unknown>): Record<string, unknown> {
  return Object.fromEntries(Array.from(map, ([key, value]) => [nameOf(key), value]));
}

/** A Map as an object and a Set as a list, where JSON would write `{}`. Any other value as it is. */
export function withEntries(value: unknown): unknown {
  if (value instanceof Map) return entriesOf(value);
  return value instanceof Set ? [...value] : value;
}

/** A model's own keys are its inner state, hidden fields and all. Its `toJSON` says what it shows. */
export function fieldsToSend(value: Record<string, unknown>): Record<string, unknown> {
  const json = withEntries(toJson(value));
  return isObject(json) ? json : value;
}
