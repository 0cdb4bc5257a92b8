import type { AnyMeta, Failure, OtherStatus, Result } from '../client/runtime/types.js';
import type { ValidationDetail } from '../errors/validation-details.js';
import type { Paginated } from '../response/output.js';
import type { PageMeta } from '../response/page-meta.js';
import type { OutputOf, SchemaLike } from '../schema/types.js';
import type { Declarations, InputOf } from './input-types.js';

/** The classes do not show their codes to the compiler, so any of these is allowed for. */
export type BuiltInCode =
  | 'BAD_REQUEST'
  | 'CONFLICT'
  | 'CONTENT_TOO_LARGE'
  | 'DATABASE_ERROR'
  | 'DUPLICATE_ENTRY'
  | 'EXTERNAL_SERVICE_ERROR'
  | 'FILE_TOO_BIG'
  | 'FORBIDDEN'
  | 'HANDLER_TIMEOUT'
  | 'INTERNAL_ERROR'
  | 'INVALID_CREDENTIALS'
  | 'INVALID_FILE_TYPE'
  | 'METHOD_NOT_ALLOWED'
  | 'NOT_FOUND'
  | 'NOT_IMPLEMENTED'
  | 'PAYMENT_REQUIRED'
  | 'SERVICE_UNAVAILABLE'
  | 'TOKEN_EXPIRED'
  | 'TOO_MANY_REQUESTS'
  | 'UNSUPPORTED_MEDIA_TYPE'
  | 'USER_UNAUTHORIZED';

/** What a handler gives, or under a codec what that is encoded to. */
type Encoded<Schema extends SchemaLike> = [OutputOf<Schema>] extends [InputOf<Schema>]
  ? OutputOf<Schema>
  : InputOf<Schema>;

/** JSON has no `undefined`, so an absent value arrives as null. */
type InJson<Value> = Value extends void ? null : Value;

type Arriving<Value> = [Value] extends [void]
  ? undefined
  : [Value] extends [Blob]
    ? Blob
    : InJson<Value>;

type BodyOf<Declared> =
  Declared extends Paginated<infer Item>
    ? Encoded<Item>[]
    : Declared extends SchemaLike
      ? Arriving<Encoded<Declared>>
      : never;

/** A route's `response`, by status. */
type Table<R> = R extends { response: infer Declared }
  ? Declared extends SchemaLike | Paginated
    ? { 200: Declared }
    : Declared
  : Record<never, never>;

type SuccessStatus<Status> = `${Status & number}` extends `2${string}` ? Status : never;
type Successes<Declared> = {
  [Status in keyof Declared]: Status extends SuccessStatus<Status> ? Declared[Status] : never;
}[keyof Declared];
type FailureStatus<Declared> = {
  [Status in keyof Declared]: Status extends SuccessStatus<Status> ? never : Status;
}[keyof Declared];

type EventOf<Events> = Events extends SchemaLike
  ? InJson<Encoded<Events>>
  : {
      [Name in keyof Events]: { event: Name; data: EventOf<Events[Name]>; id: string | undefined };
    }[keyof Events];

type DataOf<R> = R extends { events: infer Events }
  ? AsyncIterable<EventOf<Events>>
  : R extends { response: unknown }
    ? BodyOf<Successes<Table<R>>>
    : R extends { status: 204 | 205 }
      ? undefined
      : unknown;

type MetaOf<Declared> = [Declared] extends [never]
  ? AnyMeta
  : Declared extends Paginated
    ? PageMeta
    : AnyMeta;

type Coded<Listed> = Listed extends new (...args: never[]) => infer Instance
  ? Coded<Instance>
  : Listed extends { errorCode: infer Code; data: infer Data }
    ? string extends Code
      ? never
      : Failure<number, Code, unknown extends Data ? unknown : InJson<Data>>
    : never;

type Uncoded<Declared, Status extends keyof Declared = FailureStatus<Declared>> = [Status] extends [
  never,
]
  ? Failure
  : | { [One in Status]: Failure<One, undefined, BodyOf<Declared[One]>> }[Status]
    | Failure<OtherStatus<Status>>;

type ErrorsOf<Declared> = Declared extends { errors: readonly (infer Listed)[] }
  ? Coded<Listed>
  : never;

export type CallResult<R> = Result<
  DataOf<R>,
  | ErrorsOf<Declarations<R>>
  | Failure<number, 'SCHEMA_VALIDATION_ERROR', ValidationDetail[]>
  | Failure<number, BuiltInCode>
  | Uncoded<Table<R>>,
  MetaOf<Successes<Table<R>>>
>;
