import { isDeepStrictEqual } from 'node:util';
import { mapValues } from '../schema/map-schema.js';
import type { JsonSchema } from '../schema/types.js';
import { FROM_31 } from './marks.js';

// OpenAPI 3.0's dialect of JSON Schema. What it cannot say is set aside in an `x-` key, so that the
// schema takes at least the values that it took.

const KEYWORDS = new Set(
  `title description default example deprecated readOnly writeOnly discriminator externalDocs xml
  type nullable format enum multipleOf minimum maximum exclusiveMinimum exclusiveMaximum
  minLength maxLength pattern items minItems maxItems uniqueItems
  properties additionalProperties required minProperties maxProperties
  allOf anyOf oneOf not`.split(/\s+/),
);

/** `nullable` holds only beside a type, and the type here admits nothing. */
export const NULL_30: JsonSchema = { type: 'object', nullable: true, enum: [null] };

/** 3.0 reads a pattern without the `u` flag, and so takes these escapes for plain letters. */
export function needsUnicode(pattern: unknown): boolean {
  return typeof pattern === 'string' && /\\[pPu]\{/.test(pattern);
}

function isKnown(keyword: string, value: unknown): boolean {
  if (keyword === 'pattern') return !needsUnicode(value);
  return KEYWORDS.has(keyword) || keyword.startsWith('x-');
}

const listOf = (value: unknown): JsonSchema[] => (value ?? []) as JsonSchema[];

function alsoMatching(node: JsonSchema, rule: JsonSchema): JsonSchema {
  const clashes = Object.keys(rule).some((keyword) => keyword in node);
  return clashes ? { ...node, allOf: [...listOf(node.allOf), rule] } : { ...node, ...rule };
}

/** One type to a schema, and null as a flag beside it. */
function withOneType({ type, ...node }: JsonSchema): JsonSchema {
  if (type === undefined) return node;
  const all = [type].flat();
  const types = all.filter((name) => name !== 'null');
  if (types.length > 1) return alsoMatching(node, { anyOf: all.map((name) => ({ type: name })) });
  if (types.length === 0) return { ...node, ...NULL_30 };
  return { type: types[0], ...(all.length > 1 && { nullable: true }), ...node };
}

/** `anyOf: [T, null]` is the nullable T that generators look for, where T has a type of its own. */
function withNullFolded(node: JsonSchema): JsonSchema {
  const { anyOf, ...outer } = node;
  const [only, ...others] = listOf(anyOf).filter(
    (one) => !isDeepStrictEqual(one, { type: 'null' }),
  );
  if (listOf(anyOf).length !== 2 || others.length > 0 || typeof only?.type !== 'string')
    return node;
  const inTheWay = ['$ref', 'const', 'allOf', 'anyOf', 'oneOf', 'not', 'if', ...Object.keys(outer)];
  const onlyAnnotates = Object.keys(outer).every((keyword) =>
    /^(title|description|default|examples?|deprecated|(read|write)Only|x-.*)$/.test(keyword),
  );
  if (!onlyAnnotates || inTheWay.some((keyword) => keyword in only)) return node;
  const values = Array.isArray(only.enum) && { enum: [...new Set([...only.enum, null])] };
  return { ...only, ...outer, ...values, type: [only.type, 'null'] };
}

function withFlaggedBounds(given: JsonSchema): JsonSchema {
  const node = { ...given };
  for (const [exclusive, inclusive, sign] of [
    ['exclusiveMinimum', 'minimum', 1],
    ['exclusiveMaximum', 'maximum', -1],
  ] as const) {
    const bound = node[exclusive];
    if (typeof bound !== 'number') continue;
    if (sign * (node[inclusive] as number) > sign * bound) delete node[exclusive];
    else Object.assign(node, { [inclusive]: bound, [exclusive]: true });
  }
  return node;
}

/** Says the same in 3.0's words, wherever it has some. */
function reword(given: JsonSchema): JsonSchema {
  const { $ref, const: constant, ...rest } = withNullFolded(given);
  let node = withFlaggedBounds(withOneType(rest));
  if (constant !== undefined) node = alsoMatching(node, { enum: [constant] });
  if (node.required?.length === 0) delete node.required;
  if (Array.isArray(node.enum) && node.enum.length === 0) {
    delete node.enum;
    node = alsoMatching(node, { not: {} });
  }
  if (Array.isArray(node.examples) && node.examples.length > 0 && !('example' in node)) {
    node.example = node.examples[0];
    if (node.examples.length === 1) delete node.examples;
  }
  // Whatever stands beside a reference is ignored.
  return $ref === undefined ? node : { ...node, allOf: [{ $ref }, ...listOf(node.allOf)] };
}

/** The keywords that would refuse too much without a neighbour that is set aside. */
function widen(node: JsonSchema, aside: JsonSchema): void {
  const replace = (keyword: string, options: unknown[], rest: unknown): void => {
    aside[keyword] = rest ?? true;
    const all = [...options, ...(rest === false ? [] : [rest ?? true])];
    const anyOf = [...new Map(all.map((option) => [JSON.stringify(option), option])).values()];
    node[keyword] = anyOf.includes(true) ? {} : anyOf.length === 1 ? anyOf[0] : { anyOf };
  };
  if (aside.prefixItems) {
    const prefix = listOf(aside.prefixItems);
    replace('items', prefix, Number(node.maxItems) <= prefix.length ? false : node.items);
  }
  if (aside.patternProperties && node.additionalProperties !== undefined) {
    const matched = Object.values(aside.patternProperties);
    replace('additionalProperties', matched, node.additionalProperties);
  }
}

/** Whether 3.0 may take more values for it, which would turn a `oneOf` or a `not` against them. */
type IsWidened = (schema: unknown) => boolean;

export function toSchema30(schema: unknown, isWidened: IsWidened): JsonSchema {
  if (typeof schema === 'boolean') return schema ? {} : { not: {} };
  const given = schema as JsonSchema;
  if (given.$ref !== undefined && Object.keys(given).length === 1) return given;
  const node: JsonSchema = {};
  const aside: JsonSchema = {};
  for (const [keyword, value] of Object.entries(reword(given)))
    (isKnown(keyword, value) ? node : aside)[keyword] = value;
  widen(node, aside);
  if (node.not !== undefined && isWidened(node.not)) {
    aside.not = node.not;
    delete node.not;
  }
  if (!node.discriminator && listOf(node.oneOf).some(isWidened)) {
    aside.oneOf = node.oneOf;
    delete node.oneOf;
    if (!node.anyOf) node.anyOf = aside.oneOf;
  }
  if (node.type === 'array') node.items ??= {};

  const convert = (inner: unknown): JsonSchema => toSchema30(inner, isWidened);
  for (const keyword of ['allOf', 'anyOf', 'oneOf'])
    if (node[keyword]) node[keyword] = listOf(node[keyword]).map(convert);
  for (const keyword of ['items', 'not'])
    if (keyword in node) node[keyword] = convert(node[keyword]);
  if (typeof node.additionalProperties === 'object')
    node.additionalProperties = convert(node.additionalProperties);
  if (node.properties) node.properties = mapValues(node.properties, convert);
  return Object.keys(aside).length > 0 ? { ...node, [FROM_31]: aside } : node;
}
