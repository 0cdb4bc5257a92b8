import { nameIn } from '../schema/hoist.js';
import { NATIVE_TYPE, type JsonSchema } from '../schema/types.js';

/** One member of a union, as all the schemas that its values must fit. */
export type Variant = readonly JsonSchema[];

/** `true` and `false` are schemas too. */
export function asSchema(given: unknown): JsonSchema {
  if (given === false) return { not: {} };
  return typeof given === 'object' && given !== null ? (given as JsonSchema) : {};
}

export function listOf(schemas: unknown): JsonSchema[] {
  return Array.isArray(schemas) ? schemas.map(asSchema) : [];
}

export function fieldsOf({ properties }: JsonSchema): [string, JsonSchema][] {
  return Object.entries(properties ?? {}).map(([name, field]) => [name, asSchema(field)]);
}

/** The schemas of the fields that an object does not list. */
export function restOf({ additionalProperties, patternProperties }: JsonSchema): JsonSchema[] {
  const all = [...Object.values(patternProperties ?? {}), additionalProperties];
  return listOf(all.filter(Boolean));
}

export function unionsOf({ anyOf, oneOf }: JsonSchema): JsonSchema[][] {
  return [listOf(anyOf), listOf(oneOf)].filter((options) => options.length > 0);
}

export function valuesOf(schema: JsonSchema): unknown[] | undefined {
  if ('const' in schema) return [schema.const];
  return Array.isArray(schema.enum) ? schema.enum : undefined;
}

/** The JSON types that a schema states or implies. With none, any will do. */
export function typesOf(schema: JsonSchema): string[] {
  if (schema.type) return [schema.type].flat();
  if (schema.properties || restOf(schema).length > 0) return ['object'];
  if (schema.items || schema.prefixItems) return ['array'];
  const typeOf = (value: unknown): string =>
    value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
  return [...new Set(valuesOf(schema)?.map(typeOf))];
}

/** What a string stands for, where the document marks it. */
export function nativeOf(schema: JsonSchema): 'date' | 'bigint' | undefined {
  const mark = schema[NATIVE_TYPE];
  const isText = typesOf(schema).includes('string');
  return isText && (mark === 'date' || mark === 'bigint') ? mark : undefined;
}

export function isFile({ format, contentMediaType: type, contentEncoding }: JsonSchema): boolean {
  if (format === 'binary' || contentEncoding === 'binary') return true;
  return typeof type === 'string' && !contentEncoding && !/^text\/|json|xml$/.test(type);
}

/** The first answer that any part of a variant has. */
export function factOf<Fact>(
  variant: Variant,
  read: (part: JsonSchema) => Fact | undefined,
): Fact | undefined {
  return variant.map(read).find((fact) => fact !== undefined);
}

export function mayBe(variant: Variant, type: string): boolean {
  return variant.map(typesOf).every((types) => types.length === 0 || types.includes(type));
}

/** Whether a variant allows a type by name, and not by allowing anything. */
export function is(variant: Variant, type: string): boolean {
  return mayBe(variant, type) && variant.some((part) => typesOf(part).length > 0);
}

function childrenOf(schema: JsonSchema): JsonSchema[] {
  return [
    ...fieldsOf(schema).map(([, field]) => field),
    ...restOf(schema),
    ...listOf([schema.items ?? []].flat()),
    ...listOf(schema.prefixItems),
    ...listOf(schema.allOf),
    ...unionsOf(schema).flat(),
  ];
}

/** The named schemas of a document, and the questions that need references followed. */
export class Schemas {
  readonly named: ReadonlyMap<string, JsonSchema>;

  constructor(definitions: Readonly<Record<string, JsonSchema>>) {
    this.named = new Map(fieldsOf({ properties: definitions }));
  }

  nameIn({ $ref }: JsonSchema): string | undefined {
    const name = typeof $ref === 'string' ? nameIn($ref) : '';
    return this.named.has(name) ? name : undefined;
  }

  /** A schema with all that it refers to or joins by `allOf`. */
  partsOf(schema: JsonSchema): JsonSchema[] {
    const parts = new Set([schema]);
    for (const part of parts) {
      const name = this.nameIn(part);
      if (name !== undefined) parts.add(this.named.get(name)!);
      for (const joined of listOf(part.allOf)) parts.add(joined);
    }
    return [...parts];
  }

  variantsOf(schema: JsonSchema, outer: Variant = []): Variant[] {
    const added = this.partsOf(schema).filter((part) => !outer.includes(part));
    const parts = [...outer, ...added];
    const [options] = added.flatMap(unionsOf);
    return options?.flatMap((option) => this.variantsOf(option, parts)) ?? [parts];
  }

  /** The schema of what a variant's values have at a path, if it says. */
  at(variant: Variant, [name, ...rest]: readonly string[]): JsonSchema | undefined {
    if (name === undefined) return variant[0];
    const found = variant.flatMap(({ properties = {} }) =>
      Object.hasOwn(properties, name) ? [asSchema(properties[name])] : [],
    );
    if (found.length === 0) return undefined;
    return this.at(this.partsOf(found.length > 1 ? { allOf: found } : found[0]!), rest);
  }

  /** Makes a test for whether a schema has, at any depth, one that `matches`. */
  finder(matches: (schema: JsonSchema) => boolean): (schema: JsonSchema) => boolean {
    const users = new Map<string, string[]>();
    const found = new Set<string>();
    const survey = (owner: string, schema: JsonSchema): void => {
      const name = this.nameIn(schema);
      if (matches(schema)) found.add(owner);
      if (name !== undefined) (users.get(name) ?? users.set(name, []).get(name)!).push(owner);
      for (const child of childrenOf(schema)) survey(owner, child);
    };
    for (const [name, schema] of this.named) survey(name, schema);
    for (const name of found) for (const user of users.get(name) ?? []) found.add(user);
    const holds = (schema: JsonSchema): boolean =>
      matches(schema) || found.has(this.nameIn(schema)!) || childrenOf(schema).some(holds);
    return holds;
  }
}
