import type { NextFunction, Request, Response } from 'express';
import type { ParamsDictionary, Query, RouteParameters } from 'express-serve-static-core';
import type { Part } from '../request/parts.js';
import type { ApiErrorResponse } from '../response/api-error-response.js';
import type { ApiResponse } from '../response/api-response.js';
import type { Bytes } from '../response/bytes.js';
import type { Paginated } from '../response/output.js';
import type { OutputOf, SchemaLike } from '../schema/types.js';
import type { Route } from './route.js';

/** As in Express, where a body has no schema: `unknown` would need a cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Unchecked = any;

type Input<R, Name extends Part, Otherwise> = R extends {
  [Key in Name]: infer Schema extends SchemaLike;
}
  ? OutputOf<Schema>
  : Otherwise;

/** A path with no parameters of its own may still have its prefix's. */
type PathParams<Path extends string> = Path extends `${string}${':' | '*'}${string}`
  ? RouteParameters<Path>
  : ParamsDictionary;

type ValidParts<R> = { [Name in Part]: Input<R, Name, undefined> };

export interface RouteContext<Auth> {
  /** The caller that the route's security scheme verified. */
  auth: Auth;
  /** Aborts when the client leaves, or the handler's deadline passes. */
  signal: AbortSignal;
  /** Set by `withRequestId()`. */
  id: string;
}

interface Validated<R> {
  valid<Name extends Part>(part: Name): Input<R, Name, undefined>;
  valid(part: 'all'): ValidParts<R>;
  rawBody: R extends { rawBody: true } ? Buffer : Buffer | undefined;
}

/** The request as a route's handler gets it: `RouteRequest<typeof route, User>`. */
export type RouteRequest<R extends Route = Route, Auth = unknown> = Validated<R> &
  RouteContext<Auth> &
  Request<
    Input<R, 'params', PathParams<R['path']>>,
    Unchecked,
    Input<R, 'body', Unchecked>,
    Input<R, 'query', Query>
  >;

/** A result is only read, and a literal that a handler returns is inferred as read-only throughout. */
type Frozen<Value> = Value extends Date | Blob | ((...args: never[]) => unknown)
  ? Value
  : Value extends object
    ? Value extends string | number | bigint | boolean
      ? Value
      : { readonly [Key in keyof Value]: Frozen<Value[Key]> }
    : Value;

type Accepting<Value> = Value extends Blob ? Bytes | string : Frozen<Value>;

export type EventOf<R> = R extends { events: infer Schema } ? Frozen<OutputOf<Schema>> : never;

type AnswerFor<Declared> =
  Declared extends Paginated<infer Item>
    ? ApiResponse<readonly Frozen<OutputOf<Item>>[]>
    : Declared extends SchemaLike
      ? Accepting<OutputOf<Declared>> | ApiResponse<Accepting<OutputOf<Declared>>>
      : AnswerFor<Declared[keyof Declared]>;

type Answer<R> = R extends { response: infer Declared }
  ? AnswerFor<Declared> | ApiErrorResponse
  : R extends { status: 204 }
    ? ApiResponse<undefined> | ApiErrorResponse
    : unknown;

/** `res.json` takes the declared result; after `res.status(…)`, which may be a failure, anything. */
export type RouteResponse<R> = R extends { response: unknown }
  ? { status(code: number): Response } & Response<Answer<R>> & {
        send(body: string | Uint8Array): Response;
      }
  : Response;

type Settled<R> = R extends { events: unknown }
  ? AsyncIterable<EventOf<R>>
  : Answer<R> | Bytes | void | Response | { unref(): unknown };

/** What a route's handler may return. */
export type Returned<R> = Settled<R> | PromiseLike<Settled<R>>;

/** A handler that lives apart from its route: `const read: RouteHandler<typeof route> = …`. */
export type RouteHandler<R extends Route = Route, Auth = unknown> = (
  req: RouteRequest<R, Auth>,
  res: RouteResponse<R>,
  next: NextFunction,
) => Returned<R>;
