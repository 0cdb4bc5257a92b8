import type { JsonSchema, Side } from '../schema/types.js';
import {
  asSchema,
  fieldsOf,
  isFile,
  listOf,
  nativeOf,
  restOf,
  typesOf,
  unionsOf,
  valuesOf,
  type Schemas,
} from './schemas.js';
import { block, comment, literal, memberName } from './source-text.js';

/** A type, as the members of its union. With none it is `never`. */
export type Union = string[];

const UNKNOWN = ['unknown'];
const ANY_OBJECT = '{ [key: string]: unknown }';
const PRIMITIVES = new Map([
  ['string', 'string'],
  ['number', 'number'],
  ['integer', 'number'],
  ['boolean', 'boolean'],
  ['null', 'null'],
]);
/** These add nothing to the schemas that they are joined with. */
const BROAD = new Set([...PRIMITIVES.values(), ANY_OBJECT, 'unknown[]']);

export interface TypeContext {
  schemas: Schemas;
  side: Side;
  /** The type of a named schema. `via` is set where no object or list lies between the two. */
  refer(name: string, via: 'join' | 'union' | undefined): Union;
}

export function unionOf(members: readonly Union[]): Union {
  const all = new Set(members.flat());
  return all.has('unknown') ? UNKNOWN : [...all];
}

export function textOf(union: Union): string {
  return union.join(' | ') || 'never';
}

function intersect(parts: Union[]): Union {
  const known = parts.filter(([first]) => first !== 'unknown');
  if (known.length < 2) return known[0] ?? UNKNOWN;
  const texts = known.map((part) => (part.length > 1 ? `(${textOf(part)})` : textOf(part)));
  return [[...new Set(texts)].join(' & ')];
}

export function docOf(schema: JsonSchema, ...more: unknown[]): string {
  const { title, description, deprecated, default: fallback } = schema;
  const isPlain = /^(string|number|boolean)$/.test(typeof fallback);
  return comment(
    [...more, description ?? title, isPlain && `Default: \`${JSON.stringify(fallback)}\``],
    deprecated === true ? ['@deprecated'] : [],
  );
}

/** Whether a field is left out on one side, or optional on the way in alone. */
export function differsBySide(schema: JsonSchema): boolean {
  if (schema.readOnly === true || schema.writeOnly === true) return true;
  return fieldsOf(schema).some(([name, field]) => 'default' in field && isListed(schema, name));
}

function isListed({ required }: JsonSchema, name: string): boolean {
  return Array.isArray(required) && required.includes(name);
}

function valueType(value: unknown, schema: JsonSchema): string {
  if (nativeOf(schema) === 'bigint' && /^-?\d+$/.test(`${value}`)) return `${BigInt(`${value}`)}n`;
  if (typeof value === 'object' && value !== null)
    return Array.isArray(value) ? 'unknown[]' : ANY_OBJECT;
  return typeof value === 'number' && !Number.isFinite(value) ? 'number' : literal(value);
}

function listType(schema: JsonSchema, context: TypeContext): string {
  const { items, prefixItems, minItems = 0, maxItems } = schema;
  const item = textOf(typeOf(asSchema(items), context));
  const list = /^[\w$]+(\[\])*$/.test(item) ? `${item}[]` : `Array<${item}>`;
  const first = listOf(prefixItems).map((one, at) => {
    const text = textOf(typeOf(one, context));
    return at < Number(minItems) ? text : `(${text})?`;
  });
  if (first.length === 0) return list;
  const isClosed = item === 'never' || Number(maxItems) <= first.length;
  return `[${[...first, ...(isClosed ? [] : [`...${list}`])].join(', ')}]`;
}

function objectType(schema: JsonSchema, context: TypeContext): string {
  const { schemas, side } = context;
  const rest = restOf(schema);
  const keys = valuesOf(asSchema(schema.propertyNames));
  const keyed = (keys ?? []).map((key): [string, JsonSchema] => [`${key}`, { anyOf: rest }]);
  const barred = side === 'request' ? 'readOnly' : 'writeOnly';
  const fields = [...new Map([...keyed, ...fieldsOf(schema)])]
    .filter(([, field]) => !schemas.partsOf(field).some((part) => part[barred] === true))
    .map(([name, field]) => ({
      head: docOf(field) + memberName(name),
      type: typeOf(field, context),
      isOptional: !isListed(schema, name) || (side === 'request' && 'default' in field),
    }));
  const members = fields.map(
    ({ head, type, isOptional }) => `${head}${isOptional ? '?' : ''}: ${textOf(type)};`,
  );
  if (rest.length === 0 || keys) {
    if (members.length > 0) return block(members);
    return schema.additionalProperties === false ? '{ [key: string]: never }' : ANY_OBJECT;
  }
  // An index signature must cover the listed fields too, and a long type is not written twice.
  const listed = fields.map(({ type, isOptional }) =>
    textOf(type).includes('\n') ? UNKNOWN : [...type, ...(isOptional ? ['undefined'] : [])],
  );
  const values = unionOf([...rest.map((one) => typeOf(one, context)), ...listed]);
  const index = `[key: string]: ${textOf(values)}`;
  return members.length > 0 || index.includes('\n')
    ? block([...members, `${index};`])
    : `{ ${index} }`;
}

function ownType(schema: JsonSchema, context: TypeContext): Union {
  const { not } = schema;
  if (not === true || (not && Object.keys(not).length === 0)) return [];
  const values = valuesOf(schema);
  if (values) return unionOf([values.map((value) => valueType(value, schema))]);
  const native = nativeOf(schema);
  const text = isFile(schema) ? 'Blob' : native === 'date' ? 'Date' : native;
  const members = typesOf(schema).map((type) => {
    if (type === 'object') return objectType(schema, context);
    if (type === 'array') return listType(schema, context);
    return (type === 'string' && text) || (PRIMITIVES.get(type) ?? 'unknown');
  });
  return members.length > 0 ? unionOf([members]) : [text ?? 'unknown'];
}

/** The values that a discriminator's mapping gives a member, unless the member states its own. */
function tagType({ discriminator }: JsonSchema, option: JsonSchema, schemas: Schemas): Union {
  const { propertyName, mapping } = asSchema(discriminator);
  const name = schemas.nameIn(option);
  if (typeof propertyName !== 'string' || name === undefined) return UNKNOWN;
  const stated = schemas.at(schemas.partsOf(option), [propertyName]);
  if (stated && schemas.partsOf(stated).some(valuesOf)) return UNKNOWN;
  const tags = Object.entries(mapping ?? {})
    .filter(([, target]) => target === option.$ref || target === name)
    .map(([tag]) => literal(tag));
  return tags.length > 0 ? [`{ ${memberName(propertyName)}: ${textOf(tags)} }`] : UNKNOWN;
}

/** The TypeScript type of a schema's values, as the caller of a client has them. */
export function typeOf(schema: JsonSchema, context: TypeContext, via?: 'join' | 'union'): Union {
  const { schemas } = context;
  const name = schemas.nameIn(schema);
  const joined = [
    name === undefined ? UNKNOWN : context.refer(name, via),
    ...listOf(schema.allOf).map((part) => typeOf(part, context, via && 'join')),
    ...unionsOf(schema).map((options) =>
      unionOf(
        options.map((option) =>
          intersect([typeOf(option, context, via && 'union'), tagType(schema, option, schemas)]),
        ),
      ),
    ),
  ].filter(([first]) => first !== 'unknown');
  const own = ownType(schema, context);
  const isBroad = own.length > 0 && own.every((member) => BROAD.has(member));
  return intersect(isBroad && joined.length > 0 ? joined : [...joined, own]);
}
