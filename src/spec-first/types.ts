import type { NextFunction, Request, Response, Router } from 'express';
import type { ApiResponse } from '../response/api-response.js';
import type { Bytes } from '../response/bytes.js';
import type { HandlerExtensions, RouteContext, Unchecked } from '../router/handler-types.js';
import type { SecurityList } from '../security/types.js';

export interface SpecOptions {
  /** An operation with no handler answers from its examples or schema, and not with 501. */
  mock?: boolean;
  /** Default `true`. With `false`, results are still stripped, but not checked. */
  validateResponses?: boolean;
  /** Replaces the security of operations, by the keys that handlers have. `[]` is public. */
  security?: Record<string, SecurityList | undefined>;
  /** With `'bigint'`, an integer of `format: int64` is a bigint in a request, and may be one in a result. */
  int64?: 'number' | 'bigint';
}

type At<Value, Key extends string> = Key extends keyof Value ? Value[Key] : undefined;
type ContentOf<Holder> = Holder extends { content: infer Content }
  ? Content[keyof Content]
  : undefined;

type PartsOf<Operation> = unknown extends Operation
  ? Record<'params' | 'query' | 'headers' | 'cookies' | 'body', Unchecked>
  : {
      params: NonNullable<At<At<Operation, 'parameters'>, 'path'>>;
      query: NonNullable<At<At<Operation, 'parameters'>, 'query'>>;
      headers: NonNullable<At<At<Operation, 'parameters'>, 'header'>>;
      cookies: NonNullable<At<At<Operation, 'parameters'>, 'cookie'>>;
      body: ContentOf<At<Operation, 'requestBody'>>;
    };

type SuccessKey<Responses> = {
  [Status in keyof Responses]: `${Status & (string | number)}` extends `2${string}`
    ? Status
    : never;
}[keyof Responses];

/** A `Date` goes out as the string that the file describes. */
type Sendable<Value> = Value extends string
  ? string extends Value
    ? string | Date
    : Value
  : Value extends object
    ? { readonly [Key in keyof Value]: Sendable<Value[Key]> }
    : Value;

type ResultOf<Operation> = Operation extends { responses: infer Responses }
  ? Sendable<
      ContentOf<
        Responses[[SuccessKey<Responses>] extends [never]
          ? 'default' & keyof Responses
          : SuccessKey<Responses>]
      >
    >
  : unknown;

type Settled<Operation> =
  ResultOf<Operation> | ApiResponse<ResultOf<Operation>> | Bytes | Response | void;

type SpecRequest<Parts extends PartsOf<unknown>, Auth> = {
  valid<Name extends keyof Parts>(part: Name): Parts[Name];
  valid(part: 'all'): Parts;
} & RouteContext<Auth> &
  HandlerExtensions &
  Request<Parts['params'], Unchecked, Parts['body'], Parts['query']>;

type SpecHandler<Operation, Auth> = (
  req: SpecRequest<PartsOf<Operation>, Auth>,
  res: Response,
  next: NextFunction,
) => Settled<Operation> | PromiseLike<Settled<Operation>>;

type Middleware = (
  req: Request<Unchecked, Unchecked, Unchecked, Unchecked>,
  res: Response,
  next: NextFunction,
) => unknown;

type Chain<Operation, Auth> =
  SpecHandler<Operation, Auth> | readonly [...Middleware[], SpecHandler<Operation, Auth>];

/** By `operationId`, or by `'GET /pets/{id}'`. `Operations` is openapi-typescript's `operations`. */
export type SpecHandlers<Operations = Record<string, unknown>, Auth = unknown> = {
  [Id in keyof Operations]?: Chain<Operations[Id], Auth>;
} & { [key: `${string} /${string}`]: Chain<unknown, Auth> };

/** Makes a router for `withRoutes` from a Swagger 2.0 or OpenAPI 3 file, or from its parsed document. */
export type RouterFromSpec<Auth = unknown> = <Operations = Record<string, unknown>>(
  fileOrDocument: string | URL | object,
  handlers?: NoInfer<SpecHandlers<Operations, Auth>>,
  options?: SpecOptions,
) => Promise<Router>;
