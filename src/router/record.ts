import type { RouterOptions } from 'express';
import type { Limits } from '../context/limits.js';
import type { Settings } from '../context/settings.js';
import type { Method, OapiBlock } from '../openapi/types.js';
import type { BodyRules } from '../request/body.js';
import type { PartReader } from '../request/part-readers.js';
import type { Part } from '../request/parts.js';
import type { Envelope } from '../response/envelope.js';
import type { Output } from '../response/output.js';
import type { Schema } from '../schema/types.js';
import type { Requirement } from '../security/types.js';

/** An error that a route can answer, as far as the document needs it. */
export interface ErrorNote {
  httpStatusCode: number;
  errorCode: string;
  message: string;
}

/** An `oapi` block with its router's merged in, and all its parameters in one list. */
export type Oapi = Omit<
  OapiBlock,
  'pathParameters' | 'queryParameters' | 'headerParameters' | 'security'
> & {
  security?: Requirement[];
};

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
  readers: readonly PartReader[];
  output: Output;
  errors: readonly ErrorNote[];
  oapi: Oapi;
  /** The Express options of its router. */
  matching: RouterOptions;
}
