import { inspect, types } from 'node:util';
import type { MappableError } from '../context/hooks.js';
import { ApiError } from './api-error.js';
import { InternalError } from './classes.js';
import { FOREIGN_MAPPERS } from './foreign-errors.js';
import type { ErrorMapper, ErrorPolicy } from './policy.js';
import { withValidationStatus } from './validation-status.js';

/** Some libraries reject with an object that is no Error; a mapper still needs its fields. */
function errorFrom(value: unknown): MappableError {
  const error = new Error(`${inspect(value, { depth: 0, breakLength: Infinity })} was thrown`);
  const source: object = Object(value);
  const own = Object.getOwnPropertyNames(source).filter((key) => key !== '__proto__');
  for (const key of new Set(['name', 'message', ...own])) {
    const field: unknown = Reflect.get(source, key);
    const isText = key === 'name' || key === 'message' || key === 'stack';
    if (!isText || typeof field === 'string') Reflect.set(error, key, field);
  }
  return error;
}

/** Mappers, hooks and alerts are promised an Error, whatever was thrown. */
export function toError(value: unknown): MappableError {
  if (typeof value === 'string') return new Error(value);
  try {
    if (value instanceof Error || types.isNativeError(value)) return value as MappableError;
    return errorFrom(value);
  } catch (cause) {
    return new Error('A value that cannot be read was thrown', { cause });
  }
}

function firstMapped(
  mappers: readonly ErrorMapper[],
  error: MappableError,
  { log }: ErrorPolicy,
): ApiError | undefined {
  for (const mapper of mappers) {
    try {
      const mapped = mapper(error);
      if (ApiError.isApiError(mapped)) return mapped;
      // Nobody waits for an async mapper, and its rejection would end the process.
      if (types.isPromise(mapped)) {
        log.notice('An error mapper returned a promise, which is ignored. Make it synchronous.');
        log.guard('An error mapper', () => mapped);
      }
    } catch (failure) {
      log.error('An error mapper failed', failure);
    }
  }
  return undefined;
}

/** The answer that some mapper gives to an error, or nothing for an unknown error. */
export function mapKnownError(
  error: MappableError,
  policy: ErrorPolicy,
  mapper?: ErrorMapper,
): ApiError | undefined {
  const { mappedAhead, errorMappers } = policy;
  const ahead = mappedAhead.get(error);
  const wasMapped = mappedAhead.delete(error);
  const own = mapper && firstMapped([mapper], error, policy);
  if (own || wasMapped) return own ?? ahead;
  return (
    firstMapped(errorMappers, error, policy) ??
    (ApiError.isApiError(error) ? error : firstMapped(FOREIGN_MAPPERS, error, policy))
  );
}

export function mapError(
  error: MappableError,
  policy: ErrorPolicy,
  mapper?: ErrorMapper,
): ApiError {
  const known = mapKnownError(error, policy, mapper);
  if (known) return withValidationStatus(known, policy);
  return policy.exposeErrors
    ? new InternalError(String(error.message)).setData({ stack: error.stack })
    : new InternalError(policy.defaultErrorMessage);
}
