import type { Application, Request, RouterOptions } from 'express';
import type { Limits } from '../context/limits.js';
import type { ErrorNote } from '../express/layers.js';
import type { Part } from '../http/parts.js';
import type {
  Info,
  Method,
  OapiBlock,
  Operation,
  Tag,
  Requirement,
  SecurityScheme,
  ServerObject,
} from '../openapi/types.js';
import type { BodyRules } from '../request/body.js';
import type { PartReader } from '../request/part-readers.js';
import type { Envelope } from '../response/envelope.js';
import type { Output } from '../response/output.js';
import type { JsonSchema, Schema } from '../schema/types.js';
import type { NeedsPlan } from './dependency.js';
import type { Settings } from './settings.js';

/** An `oapi` block with its router's merged in, and all its parameters in one list. */
export type Oapi = Omit<
  OapiBlock,
  'pathParameters' | 'queryParameters' | 'headerParameters' | 'security'
> & {
  security?: Requirement[];
};

/** An operation of an OpenAPI file, which the document shows as it was written. */
export interface Imported {
  source: {
    info: Partial<Info>;
    servers: ServerObject[];
    /** Those that it was read from. */
    files: string[];
    tags: Tag[];
    schemes: Record<string, SecurityScheme>;
    /** What the operations' `#/components/schemas/…` references point to. */
    definitions: Record<string, JsonSchema>;
  };
  operation: Operation;
  /** Among the file's operations. */
  position: number;
}

/** A route's `deprecated`. */
export interface Deprecation {
  sunset: Date | undefined;
  /** Sent with every answer of the route. */
  headers: Record<string, string>;
}

/** A checked declaration with every default applied. Both the chain and the document come from it. */
export interface RouteRecord {
  method: Method;
  /** In Express's syntax, without the prefix. */
  path: string;
  settings: Settings;
  envelope: Envelope;
  limits: Limits;
  /** What is enforced. Nothing, or an empty list, is public. */
  security: Requirement[] | undefined;
  schemas: Partial<Record<Part, Schema>>;
  /** Nothing leaves the stream unread. */
  body: BodyRules | undefined;
  /** Fills `req.body` before the route's middlewares run. */
  parseBody: ((req: Request) => Promise<void> | void) | undefined;
  readers: readonly PartReader[];
  output: Output;
  errors: readonly ErrorNote[];
  oapi: Oapi;
  /** The Express options of its router. */
  matching: RouterOptions;
  needs?: NeedsPlan | undefined;
  deprecation?: Deprecation | undefined;
  /** The very object that `addRoute` was given. */
  declaration?: object;
  imported?: Imported;
  /** It takes only the requests that pass, and leaves the others to a later route of the same path. */
  when?: (req: Request) => boolean;
  /** Finishes what depends on the app, so that its mistakes surface in `build()`. */
  prepare?: (app: Application) => unknown;
}
