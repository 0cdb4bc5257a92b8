import type { Request } from 'express';

/** `req.query` is a getter with no setter, so assigning to it would do nothing. */
export function setQuery(req: Request, value: unknown): void {
  const own = { value, configurable: true, enumerable: true, writable: true };
  // The usual middleware that makes it writable leaves it so that it cannot be defined again.
  if (!Reflect.defineProperty(req, 'query', own)) req.query = value as Request['query'];
}
