import { COMPONENT_PREFIX, nameIn } from '../../schema/hoist.js';
import { alternativesOf } from '../../schema/inspect-shape.js';
import { mapSchema } from '../../schema/map-schema.js';
import { createShaper, type Shape } from '../../schema/shape.js';
import { NATIVE, type JsonSchema, type Side } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { isInt64 } from './bigints.js';
import { BASE, Discriminators, withoutChoice } from './discriminators.js';
import { isBarred } from './prune.js';

/** A shape reads one union in each schema. */
function separateUnions(node: JsonSchema): JsonSchema {
  if (!node.oneOf || !node.anyOf) return node;
  const { anyOf, allOf = [], ...rest } = node;
  return { ...rest, allOf: [...(allOf as JsonSchema[]), { anyOf }] };
}

/** OpenAPI's schemas as they apply on one side, in plain JSON Schema. Each is made on first use. */
export class Dialect {
  readonly shapeOf: (schema: JsonSchema) => Shape;
  readonly #writtenShapeOf: (schema: JsonSchema) => Shape;
  readonly #discriminators: Discriminators;
  readonly #made = new Map<string, JsonSchema>();
  readonly #bases = new Map<string, JsonSchema>();
  /** Definitions that stand for another, less some of its required fields. */
  readonly #relaxed = new Map<string, { of: string; excused: string[] }>();

  constructor(
    readonly written: Readonly<Record<string, JsonSchema>>,
    readonly side: Side,
    readonly bigints: boolean,
  ) {
    this.#writtenShapeOf = createShaper((ref) => this.#asWritten(nameIn(ref)));
    this.shapeOf = createShaper((ref) => this.definition(nameIn(ref)));
    this.#discriminators = new Discriminators(written, (schema, field) =>
      this.#bars(this.#writtenShapeOf(schema), field),
    );
  }

  definition(name: string): JsonSchema {
    let made = this.#made.get(name);
    if (made === undefined) {
      const relaxed = this.#relaxed.get(name);
      const own = Object.hasOwn(this.written, name) ? name : name.slice(0, -BASE.length);
      made = relaxed
        ? this.#relax(this.definition(relaxed.of), relaxed.excused)
        : this.apply(this.#asWritten(name), own);
      this.#made.set(name, made);
    }
    return made;
  }

  apply(schema: JsonSchema, name?: string): JsonSchema {
    if (!isObject(schema)) return schema;
    const tags = this.#discriminators;
    const root =
      name === undefined ? schema : tags.expand(separateUnions(tags.inherit(schema, name)), name);
    return mapSchema(root, (node) => {
      // So that one that would be rounded is refused, as for any integer.
      if (node.type === 'number' && isInt64(node)) node.type = 'integer';
      if (this.bigints && this.side === 'request' && isInt64(node)) node[NATIVE] = 'bigint';
      return tags.expand(this.#excuseBarred(separateUnions(node)));
    });
  }

  #asWritten(name: string): JsonSchema {
    if (Object.hasOwn(this.written, name)) return this.written[name]!;
    const relaxed = this.#relaxed.get(name);
    if (relaxed) return this.#asWritten(relaxed.of);
    if (!this.#bases.has(name))
      this.#bases.set(name, withoutChoice(this.written[name.slice(0, -BASE.length)]!));
    return this.#bases.get(name)!;
  }

  #bars(shape: Shape, name: string): boolean {
    return alternativesOf(shape).some(({ properties }) => {
      const field = properties?.get(name);
      return field !== undefined && isBarred(field, this.side);
    });
  }

  /** A field that may not be sent on this side cannot be required on it, by any part of a schema. */
  #excuseBarred(node: JsonSchema): JsonSchema {
    if (!node.required && !node.allOf && !(node.$ref && node.properties)) return node;
    const shape = this.#writtenShapeOf({ type: 'object', ...withoutChoice(node) });
    const required = new Set(alternativesOf(shape).flatMap((option) => [...option.required]));
    const excused = [...required].filter((name) => this.#bars(shape, name));
    return excused.length > 0 ? this.#relax(node, excused) : node;
  }

  #relax(node: JsonSchema, excused: string[]): JsonSchema {
    if (!isObject(node)) return node;
    const { required, allOf, $ref } = node;
    const copy = { ...node };
    if (required) copy.required = required.filter((name) => !excused.includes(name));
    if (Array.isArray(allOf)) copy.allOf = allOf.map((part) => this.#relax(part, excused));
    if ($ref === undefined) return copy;
    // A definition excuses by itself what it bars by itself.
    const target = this.#writtenShapeOf({ $ref, type: 'object' });
    const insists = (name: string): boolean =>
      target.required.has(name) && !this.#bars(target, name);
    if (!excused.some(insists)) return copy;
    const name = `${nameIn($ref)}~${Buffer.from(JSON.stringify(excused)).toString('hex')}`;
    this.#relaxed.set(name, { of: nameIn($ref), excused });
    return { ...copy, $ref: COMPONENT_PREFIX + name };
  }
}
