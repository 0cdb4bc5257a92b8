import type { JsonSchema } from '../schema/types.js';
import type { NestedShape, Shape } from './runtime/plan.js';
import {
  asSchema,
  fieldsOf,
  listOf,
  mayBe,
  nativeOf,
  restOf,
  type Schemas,
  type Variant,
} from './schemas.js';
import { Names } from './source-text.js';
import { tellApart } from './tell-apart.js';

export function isEmpty(shape: Shape): boolean {
  return Array.isArray(shape) && shape.length === 0;
}

function inTurn(steps: Shape[]): Shape {
  const needed = steps.filter((step) => !isEmpty(step));
  return needed.length === 1 ? needed[0]! : needed;
}

/** Whether the shape of one member of a union could be applied to the values of another. */
function overlap(one: Variant, other: Variant): boolean {
  const isNested = (variant: Variant): boolean =>
    mayBe(variant, 'object') || mayBe(variant, 'array');
  return (isNested(one) && isNested(other)) || (mayBe(one, 'string') && mayBe(other, 'string'));
}

/** Finds where the values of schemas have dates and bigints. */
export class Shapes {
  /** The shapes that others refer to. */
  readonly table: Record<string, Shape> = {};
  readonly #schemas: Schemas;
  readonly #holdsNative: (schema: JsonSchema) => boolean;
  readonly #titles: Map<JsonSchema, string>;
  readonly #names = new Names([]);
  readonly #seen = new Map<JsonSchema, { shape?: Shape; name?: string }>();

  constructor(schemas: Schemas) {
    this.#schemas = schemas;
    this.#holdsNative = schemas.finder((schema) => nativeOf(schema) !== undefined);
    this.#titles = new Map([...schemas.named].map(([name, schema]) => [schema, name]));
  }

  of(schema: JsonSchema | undefined): Shape {
    if (!schema || !this.#holdsNative(schema)) return [];
    const variants = this.#schemas.variantsOf(schema);
    const members = variants
      .map((variant) => ({ variant, shape: inTurn(variant.map((part) => this.#shared(part))) }))
      .filter(({ shape }) => !isEmpty(shape))
      .map((member) => ({
        ...member,
        rivals: variants.filter((one) => one !== member.variant && overlap(one, member.variant)),
      }));
    if (members.every(({ rivals }) => rivals.length === 0))
      return inTurn(members.map(({ shape }) => shape));
    return {
      options: members.map(({ variant, rivals, shape }) => [
        tellApart(this.#schemas, variant, rivals),
        shape,
      ]),
    };
  }

  /** A part that has a name, or is met again, goes into the table. That also ends a recursion. */
  #shared(part: JsonSchema): Shape {
    const native = nativeOf(part);
    if (native) return native;
    const { $ref, allOf, anyOf, oneOf, ...own } = part;
    if (!this.#holdsNative(own)) return [];
    const title = this.#titles.get(part);
    const known = this.#seen.get(part);
    const entry = known ?? {};
    if (known || title) entry.name ??= this.#names.take(`#${title ?? 'part'}`);
    if (!known) {
      this.#seen.set(part, entry);
      entry.shape = this.#nested(part);
    }
    if (entry.name && entry.shape) this.table[entry.name] = entry.shape;
    return entry.name ?? entry.shape!;
  }

  #nested(part: JsonSchema): NestedShape {
    const rest = this.of(part.items ? asSchema(part.items) : { anyOf: restOf(part) });
    const fields = [...fieldsOf(part), ...Object.entries(listOf(part.prefixItems))]
      .map(([name, field]) => [name, this.of(field)] as const)
      .filter(([, shape]) => !isEmpty(shape) || !isEmpty(rest));
    return {
      ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
      ...(!isEmpty(rest) && { rest }),
    };
  }
}
