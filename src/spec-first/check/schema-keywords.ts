import { subschemaKind } from '../../schema/map-schema.js';

// What each keyword of a file's schema is for. JSON Schema's own schema says what it may hold.

/** These decide whether a value fits, or what is sent of it. So does each that holds a schema. */
const DECIDING = new Set(
  `$dynamicRef $recursiveRef $ref const dependencies dependentRequired enum exclusiveMaximum
  exclusiveMinimum format maxContains maxItems maxLength maxProperties maximum minContains minItems
  minLength minProperties minimum multipleOf pattern readOnly required type uniqueItems
  writeOnly`.split(/\s+/),
);

const DESCRIBING = new Set(
  `$comment contentEncoding contentMediaType contentSchema default deprecated description
  discriminator example examples externalDocs nullable title xml`.split(/\s+/),
);

/** These locate a schema in its file, which the document no longer is. */
const LOCATING = new Set(
  `$anchor $defs $dynamicAnchor $id $recursiveAnchor $schema $vocabulary definitions id`.split(' '),
);

export const KNOWN_KEYWORDS = [
  ...DECIDING,
  ...DESCRIBING,
  'properties',
  'additionalProperties',
  'items',
  'allOf',
  'anyOf',
  'oneOf',
];

export function roleOf(keyword: string): 'decides' | 'describes' | 'locates' | undefined {
  if (LOCATING.has(keyword)) return 'locates';
  if (DESCRIBING.has(keyword) || keyword.startsWith('x-')) return 'describes';
  return DECIDING.has(keyword) || subschemaKind(keyword) ? 'decides' : undefined;
}

/** Before 3.1, what stands beside a `$ref` is ignored, though writers rely on these. */
export function countsBesideRef(keyword: string): boolean {
  return /^(\$ref|default|deprecated|description|example|nullable|(read|write)Only|title|x-.*)$/.test(
    keyword,
  );
}
