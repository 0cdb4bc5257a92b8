import type { Written } from '../types.js';

const PREFIX = '#/components/schemas/';

/** The schema that nothing fits. */
const NOTHING: Written = Object.freeze({ enum: [] });
const ANYTHING: Written = Object.freeze({});

export function asWritten(schema: unknown): Written {
  if (schema === false) return NOTHING;
  return typeof schema === 'object' && schema !== null ? (schema as Written) : ANYTHING;
}

export function listIn(schema: Written, keyword: string): Written[] {
  const value = schema[keyword];
  return Array.isArray(value) ? value.map(asWritten) : [];
}

export function entriesIn(schema: Written, keyword: string): [string, unknown][] {
  return Object.entries(schema[keyword] ?? {});
}

/** What each of some schemas gives for a keyword, where it gives anything. */
export function stated<Value = unknown>(schemas: readonly Written[], keyword: string): Value[] {
  return schemas.map((schema) => schema[keyword] as Value).filter((value) => value !== undefined);
}

export function nameIn(reference: unknown): string {
  return `${reference}`.replace(PREFIX, '');
}

const PROSE = /^(x-|(description|title|summary|examples?|deprecated|externalDocs|xml|\$comment)$)/;

/** The keywords that say something of a value. */
export function keywordsOf(schema: Written): string[] {
  return Object.keys(schema).filter((key) => !PROSE.test(key) && schema[key] !== undefined);
}

/** JSON that is the same for equal values, whatever the order of their keys. */
export function canonical(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  const fields = Object.entries(value).map(([key, item]) => `${canonical(key)}:${canonical(item)}`);
  return `{${fields.sort().join()}}`;
}
