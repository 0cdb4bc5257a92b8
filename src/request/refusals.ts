import type { Limits } from '../context/limits.js';
import type { ApiError } from '../errors/api-error.js';
import { BadRequestError, ContentTooLargeError } from '../errors/classes.js';

// Each names its limit, so that the person who reads it knows what to raise.

export function tooDeep(what: string, { depth }: Pick<Limits, 'depth'>): ApiError {
  return new BadRequestError(`The ${what} is nested deeper than the depth limit of ${depth}`);
}

export function tooManyParameters(
  what: string,
  { parameters }: Pick<Limits, 'parameters'>,
): ApiError {
  return new BadRequestError(`The ${what} is past the limit of ${parameters} parameters`);
}

export function bodyTooLarge({ bodyBytes }: Limits): ApiError {
  return new ContentTooLargeError(
    `The body is larger than the bodyBytes limit of ${bodyBytes} bytes`,
  );
}

export function protoKey(what: string): ApiError {
  return new BadRequestError(`The ${what} has a key named "__proto__", which is not allowed`);
}
