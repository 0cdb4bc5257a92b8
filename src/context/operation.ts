import type { Request } from 'express';

/** `req.operation`: a declared route as the document names it. */
export interface RequestOperation {
  /** The `operationId`. */
  readonly id: string;
  /** In lower case, as declared: a HEAD request has its route's `get`. */
  readonly method: string;
  /** The template, with every prefix: `/api/books/{id}`. */
  readonly path: string;
}

/** On a declared Express route: the function that gives a request's operation. */
export const OPERATION = Symbol.for('expressive-kit.operation');

export type FindOperation = (req: Request) => RequestOperation | undefined;

/** Express leaves the last route that it reached in `req.route`, so nothing is kept for each request. */
export function operationOf(req: Request): RequestOperation | undefined {
  return (req.route as { [OPERATION]?: FindOperation } | undefined)?.[OPERATION]?.(req);
}
