import type { Info, Operation, SecurityScheme, ServerObject } from '../openapi/types.js';
import type { JsonSchema } from '../schema/types.js';

export interface ApiOperation {
  method: string;
  path: string;
  /** With its path's parameters and the document's security applied. */
  operation: Operation;
  /** Its own, where they differ from the document's. */
  servers?: readonly ServerObject[] | undefined;
}

/** A document in the terms of OpenAPI 3.1, in which only schemas refer, and only to `definitions`. */
export interface Api {
  info: Partial<Info>;
  servers?: readonly ServerObject[] | undefined;
  schemes: Record<string, SecurityScheme>;
  definitions: Record<string, JsonSchema>;
  operations: readonly ApiOperation[];
}
