import type { Table } from './plan.js';

/** A list or a plain object, unlike a date or a file. */
export function isNested(value: unknown): value is Record<string, unknown> {
  return /Array|Object/.test({}.toString.call(value));
}

/** Never what an object inherits: a name may well be `constructor`. */
export function own<Value>(table: Table<Value> | undefined, key: string): Value | undefined {
  return {}.hasOwnProperty.call(table ?? {}, key) ? table![key] : undefined;
}

export function partOf(value: unknown, path: string[] | undefined): unknown {
  return path?.reduce((part, key) => own(part as Table<unknown>, key), value);
}

export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? `${part}` : part));
}

export function toText(value: unknown): string {
  const json = toJson(value);
  return json[0] === '"' ? JSON.parse(json) : json;
}

/** One character for each byte of the text's UTF-8, as `btoa` and headers want it. */
export function asBytes(text: string): string {
  return unescape(encodeURIComponent(text));
}
