import { regexes } from 'zod/v4/core';
import { once } from '../startup/once.js';
import { nameIn } from './hoist.js';
import { mapSchema, mapValues } from './map-schema.js';
import { sampleNumber, sampleOf, statedSample } from './sample.js';
import { shapeOf } from './shape.js';
import type { Described, JsonSchema, Side } from './types.js';

type Definitions = Described['definitions'];

/** Zod spells out the whole range of each kind of number. */
const RANGES = [
  ['integer', 'int64', Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
  ['integer', 'int32', -(2 ** 31), 2 ** 31 - 1],
  ['number', 'double', -Number.MAX_VALUE, Number.MAX_VALUE],
  ['number', 'float', -3.4028234663852886e38, 3.4028234663852886e38],
] as const;

function withNamedRange(node: JsonSchema): JsonSchema {
  const range = RANGES.find(
    ([type, format, min, max]) =>
      node.type === type &&
      (node.format ?? format) === format &&
      (node.minimum === min || node.maximum === max),
  );
  if (!range) return node;
  const [, format, min, max] = range;
  if (node.minimum === min) delete node.minimum;
  if (node.maximum === max) delete node.maximum;
  return { ...node, format };
}

/** Zod's own expressions for the standard formats, which say little more than the names do. */
const formatRules = once(
  () =>
    new Map<unknown, JsonSchema>([
      ...(['email', 'date', 'duration', 'ipv4', 'ipv6'] as const).map(
        (format) => [regexes[format].source, { format }] as const,
      ),
      [regexes.uuid().source, { format: 'uuid' }],
      [regexes.guid.source, { format: 'uuid' }],
      [regexes.datetime({ precision: null, offset: true }).source, { format: 'date-time' }],
      [regexes.datetime({ precision: null }).source, { format: 'date-time', pattern: 'Z$' }],
    ]),
);

function withNamedFormat(node: JsonSchema): JsonSchema {
  if (node.type !== 'string') return node;
  const { pattern, allOf, ...rest } = node;
  if (!Array.isArray(allOf)) {
    const rule = formatRules().get(pattern);
    return rule && (node.format ?? rule.format) === rule.format ? { ...rest, ...rule } : node;
  }
  // Beside a pattern of the user's, Zod lists both and names no format.
  const [first, ...others] = allOf as JsonSchema[];
  const rule = formatRules().get(first?.pattern);
  if (!rule || rule.pattern || pattern || node.format) return node;
  return { ...rest, ...rule, ...(others.length === 1 ? others[0] : { allOf: others }) };
}

/** The formats for which every tool has a good sample of its own. */
const WELL_KNOWN = /^(date|date-time|uuid|uri|ipv4|ipv6|binary|password)$/;

/** Whether tools would show a bound, random characters, or a value that is refused. */
function needsSample(node: JsonSchema): boolean {
  if (node.enum || statedSample(node).length > 0) return false;
  const { type, format, propertyNames } = node;
  if (type === 'object') return Object.keys(propertyNames ?? {}).some((key) => key !== 'type');
  if (type === 'string')
    return Boolean(node.pattern ?? node.allOf ?? (format && !WELL_KNOWN.test(`${format}`)));
  if (type !== 'integer' && type !== 'number') return false;
  const isOpen =
    type === 'number' && (node.exclusiveMinimum ?? node.exclusiveMaximum) !== undefined;
  const isFar = Math.abs(Number(node.minimum || node.maximum)) > 10_000;
  return Boolean(format ?? node.multipleOf) || isOpen || isFar;
}

/** Left untouched, Swagger UI would send its sample, the word "string", as a file of a list. */
function withNoSampleFile(node: JsonSchema): JsonSchema {
  const items = node.items as JsonSchema | undefined;
  if (items?.format !== 'binary' || statedSample(node).length > 0) return node;
  if (!node.minItems) return { ...node, examples: [[]] };
  return items.minLength ? node : { ...node, items: { ...items, examples: [''] } };
}

/** Spectral takes `items: false` for no `items`, so a tuple is closed by its length. */
function withTupleLength(node: JsonSchema): JsonSchema {
  if ((node.items as unknown) !== false || !Array.isArray(node.prefixItems)) return node;
  const maxItems = Math.min(node.prefixItems.length, Number(node.maxItems ?? Infinity));
  return { ...node, items: {}, maxItems };
}

/** For a union of named objects that one required field of each tells apart. */
function discriminatorOf(node: JsonSchema, definitions: Definitions): object | undefined {
  const refs = ((node.oneOf ?? node.anyOf ?? []) as JsonSchema[]).map(({ $ref }) => $ref);
  if (refs.length < 2 || refs.includes(undefined)) return undefined;
  const options = refs.map((ref) => definitions[nameIn(ref!)]);
  for (const propertyName of options[0]?.required ?? []) {
    const tags = options.flatMap((option, at) => {
      const field = option?.required?.includes(propertyName) && option.properties?.[propertyName];
      const values = field && ((field.enum as unknown[] | undefined) ?? [field.const]);
      return (values || [undefined]).map((tag) => [tag, refs[at]] as const);
    });
    if (tags.every(([tag]) => typeof tag === 'string') && new Map(tags).size === tags.length)
      return { propertyName, mapping: Object.fromEntries(tags) };
  }
  return undefined;
}

/** A validator's JSON Schema as a person would have written it for others to read. */
export function presentable({ schema, definitions }: Described, side: Side): Described {
  function present(given: JsonSchema): JsonSchema {
    const node = withTupleLength(withNamedFormat(withNamedRange(given)));
    const discriminator = node.discriminator ?? discriminatorOf(node, definitions);
    if (discriminator) return { ...node, discriminator };
    if (!needsSample(node)) return side === 'request' ? withNoSampleFile(node) : node;
    const isNumber = node.type === 'integer' || node.type === 'number';
    const sample = isNumber
      ? sampleNumber(node, node.type === 'integer')
      : sampleOf(shapeOf({ schema: node, definitions }), side);
    return sample === undefined ? node : { ...node, examples: [sample] };
  }
  return {
    schema: mapSchema(schema, present),
    definitions: mapValues(definitions, (definition) => mapSchema(definition, present)),
  };
}
