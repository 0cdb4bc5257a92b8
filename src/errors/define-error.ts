import type { ApiErrorResponse } from '../response/api-error-response.js';
import { encodeOrThrow } from '../response/check-result.js';
import { outputSchema } from '../response/output-schema.js';
import type { Frozen } from '../schema/frozen.js';
import type { OutputOf, Schema, SchemaLike } from '../schema/types.js';
import { checkKeys, checkOption } from '../startup/check-options.js';
import { ApiError, type ApiErrorOptions } from './api-error.js';

const DATA_SCHEMA = Symbol.for('expressive-kit.dataSchema');

export interface ErrorDeclaration<Code extends string = string, Data = SchemaLike | undefined> {
  status: number;
  /** What clients tell the error by: `'OUT_OF_STOCK'`. */
  code: Code;
  message: string;
  /** The schema of what the client gets as `errors`. */
  data?: Data;
}

export interface DefinedErrorOptions extends ApiErrorOptions {
  /** In place of the declared one. */
  message?: string;
}

export interface DefinedError<Code extends string, Data> extends ApiError {
  readonly errorCode: Code;
  data: Data;
}

/** What `defineError` makes. */
export interface ErrorClass<Code extends string, Data> {
  new (
    ...given: undefined extends Data
      ? [data?: Frozen<Data>, options?: DefinedErrorOptions]
      : [data: Frozen<Data>, options?: DefinedErrorOptions]
  ): DefinedError<Code, Data>;
  readonly prototype: DefinedError<Code, Data>;
}

export function dataSchemaOf(error: ApiError): Schema | undefined {
  return Reflect.get(error, DATA_SCHEMA) as Schema | undefined;
}

/**
 * Gives `use` the error with its data as it may cross the wire, or else tells `refuse` why not. It
 * does so at once, unless the schema is async.
 */
export function withCheckedData(
  error: ApiError,
  use: (checked: ApiError) => void,
  refuse: (fault: Error) => void,
): void {
  const schema = dataSchemaOf(error);
  if (!schema) return use(error);
  const { message, httpStatusCode, errorCode, headers } = error;
  const proceed = (data: unknown): void =>
    use(new ApiError(message, httpStatusCode, errorCode, { headers }).setData(data));
  let checked: unknown;
  try {
    checked = encodeOrThrow(schema, error.data, { label: `the error ${errorCode}` }, 'data');
  } catch (fault) {
    return refuse(fault as Error);
  }
  if (checked instanceof Promise) checked.then(proceed, refuse);
  else proceed(checked);
}

/**
 * Makes an error class whose data is typed, checked, stripped and documented.
 *
 * @example
 * const OutOfStock = defineError({ status: 409, code: 'OUT_OF_STOCK', message: 'Too few copies', data: z.object({ left: z.int() }) });
 * throw new OutOfStock({ left: 2 });
 */
export function defineError<
  const Code extends string,
  Data extends SchemaLike | undefined = undefined,
>(
  declaration: ErrorDeclaration<Code, Data>,
): ErrorClass<Code, Data extends SchemaLike ? OutputOf<Data> : undefined> {
  checkKeys(declaration, ['status', 'code', 'message', 'data'], 'defineError()');
  const { status, code, message, data } = declaration;
  checkOption(typeof code === 'string' && code !== '', 'defineError()', 'code', 'text');
  const where = `defineError() for ${code}`;
  const isFailure = Number.isInteger(status) && status >= 300 && status <= 599;
  checkOption(isFailure, where, 'status', 'from 300 to 599');
  checkOption(typeof message === 'string', where, 'message', 'text');
  const schema = data === undefined ? undefined : outputSchema(data, where, 'data');

  class Defined extends ApiError {
    constructor(given?: unknown, options: DefinedErrorOptions = {}) {
      super(options.message ?? message, status, code, options);
      if (schema) this.data = given;
    }

    /** For error middleware that sends the error itself. Data that is not checked at once is left out. */
    override toJSON(): ApiErrorResponse {
      let json = new ApiError(this.message, status, code).toJSON();
      if (schema)
        withCheckedData(
          this,
          (checked) => (json = checked.toJSON()),
          () => {},
        );
      return json;
    }
  }
  const name = code
    .toLowerCase()
    .replace(/(?:^|[^a-z\d]+)([a-z\d])/g, (_all, first: string) => first.toUpperCase());
  Object.defineProperty(Defined, 'name', { value: name });
  Object.defineProperty(Defined.prototype, DATA_SCHEMA, { value: schema });
  return Defined as never;
}
