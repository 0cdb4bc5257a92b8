import { AS_IS, fits } from '../../schema/fits.js';
import { COMPONENT_PREFIX } from '../../schema/hoist.js';
import { mediaTypesOf } from '../../schema/inspect-shape.js';
import { mapSchema, mapValues } from '../../schema/map-schema.js';
import { createShaper, type Shape } from '../../schema/shape.js';
import type { JsonSchema, Side } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { FILE_KEYWORD, type FileRule } from './ajv.js';
import { BASE, Discriminators, dispatchOnTag, TAG, withoutChoice } from './discriminators.js';
import { isBarred } from './prune.js';

/** OpenAPI's schemas as they apply on one side, in plain JSON Schema. Each is made on first use. */
export class Dialect {
  readonly shapeOf: (schema: JsonSchema) => Shape;
  readonly #writtenShapeOf: (schema: JsonSchema) => Shape;
  readonly #discriminators: Discriminators;
  readonly #made = new Map<string, JsonSchema>();

  constructor(
    private readonly written: Readonly<Record<string, JsonSchema>>,
    private readonly side: Side,
  ) {
    const nameIn = (ref: string): string => ref.slice(COMPONENT_PREFIX.length);
    this.#discriminators = new Discriminators(written);
    this.#writtenShapeOf = createShaper((ref) => written[nameIn(ref)]);
    this.shapeOf = createShaper((ref) => this.definition(nameIn(ref)));
  }

  definition(name: string): JsonSchema {
    let made = this.#made.get(name);
    if (made === undefined) {
      const isBase = !Object.hasOwn(this.written, name);
      const own = isBase ? name.slice(0, -BASE.length) : name;
      const schema = this.written[own]!;
      made = this.apply(isBase ? withoutChoice(schema) : schema, own);
      this.#made.set(name, made);
    }
    return made;
  }

  apply(schema: JsonSchema, name?: string): JsonSchema {
    if (!isObject(schema)) return schema;
    const root =
      name === undefined
        ? schema
        : this.#discriminators.expand(this.#discriminators.inherit(schema, name), name);
    return mapSchema(root, (node) =>
      this.#discriminators.expand(this.#excuseBarred(this.#settleDefaults(node))),
    );
  }

  /** A field that may not be sent on this side cannot be required on it. */
  #excuseBarred(node: JsonSchema): JsonSchema {
    if (!node.required && !node.allOf) return node;
    const parts = Array.isArray(node.allOf) ? (node.allOf as JsonSchema[]) : [];
    const asWritten = parts.map((part) =>
      part.$ref?.endsWith(BASE) ? { $ref: part.$ref.slice(0, -BASE.length) } : part,
    );
    const shape = this.#writtenShapeOf({ ...withoutChoice(node), allOf: asWritten });
    const barred = (name: string): boolean =>
      [shape, ...shape.options].some(({ properties }) => {
        const field = properties?.get(name);
        return field !== undefined && isBarred(field, this.side);
      });
    for (const owner of [node, ...parts]) {
      if (owner.required) owner.required = owner.required.filter((name) => !barred(name));
    }
    return node;
  }

  /** Ajv fills defaults in: wrong for a response, a required or barred field, or a default that does not fit. */
  #settleDefaults(node: JsonSchema): JsonSchema {
    if (!node.properties) return node;
    node.properties = mapValues(node.properties, (field, name) => {
      if (!isObject(field)) return field;
      const { default: _own, ...rest } = field;
      if (
        this.side === 'response' ||
        node.required?.includes(name) ||
        !('default' in field || field.$ref)
      )
        return rest;
      const shape = this.#writtenShapeOf(field);
      const value = shape.rules.default;
      return value !== undefined && !isBarred(shape, this.side) && fits(shape, value, AS_IS)
        ? { ...rest, default: value }
        : rest;
    });
    return node;
  }
}

/** The last step, for Ajv alone: files, tags, and references by the keys that it knows. */
export function forAjv(schema: JsonSchema, keyFor: (name: string) => string): JsonSchema {
  return mapSchema(schema, ({ [FILE_KEYWORD]: _foreign, nullable, ...node }) => {
    if (node.format === 'binary') {
      const types = mediaTypesOf({ rules: node } as Shape).filter(
        (type) => type !== 'application/octet-stream',
      );
      const rule: FileRule = {
        types,
        minBytes: Number(node.minLength ?? 0),
        maxBytes: node.maxLength as number | undefined,
        nullable: [node.type].flat().includes('null'),
      };
      return { [FILE_KEYWORD]: rule };
    }
    if (node.$ref) node.$ref = keyFor(node.$ref.slice(COMPONENT_PREFIX.length));
    return TAG in node ? dispatchOnTag(node) : node;
  });
}
