import type { SchemaInput } from '../openapi/types.js';
import { referenceTo } from '../schema/hoist.js';
import { mapSchema } from '../schema/map-schema.js';
import { isSchemaLike } from '../schema/to-schema.js';
import type { JsonSchema } from '../schema/types.js';
import { registryEntries } from '../schema/zod4.js';
import { checkOption, isObject } from '../startup/check-options.js';

/** In a registry's JSON, Zod keeps the recursive schemas that have no name under this one entry. */
const SHARED = '__shared';
const INTO_SHARED = /__shared[^#]*#\/(?:\$defs|definitions)\/([^/]+)$/;

type Entry = [name: string, schema: JsonSchema];

/** Entries refer to each other by whatever URI their maker chose. A document knows only names. */
function linkEntries(entries: readonly Entry[]): Entry[] {
  const byUri = new Map(entries.map(([name, { $id }]) => [$id, name]));
  const link = (node: JsonSchema): JsonSchema => {
    if (typeof node.$ref !== 'string') return node;
    const name = byUri.get(node.$ref) ?? INTO_SHARED.exec(node.$ref)?.[1];
    return name === undefined ? node : { ...node, ...referenceTo(name) };
  };
  const keepValidator = (node: unknown): JsonSchema | undefined =>
    isSchemaLike(node) ? (node as unknown as JsonSchema) : undefined;
  return entries.map(([name, schema]) => [name, mapSchema(schema, link, keepValidator)]);
}

/** The schemas in whatever `withSchemas` was given, by name. */
export function namedSchemas(given: object): Record<string, SchemaInput> {
  const where = 'withSchemas()';
  const expected = 'schemas by name, as { Book }, or a Zod registry';
  checkOption(isObject(given) && !isSchemaLike(given), where, 'the argument', expected);
  const entries = (registryEntries(given) ?? Object.entries(given)).flatMap(([name, schema]) => {
    const valid = isSchemaLike(schema) || isObject(schema);
    checkOption(valid, where, name, 'a Zod schema or a JSON Schema');
    return name === SHARED
      ? Object.entries({ ...schema.definitions, ...schema.$defs })
      : [[name, schema]];
  });
  return Object.fromEntries(linkEntries(entries as Entry[]));
}
