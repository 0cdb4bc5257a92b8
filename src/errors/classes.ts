import { ApiError, type ApiErrorOptions } from './api-error.js';
import type { ValidationDetail } from './validation-details.js';

export type ApiErrorClass = new (
  message?: string | readonly string[],
  options?: ApiErrorOptions,
) => ApiError;

/** The name is given as text, since a minifier changes a class's own. */
function fixed(name: string, status: number, code: string, defaultMessage: string): ApiErrorClass {
  return class Fixed extends ApiError {
    constructor(message: string | readonly string[] = defaultMessage, options?: ApiErrorOptions) {
      super(message, status, code, options);
      if (Object.getPrototypeOf(new.target) === Fixed) this.name = name;
    }
  };
}

export class BadRequestError extends fixed('BadRequestError', 400, 'BAD_REQUEST', 'Bad request') {}
export class SchemaValidationError extends fixed(
  'SchemaValidationError',
  400,
  'SCHEMA_VALIDATION_ERROR',
  'The request does not fit its schema',
) {
  /** The problems, as validation lists them. `setData` takes anything, and this type trusts it. */
  declare data: ValidationDetail[] | undefined;
}
export class FileTooBigError extends fixed(
  'FileTooBigError',
  400,
  'FILE_TOO_BIG',
  'The file is too big',
) {}
export class InvalidFileTypeError extends fixed(
  'InvalidFileTypeError',
  400,
  'INVALID_FILE_TYPE',
  'The file type is not accepted',
) {}
export class InvalidCredentialsError extends fixed(
  'InvalidCredentialsError',
  401,
  'INVALID_CREDENTIALS',
  'Invalid credentials',
) {}
export class TokenExpiredError extends fixed(
  'TokenExpiredError',
  401,
  'TOKEN_EXPIRED',
  'The token has expired',
) {}
export class UserUnauthorizedError extends fixed(
  'UserUnauthorizedError',
  401,
  'USER_UNAUTHORIZED',
  'Authentication is required',
) {}
export class PaymentRequiredError extends fixed(
  'PaymentRequiredError',
  402,
  'PAYMENT_REQUIRED',
  'Payment is required',
) {}
export class ForbiddenError extends fixed('ForbiddenError', 403, 'FORBIDDEN', 'Forbidden') {}
export class NotFoundError extends fixed('NotFoundError', 404, 'NOT_FOUND', 'Not found') {}
export class MethodNotAllowedError extends fixed(
  'MethodNotAllowedError',
  405,
  'METHOD_NOT_ALLOWED',
  'Method not allowed',
) {}
export class DuplicateError extends fixed(
  'DuplicateError',
  409,
  'DUPLICATE_ENTRY',
  'The entry already exists',
) {}
export class ConflictError extends fixed('ConflictError', 409, 'CONFLICT', 'Conflict') {}
export class ContentTooLargeError extends fixed(
  'ContentTooLargeError',
  413,
  'CONTENT_TOO_LARGE',
  'The body is too large',
) {}
export class UnsupportedMediaTypeError extends fixed(
  'UnsupportedMediaTypeError',
  415,
  'UNSUPPORTED_MEDIA_TYPE',
  'Unsupported media type',
) {}
export class TooManyRequestsError extends fixed(
  'TooManyRequestsError',
  429,
  'TOO_MANY_REQUESTS',
  'Too many requests',
) {}
export class InternalError extends fixed(
  'InternalError',
  500,
  'INTERNAL_ERROR',
  'Internal server error',
) {}
export class NotImplementedError extends fixed(
  'NotImplementedError',
  501,
  'NOT_IMPLEMENTED',
  'Not implemented',
) {}
export class ExternalServiceError extends fixed(
  'ExternalServiceError',
  502,
  'EXTERNAL_SERVICE_ERROR',
  'An external service failed',
) {}
export class ServiceUnavailableError extends fixed(
  'ServiceUnavailableError',
  503,
  'SERVICE_UNAVAILABLE',
  'Service unavailable',
) {}
export class DatabaseError extends fixed(
  'DatabaseError',
  503,
  'DATABASE_ERROR',
  'The database is unavailable',
) {}

/** Not exported from the package: only the toolkit knows when a deadline has passed. */
export class HandlerTimeoutError extends fixed(
  'HandlerTimeoutError',
  503,
  'HANDLER_TIMEOUT',
  'The handler took too long',
) {}
