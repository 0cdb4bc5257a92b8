import type { Request } from 'express';

/** `req.query` is a getter with no setter, so assigning to it would do nothing. */
export function setQuery(req: Request, value: unknown): void {
  Object.defineProperty(req, 'query', {
    value,
    configurable: true,
    enumerable: true,
    writable: true,
  });
}
