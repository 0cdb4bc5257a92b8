import { isDeepStrictEqual } from 'node:util';
import type { Log } from '../context/log.js';
import type { SchemaInput } from '../openapi/types.js';
import { COMPONENT_PREFIX, componentName, hoist, referenceTo } from '../schema/hoist.js';
import { mapSchema, mapValues } from '../schema/map-schema.js';
import { isSchemaLike, toSchema } from '../schema/to-schema.js';
import {
  NATIVE,
  NATIVE_TYPE,
  type Described,
  type JsonSchema,
  type Side,
} from '../schema/types.js';
import { fromGlobalRegistry } from '../schema/zod4.js';
import { StartupError } from '../startup/startup-error.js';

interface Entry {
  /** As its library gave it, for telling whether two are the same. */
  source: JsonSchema;
  published: JsonSchema;
  /** The components that it refers to. */
  needs: Set<string>;
  where: string;
}

interface Use {
  /** The published `{ $ref }`, which gets its final name last. */
  node: JsonSchema;
  name: string;
  side: Side;
  where: string;
}

type Definitions = Described['definitions'];

const SIDES = ['response', 'request'] as const;

/** Changes what a validator's library has made of it. A JSON Schema is never changed. */
type Present = (described: Described, side: Side) => Described;

/**
 * Collects a document's named schemas. One that is the same in requests and responses is one
 * component; otherwise the response keeps the name, and the request's gets `Input` after it.
 */
export class Components {
  readonly #entries: Record<Side, Map<string, Entry>> = { request: new Map(), response: new Map() };
  readonly #uses: Use[] = [];
  readonly #discriminated: JsonSchema[] = [];
  readonly #shared: { node: JsonSchema; name: string; schema: JsonSchema }[] = [];
  /** The names that were looked up, and not brought along by a schema in use. */
  readonly #resolved = new Set<string>();
  readonly #given: ReadonlyMap<string, SchemaInput>;
  readonly #log: Log | undefined;
  readonly #present: Present;

  /** `given` is what `withSchemas` was told. */
  constructor(
    given: Record<string, SchemaInput>,
    log: Log | undefined,
    present: Present = (same) => same,
  ) {
    this.#given = new Map(
      Object.entries(given).map(([name, schema]) => [componentName(name), schema]),
    );
    this.#log = log;
    this.#present = present;
  }

  /** A schema as the document shows it. The named ones in it become components. */
  use(described: Described, side: Side, where: string): JsonSchema {
    const { schema, definitions } = this.#present(described, side);
    return this.#publish(schema, definitions, side, where, new Set());
  }

  /** The same for what a user wrote: a JSON Schema, a validator, or the one inside the other. */
  adopt(written: unknown, side: Side, where: string): JsonSchema {
    const { schema, definitions } = this.#describe(written, side, where);
    return this.#publish(schema, definitions, side, where, new Set());
  }

  /** A reference to a schema of the toolkit's own, which yields its name to a user's. */
  share(name: string, schema: JsonSchema): JsonSchema {
    let entry = this.#shared.find(
      (other) => other.name === name && isDeepStrictEqual(other.schema, schema),
    );
    if (!entry) this.#shared.push((entry = { node: referenceTo(name), name, schema }));
    return entry.node;
  }

  /** Gives every reference its final name, and returns `components.schemas`. */
  finish(): Record<string, JsonSchema> {
    this.#resolveUses(0);
    for (const [name, given] of this.#given) {
      const resolved = this.#uses.length;
      const oneWay = isSchemaLike(given) && toSchema(given, 'withSchemas()', name).oneWay;
      const side =
        SIDES.find((used) => this.#entries[used].has(name)) ?? (oneWay ? 'request' : 'response');
      this.#resolve(name, side, 'withSchemas()');
      this.#resolveUses(resolved);
    }

    const { request, response } = this.#entries;
    const taken = new Set([...request.keys(), ...response.keys()]);
    const freeName = (wanted: string): string => {
      let name = wanted;
      for (let suffix = 2; taken.has(name); suffix++) name = `${wanted}${suffix}`;
      taken.add(name);
      return name;
    };
    const inputNames = new Map(
      [...this.#differing()].sort().map((name) => [name, freeName(`${name}Input`)]),
    );
    this.#renameInputs(inputNames);

    const schemas = new Map<string, JsonSchema>();
    for (const [name, { published }] of request)
      schemas.set(inputNames.get(name) ?? name, published);
    for (const [name, { published }] of response) schemas.set(name, published);
    for (const { node, name, schema } of this.#shared) {
      const own = freeName(name);
      node.$ref = COMPONENT_PREFIX + own;
      schemas.set(own, schema);
    }
    return Object.fromEntries([...schemas].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  #renameInputs(names: ReadonlyMap<string, string>): void {
    const rename = (ref: string): string =>
      ref.replace(/(?<=^#\/components\/schemas\/)[^/]+/, (name) => names.get(name) ?? name);
    for (const { node, side } of this.#uses) if (side === 'request') node.$ref = rename(node.$ref!);
    for (const node of this.#discriminated) {
      const { mapping, ...rest } = node.discriminator as { mapping?: Record<string, string> };
      if (mapping) node.discriminator = { ...rest, mapping: mapValues(mapping, rename) };
    }
  }

  #describe(written: unknown, side: Side, where: string, rootName?: string): Described {
    if (isSchemaLike(written)) {
      const schema = toSchema(written, where, rootName ?? 'a schema');
      return this.#present(schema.describe(side, rootName), side);
    }
    const nested: Definitions = {};
    const json = mapSchema(
      written as JsonSchema,
      (node) => node,
      (node) => {
        if (!isSchemaLike(node)) return undefined;
        const described = this.#describe(node, side, where);
        Object.assign(nested, described.definitions);
        return described.schema;
      },
    );
    const { schema, definitions } = hoist(json, { rootName, keepNames: true });
    return { schema, definitions: { ...nested, ...definitions } };
  }

  #publish(
    schema: JsonSchema,
    definitions: Definitions,
    side: Side,
    where: string,
    needs: Set<string>,
  ): JsonSchema {
    return mapSchema(schema, ({ [NATIVE]: native, ...node }) => {
      if (native === 'date' || native === 'bigint') node[NATIVE_TYPE] = native;
      if (node.discriminator && side === 'request') this.#discriminated.push(node);
      if (typeof node.$ref !== 'string' || !node.$ref.startsWith(COMPONENT_PREFIX)) return node;
      const name = node.$ref.slice(COMPONENT_PREFIX.length).split('/')[0]!;
      needs.add(name);
      this.#uses.push({ node, name, side, where });
      if (Object.hasOwn(definitions, name))
        this.#define(name, definitions[name]!, definitions, side, where);
      return node;
    });
  }

  #define(
    name: string,
    source: JsonSchema,
    definitions: Definitions,
    side: Side,
    where: string,
  ): void {
    const known = this.#entries[side].get(name);
    if (known) {
      if (isDeepStrictEqual(known.source, source)) return;
      const problem = `the name "${name}" belongs to another schema, used by ${known.where}. Give one of them another id.`;
      throw new StartupError('SCHEMA_ID_CONFLICT', where, problem);
    }
    const entry: Entry = { source, published: {}, needs: new Set(), where };
    this.#entries[side].set(name, entry);
    entry.published = this.#publish(source, definitions, side, where, entry.needs);
  }

  /** Hand-written references wait until now, so that the routes' own schemas come first. */
  #resolveUses(from: number): void {
    for (let at = from; at < this.#uses.length; at++) {
      const { name, side, where } = this.#uses[at]!;
      if (!this.#entries[side].has(name)) this.#resolve(name, side, where);
    }
  }

  #resolve(name: string, side: Side, where: string): void {
    const given = this.#given.get(name);
    const registered = fromGlobalRegistry(name);
    const known = !this.#resolved.has(name) && SIDES.some((used) => this.#entries[used].has(name));
    // JSON made from the registry must not clash with the very schema that it was made from.
    const isCopy = known && registered !== undefined && !isSchemaLike(given);
    if (isCopy && this.#entries[side].has(name)) return;
    if (!isCopy) this.#resolved.add(name);
    const source = isCopy ? registered : (given ?? registered);
    if (source === undefined) {
      this.#log?.warnOnce(
        `${where} refers to the unknown schema "${name}", so the document shows an empty one. Add it with withSchemas().`,
      );
    }
    const { schema, definitions } = this.#describe(source ?? {}, side, where, name);
    const isItself = schema.$ref === COMPONENT_PREFIX + name && Object.hasOwn(definitions, name);
    this.#define(name, isItself ? definitions[name]! : schema, definitions, side, where);
  }

  /** The names whose two sides differ, in themselves or in something that they refer to. */
  #differing(): Set<string> {
    const { request, response } = this.#entries;
    const both = [...request].filter(([name]) => response.has(name));
    const differing = new Set(
      both
        .filter(
          ([name, { published }]) => !isDeepStrictEqual(published, response.get(name)!.published),
        )
        .map(([name]) => name),
    );
    for (const changed of differing) {
      for (const [name, { needs }] of both) if (needs.has(changed)) differing.add(name);
    }
    return differing;
  }
}
