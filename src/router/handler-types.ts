import type { NextFunction, Request, Response } from 'express';
import type { ParamsDictionary, Query, RouteParameters } from 'express-serve-static-core';
import type { UnlessDeclared } from '../context/hooks.js';
import type { Logger } from '../context/logger.js';
import type { RequestOperation } from '../context/operation.js';
import type { RequestLogger } from '../context/request-logger.js';
import type { Part } from '../http/parts.js';
import type { ApiErrorResponse } from '../response/api-error-response.js';
import type { ApiResponse } from '../response/api-response.js';
import type { Bytes } from '../response/bytes.js';
import type { Paginated } from '../response/output.js';
import type { Atom, Frozen } from '../schema/frozen.js';
import type { ParsedBy, TakenBy } from '../schema/output-types.js';
import type { OutputOf, SchemaLike } from '../schema/types.js';
import type { DepsOf, NeedsOf } from './needs/types.js';
import type { Route } from './route.js';

/** As in Express, where a body has no schema: `unknown` would need a cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Unchecked = any;

type Input<R, Name extends Part, Otherwise> = R extends { [Key in Name]: infer Schema }
  ? [R, Name] extends [{ uploads: 'disk' }, 'body']
    ? OnDisk<ParsedBy<Schema, Otherwise>>
    : ParsedBy<Schema, Otherwise>
  : Otherwise;

/** Each file in a body has the path of its temporary file. Plain arrays stay lazy, as in `Frozen`. */
type OnDisk<Value> = Value extends Blob
  ? Value & { readonly path: string }
  : Value extends Atom
    ? Value
    : Value extends (infer Item)[]
      ? Item[] extends Value
        ? OnDisk<Item>[]
        : OnDiskFields<Value>
      : Value extends object
        ? OnDiskFields<Value>
        : Value;

type OnDiskFields<Value> = { [Key in keyof Value]: OnDisk<Value[Key]> };

/** A path with no parameters of its own may still have its prefix's. */
type PathParams<R> = R extends { path: infer Path extends `${string}${':' | '*'}${string}` }
  ? RouteParameters<Path>
  : ParamsDictionary;

/** A route that is only known to be a `Route` may have any part. */
type ValidParts<R> = {
  [Name in Part]: Input<R, Name, Name extends keyof R ? Unchecked : unknown>;
} & {};

export interface RouteContext<Auth> {
  /** The caller that the route's security scheme verified. */
  auth: Auth;
  /** Aborts when the client leaves, or the handler's deadline passes. */
  signal: AbortSignal;
  /** Set by `withRequestId()`. */
  id: string;
}

interface WithLog {
  /** The bootstrap's logger, bound to this request. */
  get log(): RequestLogger;
  set log(logger: Logger);
}

interface WithOperation {
  /** This route, as the document names it. */
  operation: RequestOperation;
}

interface WithLastEventId {
  /** The id of the last event that a client which reconnects had got. */
  lastEventId: string | undefined;
}

/** What a handler finds on its request, unless the app has its own under the same name. */
export type HandlerExtensions = UnlessDeclared<WithLog> &
  UnlessDeclared<WithOperation> &
  UnlessDeclared<WithLastEventId>;

interface WithDeps<Table> {
  /** The values of the dependencies in `needs`. */
  deps: DepsOf<Table>;
}

/** A route's own name takes the place of its router's. With no needs, the name is left to the app. */
type Deps<Own, Outer> = [keyof Own | keyof Outer] extends [never]
  ? unknown
  : UnlessDeclared<WithDeps<[keyof Outer] extends [never] ? Own : Omit<Outer, keyof Own> & Own>>;

interface Validated<Parts, RawBody> {
  valid<Name extends keyof Parts>(part: Name): Parts[Name];
  valid(part: 'all'): Parts;
  rawBody: RawBody;
}

/** The request as a route's handler gets it: `RouteRequest<typeof route, User>`. */
export type RouteRequest<
  R extends Partial<Route> = Route,
  Auth = unknown,
  RouterNeeds = unknown,
> = RequestOf<R, Auth, RouterNeeds>;

export type RequestOf<R, Auth, RouterNeeds> = Validated<
  ValidParts<R>,
  R extends { rawBody: true } ? Buffer : Buffer | undefined
> &
  RouteContext<Auth> &
  HandlerExtensions &
  Deps<NeedsOf<R>, RouterNeeds> &
  Request<
    Input<R, 'params', PathParams<R>>,
    Unchecked,
    Input<R, 'body', Unchecked>,
    Input<R, 'query', Query>
  >;

type Accepting<Value> = Value extends Blob ? Bytes | string : Frozen<Value>;

type NamedEvent<Table> = {
  [Name in keyof Table]: {
    event: Name;
    id?: string | number | bigint | undefined;
    retry?: number | undefined;
  } & (undefined extends OutputOf<Table[Name]>
    ? { data?: Frozen<OutputOf<Table[Name]>> }
    : { data: Frozen<OutputOf<Table[Name]>> });
}[keyof Table];

type EventOf<R> = R extends { events: infer Declared }
  ? | TakenBy<Declared>
    | (Declared extends SchemaLike ? Frozen<OutputOf<Declared>> : NamedEvent<Declared>)
  : never;

type Wrapped<Value> = Value | ApiResponse<Value>;

type AnswerOf<Declared> =
  | TakenBy<Declared>
  | ApiResponse<TakenBy<Declared>>
  | (Declared extends { 'expressive-kit.pageOf': infer Item }
      ? ApiResponse<readonly (TakenBy<Item> | Frozen<OutputOf<Item>>)[]>
      : Wrapped<Accepting<OutputOf<Declared>>>);

type AnswerFor<Declared> =
  | AnswerOf<Declared>
  | (Declared extends SchemaLike | Paginated ? never : AnswerOf<Declared[keyof Declared]>);

type Success = `2${string}`;
type StatusText<Declared> = `${keyof Declared & (string | number)}`;

/** A table that lists only failures leaves the success open. */
type OpenSuccess<Declared> = Declared extends SchemaLike | Paginated
  ? never
  : [Extract<StatusText<Declared>, Success | `3${string}`>] extends [never]
    ? unknown
    : never;

type Answer<R> = R extends { response: infer Declared }
  ? AnswerFor<Declared> | ApiErrorResponse | OpenSuccess<Declared>
  : R extends { status: 204 }
    ? ApiResponse<undefined> | ApiErrorResponse
    : unknown;

/** After a status that may be a failure, `json` takes what is declared for it, or else anything. */
type AfterStatus<Code extends number, Body, Declared> = `${Code}` extends Success
  ? CheckedResponse<Body, Declared>
  : Code extends keyof Declared
    ? CheckedResponse<AnswerFor<Declared[Code]> | ApiErrorResponse, Declared>
    : Response;

type CheckedResponse<Body, Declared> = {
  status<Code extends number>(code: Code): AfterStatus<Code, Body, Declared>;
  send(body: string | Uint8Array): Response;
} & Response<Body>;

/** On a route with a `response`, `res.json` and `res.send` take the declared result. */
export type RouteResponse<R> = R extends { response: infer Declared }
  ? CheckedResponse<Answer<R>, Declared>
  : Response;

/** Such as a timer, which an arrow function returns by accident. */
interface Handle {
  unref(): unknown;
}

/** Not by their own types, whose tags would add a line to each error about a promise. */
interface ByteArray {
  readonly byteLength: number;
  slice(start: number): unknown;
}

type ReadyMade = ByteArray | Exclude<Bytes, ByteArray>;

type Settled<R> = R extends { events: unknown }
  ? AsyncIterable<EventOf<R>> | Response | globalThis.Response | void
  : Answer<R> | ReadyMade | void | Response | globalThis.Response | Handle;

/** TypeScript widens the lone literal of `async () => 'pong'` wherever a plain value would do too. */
type Widened<Value> = Value extends string
  ? string
  : Value extends number
    ? number
    : Value extends boolean
      ? boolean
      : never;

type Resolved<R> = Settled<R> | Widened<Answer<R>>;

/** What a route's handler may return. With `Promise` named, an error looks into it for the field. */
export type Returned<R> = Settled<R> | Promise<Resolved<R>> | PromiseLike<Resolved<R>>;

/** A handler that lives apart from its route: `const read: RouteHandler<typeof route> = …`. */
export type RouteHandler<
  R extends Partial<Route> = Route,
  Auth = unknown,
  RouterNeeds = unknown,
> = (
  req: RouteRequest<R, Auth, RouterNeeds>,
  res: RouteResponse<R>,
  next: NextFunction,
) => Returned<R>;

interface WithRawBody {
  /** The body's exact bytes, on a route with `rawBody: true`. */
  rawBody: Buffer | undefined;
}

/** A route's middleware that lives in a file of its own: `const audit: Middleware<User> = …`. */
export type Middleware<Caller = unknown> = (
  req: RouteContext<Caller> &
    UnlessDeclared<WithOperation> &
    UnlessDeclared<WithRawBody> &
    Request<Unchecked, Unchecked, Unchecked, Unchecked>,
  res: Response,
  next: NextFunction,
) => unknown;
