import type { JsonSchema } from '../../schema/types.js';

/** 3.0 ignores what stands beside a `$ref`, though writers rely on these. */
const BESIDE_REF = new Set([
  '$ref',
  'default',
  'deprecated',
  'description',
  'example',
  'nullable',
  'readOnly',
  'title',
  'writeOnly',
]);
const COMBINING = ['$ref', 'allOf', 'anyOf', 'oneOf', 'const', 'not'];
const ANNOTATIONS = ['default', 'deprecated', 'description', 'readOnly', 'title', 'writeOnly'];
/** These locate a schema in its file, which the document no longer is. */
const LOCATING = ['$anchor', '$defs', '$id', '$schema', 'definitions', 'id'];

function allowNull(schema: JsonSchema): JsonSchema {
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

/** Drops the keywords of one schema that will have no meaning, before its children are read. */
export function trimSchema(schema: JsonSchema, isOld: boolean): JsonSchema {
  const kept = Object.entries(schema).filter(([keyword]) =>
    isOld && typeof schema.$ref === 'string'
      ? BESIDE_REF.has(keyword)
      : !LOCATING.includes(keyword),
  );
  return Object.fromEntries(kept);
}

/** Rewrites one schema in JSON Schema 2020-12. The old forms are common in 3.1 files too. */
export function upgradeSchema({ nullable, ...schema }: JsonSchema): JsonSchema {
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
    Object.assign(schema, { prefixItems: items, items: additionalItems });
    delete schema.additionalItems;
  }
  if (typeof schema.required === 'boolean') delete schema.required;
  if (Array.isArray(schema.required)) schema.required = [...new Set(schema.required.map(String))];
  if ('examples' in schema && !Array.isArray(schema.examples)) delete schema.examples;
  // An unquoted `null` in YAML is no string.
  if (Array.isArray(schema.type)) schema.type = schema.type.map(String);
  else if ('type' in schema) schema.type = String(schema.type);
  if (schema.type === 'file') Object.assign(schema, { type: 'string', format: 'binary' });
  return nullable === true ? allowNull(schema) : schema;
}
