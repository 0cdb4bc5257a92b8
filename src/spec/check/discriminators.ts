import { COMPONENT_PREFIX } from '../../schema/hoist.js';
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
}

function nameOf(schema: unknown): string | undefined {
  return isObject(schema) && typeof schema.$ref === 'string'
    ? schema.$ref.slice(COMPONENT_PREFIX.length)
    : undefined;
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

function parentsOf(schema: JsonSchema | undefined): string[] {
  return Array.isArray(schema?.allOf) ? schema.allOf.flatMap((part) => nameOf(part) ?? []) : [];
}

/** The values that a subtype allows its tag by itself, if it says. */
function ownTags(schema: JsonSchema | undefined, property: string): unknown[] | undefined {
  for (const part of [
    schema,
    ...(Array.isArray(schema?.allOf) ? schema.allOf : []),
  ] as JsonSchema[]) {
    const tag = part?.properties?.[property];
    if (tag?.const !== undefined) return [tag.const];
    if (Array.isArray(tag?.enum)) return tag.enum;
  }
  return undefined;
}

/** Spells out what each `discriminator` means, in keywords that validators know. */
export class Discriminators {
  readonly #children = new Map<string, string[]>();

  constructor(private readonly definitions: Definitions) {
    for (const [name, schema] of Object.entries(definitions)) {
      for (const parent of parentsOf(schema))
        this.#children.set(parent, [...(this.#children.get(parent) ?? []), name]);
    }
  }

  /** A subtype extends its parent's own fields, and not the choice that leads back to itself. */
  inherit(schema: JsonSchema, name: string): JsonSchema {
    if (!Array.isArray(schema.allOf)) return schema;
    const allOf = schema.allOf.map((part: JsonSchema) => {
      const parentName = nameOf(part) ?? '';
      const parent = this.definitions[parentName];
      const options = parent?.oneOf ?? parent?.anyOf;
      const isOption = !Array.isArray(options) || options.some((option) => nameOf(option) === name);
      return discriminatorOf(parent) && isOption ? { ...part, $ref: part.$ref + BASE } : part;
    });
    return { ...schema, allOf };
  }

  /** `name` is given for a definition, whose subtypes may be those that extend it. */
  expand(schema: JsonSchema, name?: string): JsonSchema {
    const discriminator = discriminatorOf(schema);
    if (!discriminator) return schema;
    const { propertyName: property, mapping = {} } = discriminator;
    const listed = (schema.oneOf ?? schema.anyOf) as JsonSchema[] | undefined;
    const subtypes =
      listed ?? this.#descendants(name).map((child) => ({ $ref: COMPONENT_PREFIX + child }));
    const tagged = subtypes.map((option) => {
      const target = nameOf(option);
      const mapped = Object.keys(mapping).filter((tag) => mapping[tag] === option.$ref);
      const own = ownTags(target === undefined ? option : this.definitions[target], property);
      return { option, own, tags: mapped.length > 0 ? mapped : undefined, target };
    });
    // An enum that several subtypes share lists all the tags, and so tells none apart.
    const claimed = tagged.flatMap(({ own }) => own ?? []);
    const distinct = new Set(claimed).size === claimed.length;
    const choices = tagged.map(({ option, own, tags, target }) => ({
      option,
      tags: tags ?? (distinct ? own : undefined) ?? (target === undefined ? [] : [target]),
    }));
    if (choices.length === 0 || choices.some(({ tags }) => tags.length === 0)) return schema;

    const options: JsonSchema[] = choices.map(({ option, tags }) => ({
      properties: { [property]: { enum: tags } },
      required: [property],
      allOf: [option],
    }));
    // A parent that lists no options is a valid value itself.
    return {
      ...withoutChoice(schema),
      [TAG]: property,
      anyOf: listed ? options : [...options, {}],
    };
  }

  #descendants(name: string | undefined): string[] {
    const found = new Set(this.#children.get(name ?? ''));
    for (const child of found) this.#children.get(child)?.forEach((next) => found.add(next));
    return [...found];
  }
}

/** For Ajv: only the option that the tag names is tried, so only its faults are reported. */
export function dispatchOnTag({ [TAG]: property, anyOf, ...rest }: JsonSchema): JsonSchema {
  const options = (anyOf as JsonSchema[]).filter(({ properties }) => properties);
  const tags = options.flatMap(({ properties }) => properties![property as string]!.enum);
  const branches = options.map(({ allOf, ...test }) => ({
    if: { type: 'object', ...test },
    then: { allOf },
  }));
  const isClosed = options.length === (anyOf as JsonSchema[]).length;
  const known = {
    type: 'object',
    required: [property],
    properties: { [property as string]: { enum: tags } },
  };
  return {
    ...rest,
    allOf: [
      ...((rest.allOf as JsonSchema[] | undefined) ?? []),
      ...(isClosed ? [known] : []),
      ...branches,
    ],
  };
}
