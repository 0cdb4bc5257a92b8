import type { Request } from 'express';
import { isLogger, type FieldLogger, type Logger } from './logger.js';
import { operationOf } from './operation.js';

export type Fields = Record<string, unknown>;

type Identified = Request & { id?: unknown };

export function idPrefix({ id }: Identified): string {
  return typeof id === 'string' ? `[${id}] ` : '';
}

export function requestFields(req: Identified): Fields {
  const { id, method } = req;
  // pino-http numbers its requests.
  const requestId = typeof id === 'string' || typeof id === 'number' ? id : undefined;
  return { requestId, method, route: operationOf(req)?.path };
}

/** A `child` that fails, or that means something else, costs the entry only its fields. */
export function withFields(logger: FieldLogger, fields: Fields): Logger {
  try {
    // pino would write a field twice that the logger has already.
    const bound = logger.bindings?.();
    const added = Object.entries(fields).filter(
      ([name, value]) => value !== undefined && bound?.[name] !== value,
    );
    const child = added.length > 0 ? logger.child(Object.fromEntries(added)) : logger;
    return isLogger(child) ? child : logger;
  } catch {
    return logger;
  }
}
