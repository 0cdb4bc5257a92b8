import { convertJson } from '../../schema/convert.js';
import { findShape } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import type { Checked, JsonSchema, Schema, Side } from '../../schema/types.js';
import { once } from '../../startup/once.js';
import { Dialect } from './dialect.js';
import { isBarred, pruner } from './prune.js';
import { Validators, type Validator } from './validators.js';
import { withIntegers } from './wire.js';

const ANYTHING: JsonSchema = {};

export interface SchemaOptions {
  optional?: boolean;
  /** Whether its binary fields arrive as files. */
  upload?: boolean;
  /** A result is then only stripped. */
  unchecked?: boolean;
  /** With `false`, a request's defaults are not filled in. */
  defaults?: boolean;
}

/**
 * Makes the chain's `Schema`s from JSON Schemas that share definitions. Nothing is compiled before
 * its first request, so mounting a large description stays quick.
 */
export class SchemaSet {
  readonly #sides: Record<Side, () => { dialect: Dialect; validators: Validators }>;
  readonly #ofShapes = new Map<Shape, Validator>();
  readonly #defaults = new Map<Shape, unknown>();

  /** With `bigints`, an `int64` is a bigint in a request, and may be one in a result. */
  constructor(
    readonly definitions: Record<string, JsonSchema>,
    private readonly bigints = false,
  ) {
    const side = (name: Side): (() => { dialect: Dialect; validators: Validators }) =>
      once(() => {
        const dialect = new Dialect(definitions, name, bigints);
        return { dialect, validators: new Validators(dialect) };
      });
    this.#sides = { request: side('request'), response: side('response') };
  }

  /** A schema serves one side: `parse` a request's, and `encode` a response's. */
  schema(written: JsonSchema, side: Side, options: SchemaOptions = {}): Schema {
    const { optional = false, upload = false } = options;
    const applied = once(() => this.#sides[side]().dialect.apply(written));
    const shape = once(() => this.#sides[side]().dialect.shapeOf(applied()));
    const validator = once(() => this.#sides[side]().validators.of(applied(), upload));
    const steps = once(() =>
      side === 'request'
        ? this.#requestCheck(shape(), validator(), options)
        : this.#resultCheck(shape(), options.unchecked ? undefined : validator()),
    );
    const check = (value: unknown): Checked =>
      value === undefined && optional ? { value } : steps()(value);
    const describe: Schema['describe'] = () => ({ schema: written, definitions: this.definitions });
    return {
      parse: check,
      encode: check,
      describe,
      shape,
      outline: shape,
      optional,
      encodes: false,
      oneWay: false,
    };
  }

  /** Checks a value as it is, with nothing stripped from it or filled in. */
  validator(written: JsonSchema, side: Side): Validator {
    const { dialect, validators } = this.#sides[side]();
    return validators.of(dialect.apply(written));
  }

  /** The same for any shape under that of one of this side's schemas. */
  takes(shape: Shape, side: Side, value: unknown): boolean {
    if (!this.#ofShapes.has(shape))
      this.#ofShapes.set(shape, this.#sides[side]().validators.of({ allOf: shape.sources }));
    return this.#ofShapes.get(shape)!(value) === undefined;
  }

  /** The shape of a result that is all of these, each of which lies under one of a result's schemas. */
  joined(parts: readonly JsonSchema[]): Shape {
    return this.#sides.response().dialect.shapeOf(parts.length > 0 ? { allOf: parts } : ANYTHING);
  }

  /** Defaults come last: they must not change the verdict on what was sent. */
  #requestCheck(
    shape: Shape,
    validate: Validator,
    { defaults = true }: SchemaOptions,
  ): (value: unknown) => Checked {
    const pruning = { side: 'request', bigints: this.bigints } as const;
    const drop = findShape(shape, (field) => isBarred(field, 'request')) && pruner(pruning);
    const fills = defaults && findShape(shape, ({ rules }) => 'default' in rules);
    const fill = fills && pruner({ ...pruning, defaultOf: (field) => this.#defaultOf(field) });
    return (given) => {
      const value = drop ? drop(shape, given) : given;
      const issues = validate(value);
      return issues ? { issues } : { value: fill ? fill(shape, value) : value };
    };
  }

  #resultCheck(shape: Shape, validate: Validator | undefined): (value: unknown) => Checked {
    const strip = pruner({ side: 'response', bigints: this.bigints });
    return (given) => {
      const value = strip(shape, given);
      const issues = validate?.(value);
      return issues ? { issues } : { value: this.bigints ? withIntegers(value) : value };
    };
  }

  /** Files do give defaults that their own schemas refuse. */
  #defaultOf(field: Shape): unknown {
    if (!this.#defaults.has(field)) {
      const value = convertJson(field, field.rules.default);
      this.#defaults.set(field, this.takes(field, 'request', value) ? value : undefined);
    }
    return this.#defaults.get(field);
  }
}
