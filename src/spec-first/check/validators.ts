import type { ErrorObject, ValidateFunction } from 'ajv';
import type { Issue, JsonSchema } from '../../schema/types.js';
import { once } from '../../startup/once.js';
import { createAjv, toIssues } from './ajv.js';
import { bigintKeywords } from './bigints.js';
import type { Dialect } from './dialect.js';
import { fileKeyword } from './files.js';
import { forAjv } from './for-ajv.js';
import { refuseRounded } from './formats.js';
import { comparingKeywords, type Circumstances, type Where } from './keywords.js';
import { referKeyword, type Subschemas } from './refer.js';
import { unevaluatedKeywords } from './unevaluated.js';

/** Gives a value's faults, or nothing if it has none. */
export type Validator = (value: unknown) => Issue[] | undefined;

const NONE: ErrorObject[] = [];

/** The validators of one side of a description. Each schema is compiled when a value first reaches it. */
export class Validators implements Subschemas {
  readonly #definitions = new Map<string, JsonSchema>();
  readonly #compiled = new Map<JsonSchema, ValidateFunction>();
  readonly #ajv = once(() => {
    const ajv = createAjv([
      ...comparingKeywords(),
      ...bigintKeywords(),
      ...unevaluatedKeywords(this),
      fileKeyword(),
      referKeyword(this),
    ]);
    return this.dialect.side === 'request' ? refuseRounded(ajv) : ajv;
  });

  constructor(private readonly dialect: Dialect) {}

  /** For a schema that the dialect has been applied to. `upload` wants a `File` for a binary field. */
  of(schema: JsonSchema, upload = false): Validator {
    const prepared = this.#prepare(schema);
    return (value) => {
      const faults = this.faultsIn(prepared, value, undefined, { upload, depth: 0 });
      return faults.length === 0 ? undefined : toIssues(faults);
    };
  }

  readonly definition = (name: string): JsonSchema => {
    if (!this.#definitions.has(name))
      this.#definitions.set(name, this.#prepare(this.dialect.definition(name)));
    return this.#definitions.get(name)!;
  };

  faultsIn(
    schema: JsonSchema,
    value: unknown,
    where: Where | undefined,
    call: Circumstances,
  ): ErrorObject[] {
    let validate = this.#compiled.get(schema);
    if (!validate) this.#compiled.set(schema, (validate = this.#ajv().compile(schema)));
    if (validate.call(call, value, where)) return NONE;
    const faults = validate.errors!;
    validate.errors = null;
    return faults;
  }

  #prepare(schema: JsonSchema): JsonSchema {
    return forAjv(schema, this.dialect.written, this.dialect.bigints);
  }
}
