import { COMPONENT_PREFIX, nameIn } from '../../schema/hoist.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';

/** On a union whose options each pin this property to values of their own. */
export const TAG = 'x-expressive-tag';
/** After a definition's name: that schema without the choice among its subtypes. */
export const BASE = '.base';

type Definitions = Readonly<Record<string, JsonSchema>>;

interface Discriminator {
  propertyName: string;
  mapping?: Record<string, string>;
  /** Of OpenAPI 3.2: the option for a value whose tag is missing or names no other. */
  defaultMapping?: string;
}

function nameOf(schema: unknown): string | undefined {
  return isObject(schema) && typeof schema.$ref === 'string' ? nameIn(schema.$ref) : undefined;
}

export function discriminatorOf(schema: JsonSchema | undefined): Discriminator | undefined {
  const given = schema?.discriminator;
  return isObject(given) && typeof given.propertyName === 'string'
    ? (given as unknown as Discriminator)
    : undefined;
}

export function withoutChoice({ discriminator, oneOf, anyOf, ...base }: JsonSchema): JsonSchema {
  return base;
}

export function parentsOf(schema: JsonSchema | undefined): string[] {
  return Array.isArray(schema?.allOf) ? schema.allOf.flatMap((part) => nameOf(part) ?? []) : [];
}

function optionsOf(schema: JsonSchema | undefined): JsonSchema[] | undefined {
  return (schema?.oneOf ?? schema?.anyOf) as JsonSchema[] | undefined;
}

function withParts(schema: JsonSchema | undefined): (JsonSchema | undefined)[] {
  return [schema, ...(Array.isArray(schema?.allOf) ? schema.allOf : [])];
}

/** A mapping's keys are text, though the tag may be a number or a boolean. */
function spellings(tag: string): unknown[] {
  return /^(-?(0|[1-9]\d*)|true|false)$/.test(tag) ? [tag, JSON.parse(tag)] : [tag];
}

/** Spells out what each `discriminator` means, in keywords that validators know. */
export class Discriminators {
  readonly #children = new Map<string, string[]>();

  /** `isBarred` tells whether a field of a schema is never sent on this side. */
  constructor(
    private readonly definitions: Definitions,
    private readonly isBarred: (schema: JsonSchema, field: string) => boolean,
  ) {
    for (const [name, schema] of Object.entries(definitions)) {
      for (const parent of parentsOf(schema))
        (this.#children.get(parent) ?? this.#children.set(parent, []).get(parent)!).push(name);
    }
  }

  /** A subtype extends its parent's own fields, and not the choice that leads back to itself. */
  inherit(schema: JsonSchema, name: string): JsonSchema {
    if (!Array.isArray(schema.allOf)) return schema;
    const allOf = schema.allOf.map((part: JsonSchema) => {
      const parentName = nameOf(part) ?? '';
      const parent = this.definitions[parentName];
      const isOption = optionsOf(parent)?.some((option) => nameOf(option) === name);
      return (isOption ?? discriminatorOf(parent)) ? { ...part, $ref: part.$ref + BASE } : part;
    });
    return { ...schema, allOf };
  }

  /** `name` is given for a definition, whose subtypes may be those that extend it. */
  expand(schema: JsonSchema, name?: string): JsonSchema {
    const discriminator = discriminatorOf(schema);
    if (!discriminator) return schema;
    const { propertyName: property, defaultMapping } = discriminator;
    const listed = optionsOf(schema);
    const nulls = listed?.filter((option) => option.type === 'null') ?? [];
    const subtypes =
      listed?.filter((option) => !nulls.includes(option)) ??
      this.#descendants(name).map((child) => ({ $ref: COMPONENT_PREFIX + child }));
    const base = withoutChoice(schema);
    // With no tag to tell them apart, any option will do.
    if ([base, ...subtypes].some((each) => this.isBarred(each, property)))
      return listed ? { ...base, anyOf: listed } : base;
    const tags = this.#tagsOf(subtypes, discriminator, new Set());
    if (tags.length === 0 || tags.some((list) => list.length === 0)) return schema;

    const options: JsonSchema[] = subtypes.map((option, at) => ({
      properties: { [property]: { enum: tags[at] } },
      required: [property],
      allOf: [option],
    }));
    // A parent that lists no options is a valid value itself.
    const fallback = defaultMapping ? [{ allOf: [{ $ref: defaultMapping }] }] : listed ? [] : [{}];
    const choice = { [TAG]: property, anyOf: [...options, ...fallback] };
    return nulls.length > 0 ? { ...base, anyOf: [choice, ...nulls] } : { ...base, ...choice };
  }

  #resolve(schema: JsonSchema | undefined): JsonSchema | undefined {
    const name = nameOf(schema);
    return name === undefined ? schema : this.definitions[name];
  }

  /** The values that a subtype allows its tag by itself, if it says. */
  #ownTags(subtype: JsonSchema, property: string): unknown[] | undefined {
    const fields = withParts(this.#resolve(subtype)).map((part) => part?.properties?.[property]);
    for (const tag of fields.flatMap(withParts).flatMap((part) => [part, this.#resolve(part)])) {
      if (tag?.const !== undefined) return [tag.const];
      if (Array.isArray(tag?.enum)) return tag.enum;
    }
    return undefined;
  }

  /** The tags of each option. One that is a union itself has those of its own options. */
  #tagsOf(options: JsonSchema[], discriminator: Discriminator, above: Set<unknown>): unknown[][] {
    const { propertyName, mapping = {} } = discriminator;
    const own = options.map((option) => this.#ownTags(option, propertyName));
    // An enum that several subtypes share lists all the tags, and so tells none apart.
    const claimed = own.flatMap((tags) => tags ?? []);
    const distinct = new Set(claimed).size === claimed.length;
    return options.map((option, at) => {
      const mapped = Object.keys(mapping).filter((tag) => mapping[tag] === option.$ref);
      if (mapped.length > 0) return mapped.flatMap(spellings);
      if (distinct && own[at]) return own[at];
      const target = this.#resolve(option);
      const inner = discriminatorOf(target) ?? { propertyName };
      const nested = inner.propertyName === propertyName && !above.has(target) && optionsOf(target);
      const joined = { propertyName, mapping: { ...mapping, ...inner.mapping } };
      const below = nested ? this.#tagsOf(nested, joined, new Set([...above, target])).flat() : [];
      return below.length > 0 ? below : [nameOf(option) ?? []].flat();
    });
  }

  #descendants(name: string | undefined): string[] {
    const found = new Set(this.#children.get(name ?? ''));
    for (const child of found) this.#children.get(child)?.forEach((next) => found.add(next));
    return [...found];
  }
}

/** Whether an option under `TAG` is the one for any tag that no other has. */
export function isFallback(option: JsonSchema): boolean {
  return !option.properties;
}

/** For Ajv: only the option that the tag names is tried, so only its faults are reported. */
export function dispatchOnTag({ [TAG]: property, anyOf, ...rest }: JsonSchema): JsonSchema {
  const fallback = (anyOf as JsonSchema[]).find(isFallback);
  const options = (anyOf as JsonSchema[]).filter((option) => option !== fallback);
  const tagged = (tag: JsonSchema): JsonSchema => ({
    type: 'object',
    required: [property as string],
    properties: { [property as string]: tag },
  });
  const tags = options.map(({ properties }) => properties![property as string]!);
  const branches = options.map(({ allOf }, at) => ({ if: tagged(tags[at]!), then: { allOf } }));
  const listed = tags.flatMap((tag) => tag.enum ?? []);
  const known = tagged(tags.every((tag) => tag.enum) ? { enum: listed } : { anyOf: tags });
  const own = (rest.allOf as JsonSchema[] | undefined) ?? [];
  return {
    ...rest,
    allOf: [...own, fallback ? { if: known, else: fallback } : known, ...branches],
  };
}
