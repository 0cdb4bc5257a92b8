import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { ApiError } from '../errors/api-error.js';
import { BadRequestError, ContentTooLargeError, FileTooBigError } from '../errors/classes.js';
import { toDetail, validationError } from '../errors/validation-details.js';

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

export function tooManyItems(what: string, items: number): ApiError {
  return new BadRequestError(
    `The ${what} has an array past the parameters limit of ${items} items`,
  );
}

export function bodyTooLarge({ bodyBytes }: Limits): ApiError {
  return new ContentTooLargeError(
    `The body is larger than the bodyBytes limit of ${bodyBytes} bytes`,
  );
}

export function uploadTooLarge({ uploadBytes }: Limits): ApiError {
  return new ContentTooLargeError(
    `The upload is larger than the uploadBytes limit of ${uploadBytes} bytes`,
  );
}

/** `maxBytes` is the limit, or the lower size that the file's schema allows. */
export function fileTooBig(path: readonly string[], maxBytes: number, limits: Limits): ApiError {
  const limit = maxBytes === limits.fileBytes ? 'the fileBytes limit' : 'its limit';
  const message = `The file is larger than ${limit} of ${maxBytes} bytes`;
  return validationError([toDetail('body', { path, message, code: 'too_big' })], FileTooBigError);
}

export function protoKey(what: string): ApiError {
  return new BadRequestError(`The ${what} has a key named "__proto__", which is not allowed`);
}

export function malformedMultipart(problem: string): ApiError {
  return new BadRequestError(`The multipart body is malformed: ${problem}`);
}

export function clientLeft(): ApiError {
  return new BadRequestError('The client left before the body ended');
}

/** The rest of the body may never come, so the connection cannot carry another request. */
export function tooSlow({ httpVersionMajor }: Request, message: string): ApiError {
  const headers = httpVersionMajor === 1 ? { Connection: 'close' } : undefined;
  return new ApiError(message, 408, undefined, { headers });
}
