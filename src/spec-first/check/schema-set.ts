import type { ValidateFunction } from 'ajv';
import { findShape } from '../../schema/inspect-shape.js';
import type { Checked, JsonSchema, Schema, Side } from '../../schema/types.js';
import { once } from '../../startup/once.js';
import { createAjv, toIssues, type Circumstances } from './ajv.js';
import { Dialect, forAjv } from './dialect.js';
import { isBarred, prune } from './prune.js';
import { checkChildrenOnce } from './recursion.js';

export interface SchemaOptions {
  optional?: boolean;
  /** Whether its binary fields arrive as files. */
  upload?: boolean;
  /** A result is then only stripped. */
  unchecked?: boolean;
}

/**
 * Makes the chain's `Schema`s from JSON Schemas that share definitions. Nothing is compiled before
 * its first request, so mounting a large description stays quick.
 */
export class SchemaSet {
  readonly #ajv = once(createAjv);
  readonly #dialects: Record<Side, () => Dialect>;
  readonly #added = new Set<string>();

  constructor(readonly definitions: Record<string, JsonSchema>) {
    this.#dialects = {
      request: once(() => new Dialect(definitions, 'request')),
      response: once(() => new Dialect(definitions, 'response')),
    };
  }

  /** A schema serves one side: `parse` a request's, and `encode` a response's. */
  schema(
    written: JsonSchema,
    side: Side,
    { optional = false, upload = false, unchecked = false }: SchemaOptions = {},
  ): Schema {
    const applied = once(() => this.#dialects[side]().apply(written));
    const shape = once(() => this.#dialects[side]().shapeOf(applied()));
    const validator = once(() => this.#compile(applied(), side));
    const prunes = once(
      () =>
        side === 'response' ||
        findShape(shape(), (field) => isBarred(field, side) || 'default' in field.rules) !==
          undefined,
    );

    function check(given: unknown): Checked {
      if (given === undefined && optional) return { value: given };
      const value = prunes() ? prune(shape(), given, side) : given;
      if (unchecked) return { value };
      const validate = validator();
      if (validate.call({ upload } satisfies Circumstances, value)) return { value };
      const issues = toIssues(validate.errors!);
      validate.errors = null;
      return { issues };
    }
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

  #compile(schema: JsonSchema, side: Side): ValidateFunction {
    const needed: string[] = [];
    const keyFor = (name: string): string => {
      const key = `/${side}/${name}`;
      if (!this.#added.has(key)) needed.push(name);
      this.#added.add(key);
      return key;
    };
    const root = forAjv(schema, keyFor);
    const dialect = this.#dialects[side]();
    for (const name of needed) {
      const schema = forAjv(dialect.definition(name), keyFor);
      const key = `/${side}/${name}`;
      this.#ajv().addSchema(dialect.isRecursive(name) ? checkChildrenOnce(schema) : schema, key);
    }
    return this.#ajv().compile(root);
  }
}
