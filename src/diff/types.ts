import type { Operation, SecurityScheme, ServerObject } from '../openapi/types.js';

/** A JSON Schema 2020-12 object, as it is written. */
export type Written = Readonly<Record<string, unknown>>;

export interface Endpoint {
  method: string;
  /** For a webhook, its name. */
  path: string;
  /** Of a callback. Several may go to one address. */
  name?: string;
  /** With its path's parameters and the document's security applied. */
  operation: Operation;
  /** Its own, if they are not the document's. */
  servers?: readonly ServerObject[] | undefined;
  /** Why a part of it could not be read. */
  fault?: Error | undefined;
}

/** A description as OpenAPI 3.1, in which only schemas have references, and only to `definitions`. */
export interface Api {
  operations: readonly Endpoint[];
  webhooks: readonly Endpoint[];
  servers: readonly ServerObject[];
  schemes: Readonly<Record<string, SecurityScheme>>;
  definitions: Readonly<Record<string, unknown>>;
}

/** The worst first. */
export const LEVELS = ['breaking', 'unknown', 'safe'] as const;

export type Level = (typeof LEVELS)[number];

export interface Change {
  level: Level;
  operation: string;
  place: string;
  message: string;
  /** The same change, told of the named schema in which it was made. */
  shared?: string | undefined;
}

/** Something of the old API, and its counterpart in the new one. */
export type Pair<Item> = readonly [before: Item, after: Item];
