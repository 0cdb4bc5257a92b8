import type { Limits } from '../context/limits.js';
import type { Method, OapiBlock } from '../openapi/types.js';
import type { Envelope } from '../response/envelope.js';
import type { Paginated } from '../response/output.js';
import type { SchemaLike } from '../schema/types.js';
import type { SecurityList } from '../security/types.js';
import type { ErrorList, NeedsTable } from './needs/types.js';

/** One declaration: a route's types, validation, security and OpenAPI entry all come from it. */
export interface Route<Scheme extends string = string> {
  method: Method;
  /** An Express 5 path: `/books/:id`, `/books{/:id}`, `/files/*path`. */
  path: string;
  /** Hand-written OpenAPI, merged over what is derived. */
  oapi?: OapiBlock;
  params?: SchemaLike;
  query?: SchemaLike;
  headers?: SchemaLike;
  cookies?: SchemaLike;
  /** JSON, or multipart when it holds a file. `false` leaves the stream unread. */
  body?: SchemaLike | false;
  /** The media types accepted: `['application/json', 'application/x-www-form-urlencoded']`. */
  bodyTypes?: readonly string[];
  /** Also keeps the body's exact bytes in `req.rawBody`. */
  rawBody?: boolean;
  /** `'disk'` streams the body's files to temporary ones, each with a `path`. Default `'memory'`. */
  uploads?: 'memory' | 'disk';
  /** The result's schema, or one for each status: `{ 200: Book, 302: z.void(), 409: Stale }`. */
  response?: SchemaLike | Paginated | { readonly [status: number]: SchemaLike | Paginated };
  /** The success status. Default 200. */
  status?: number;
  /** An object schema for the headers of a success. */
  responseHeaders?: SchemaLike;
  /** The schema of each server-sent event, or one for each name. The handler is an async generator. */
  events?: SchemaLike | { readonly [name: string]: SchemaLike };
  /** What the handler throws, for the document: error classes, or errors where a class needs arguments. */
  errors?: ErrorList;
  /** What `defineDependency` made, by the names under which the values appear in `req.deps`. */
  needs?: NeedsTable;
  /** Marks the operation, and sends `Deprecation`, `Sunset` and `Link`. Dates may be ISO text. */
  deprecated?: { since: Date | string; sunset?: Date | string; link?: string };
  /** Alternatives, of which one must pass. `[]` is public. */
  security?: SecurityList<Scheme>;
  limits?: Partial<Omit<Limits, 'uploadMemoryBytes'>>;
  envelope?: Envelope;
}

export const ROUTE_KEYS = [
  'method',
  'path',
  'oapi',
  'params',
  'query',
  'headers',
  'cookies',
  'body',
  'bodyTypes',
  'rawBody',
  'uploads',
  'response',
  'status',
  'responseHeaders',
  'events',
  'errors',
  'needs',
  'deprecated',
  'security',
  'limits',
  'envelope',
] as const satisfies readonly (keyof Route)[];

export interface RouterOptions<Security = SecurityList> {
  /** Defaults for its routes, such as tags, servers, security and responses. */
  oapi?: OapiBlock;
  /** Overrides the bootstrap's `defaultSecurity`. */
  security?: Security;
  /** Dependencies of all its routes. They run before a route's own. */
  needs?: NeedsTable;
  /** What all its routes can throw, for the document. */
  errors?: ErrorList;
  envelope?: Envelope;
  /** Validates requests against the routes' hand-written `oapi` blocks. */
  enforce?: boolean;
  strict?: boolean;
  caseSensitive?: boolean;
  /** Default `true`: a prefix's parameters reach `req.params`. */
  mergeParams?: boolean;
}

export const ROUTER_KEYS = [
  'oapi',
  'security',
  'needs',
  'errors',
  'envelope',
  'enforce',
  'strict',
  'caseSensitive',
  'mergeParams',
] as const satisfies readonly (keyof RouterOptions)[];
