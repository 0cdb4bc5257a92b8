import { isObject } from '../../startup/check-options.js';
import type { JsonSchema } from '../../schema/types.js';

const COMBINING = ['$ref', 'allOf', 'anyOf', 'oneOf', 'const', 'not'];
const ANNOTATIONS = ['default', 'deprecated', 'description', 'readOnly', 'title', 'writeOnly'];

/** Spells `nullable` as JSON Schema does. */
export function applyNullable({ nullable, ...schema }: JsonSchema): JsonSchema {
  if (nullable !== true) return schema;
  if (COMBINING.some((keyword) => keyword in schema)) {
    const entries = Object.entries(schema);
    const inner = Object.fromEntries(entries.filter(([keyword]) => !ANNOTATIONS.includes(keyword)));
    const outer = Object.fromEntries(entries.filter(([keyword]) => ANNOTATIONS.includes(keyword)));
    return { ...outer, anyOf: [inner, { type: 'null' }] };
  }
  if (schema.type) schema.type = [...new Set([schema.type, 'null'].flat())];
  if (Array.isArray(schema.enum) && !schema.enum.includes(null))
    schema.enum = [...schema.enum, null];
  return schema;
}

function splitDependencies(schema: JsonSchema): void {
  for (const [name, needs] of Object.entries(schema.dependencies as object)) {
    const keyword = Array.isArray(needs) ? 'dependentRequired' : 'dependentSchemas';
    schema[keyword] = { ...(schema[keyword] as object), [name]: needs };
  }
  delete schema.dependencies;
}

/** Rewrites the keywords of one schema in JSON Schema 2020-12. The old forms are common in 3.1 files too. */
export function upgradeKeywords({ ...schema }: JsonSchema): JsonSchema {
  for (const [exclusive, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (typeof schema[exclusive] !== 'boolean') continue;
    if (schema[exclusive] && bound in schema) {
      schema[exclusive] = schema[bound];
      delete schema[bound];
    } else {
      delete schema[exclusive];
    }
  }
  if (Array.isArray(schema.items)) {
    const { items, additionalItems = true } = schema;
    Object.assign(schema, items.length > 0 && { prefixItems: items }, { items: additionalItems });
    delete schema.additionalItems;
  }
  if (isObject(schema.dependencies)) splitDependencies(schema);
  if (typeof schema.required === 'boolean') delete schema.required;
  if (Array.isArray(schema.required)) schema.required = [...new Set(schema.required.map(String))];
  if ('examples' in schema && !Array.isArray(schema.examples)) delete schema.examples;
  // An unquoted `null` in YAML is no string.
  const named = (type: unknown): string => (type ?? 'null') as string;
  if (Array.isArray(schema.type)) schema.type = [...new Set(schema.type.map(named))];
  else if ('type' in schema) schema.type = named(schema.type);
  if (schema.type === 'file') Object.assign(schema, { type: 'string', format: 'binary' });
  return schema;
}
