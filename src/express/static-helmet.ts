import type { IncomingMessage, ServerResponse } from 'node:http';
import type { RequestHandler } from 'express';
import helmet, { type HelmetOptions } from 'helmet';

// Helmet runs a dozen middlewares and rebuilds its policy for each request, to set headers that
// never change. Here it runs once, against a recorder. This assumes that it calls only `setHeader`
// and `removeHeader`, and finishes at once; if not, or with a per-request nonce, Helmet itself runs.

function holdsFunction(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'function';
  const items = Symbol.iterator in value ? [...(value as Iterable<unknown>)] : Object.values(value);
  return items.some(holdsFunction);
}

type Change = [name: string, value: string | undefined];

function record(middleware: ReturnType<typeof helmet>): Change[] | undefined {
  const changes: Change[] = [];
  const recorder = {
    setHeader: (name: string, value: string) => changes.push([name, value]),
    removeHeader: (name: string) => changes.push([name, undefined]),
  };
  let finished = false;
  try {
    // With no request, any look at one throws.
    middleware(
      undefined as unknown as IncomingMessage,
      recorder as unknown as ServerResponse,
      (error) => (finished = !error),
    );
  } catch {
    return undefined;
  }
  return finished ? changes : undefined;
}

export function staticHelmet(options?: HelmetOptions): RequestHandler {
  const middleware = helmet(options);
  const changes = holdsFunction(options) ? undefined : record(middleware);
  if (!changes) return middleware;
  return function helmetMiddleware(_req, res, next) {
    for (const [name, value] of changes) {
      if (value === undefined) res.removeHeader(name);
      else res.setHeader(name, value);
    }
    next();
  };
}
