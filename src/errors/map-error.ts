import { inspect, types } from 'node:util';
import { ApiError } from './api-error.js';
import { InternalError } from './classes.js';
import { FOREIGN_MAPPERS } from './foreign-errors.js';
import type { ErrorMapper, ErrorPolicy, MappableError } from './policy.js';

/** Mappers, hooks and alerts are promised an Error, whatever was thrown. */
export function toError(value: unknown): MappableError {
  if (typeof value === 'string') return new Error(value);
  if (value instanceof Error || types.isNativeError(value)) return value as MappableError;
  const error = new Error(`${inspect(value, { depth: 0, breakLength: Infinity })} was thrown`);
  // Some libraries reject with a plain object; a mapper still needs its fields.
  for (const [key, field] of Object.entries(Object.getOwnPropertyDescriptors(value ?? {}))) {
    if ('value' in field) Reflect.set(error, key, field.value);
  }
  return error;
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
  const own = mapper ? [mapper, ...policy.errorMappers] : policy.errorMappers;
  return (
    firstMapped(own, error, policy) ??
    (ApiError.isApiError(error) ? error : firstMapped(FOREIGN_MAPPERS, error, policy))
  );
}

export function mapError(
  error: MappableError,
  policy: ErrorPolicy,
  mapper?: ErrorMapper,
): ApiError {
  return (
    mapKnownError(error, policy, mapper) ??
    (policy.exposeErrors
      ? new InternalError(String(error.message)).setData({ stack: error.stack })
      : new InternalError(policy.defaultErrorMessage))
  );
}
