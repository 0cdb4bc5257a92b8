import { mapSchema, mapValues, subschemaKind } from '../../schema/map-schema.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { once } from '../../startup/once.js';
import { createAjv, toIssues } from './ajv.js';

const DIALECT = 'https://json-schema.org/draft/2020-12/';

/** It is the same for every file, and takes longer to compile than most files take to read. */
const metaSchema = once(() => createAjv().getSchema(`${DIALECT}schema`)!);

export interface KeywordFault {
  keyword: string;
  message: string;
}

/** The schemas of JSON Schema itself need no fetching. Their defaults are not for filling in. */
export function metaSchemaAt(uri: string): JsonSchema | undefined {
  const schema = uri.startsWith(DIALECT) && createAjv().schemas[uri]?.schema;
  if (!schema) return undefined;
  return mapSchema(schema as JsonSchema, ({ default: _default, ...node }) => node);
}

/** A keyword's value with a stand-in for each schema in it, which has its own turn. */
function outline(value: unknown, keyword: string): unknown {
  const kind = subschemaKind(keyword);
  const blank = (child: unknown): unknown => (isObject(child) ? true : child);
  if (kind === 'nested') return Array.isArray(value) ? value.map(blank) : blank(value);
  return kind && isObject(value) ? mapValues(value, blank) : value;
}

/** Checks one schema's own keywords, so that a broken one shows at startup and not as a 500 later. */
export function faultsInKeywords(schema: JsonSchema): KeywordFault[] {
  const validate = metaSchema();
  if (validate(mapValues(schema, outline))) return [];
  const faults = new Map<string, KeywordFault>();
  for (const { path, message } of toIssues(validate.errors!)) {
    const keyword = String(path[0]);
    if (!faults.has(keyword)) faults.set(keyword, { keyword, message: `this ${message}` });
  }
  return [...faults.values()];
}
