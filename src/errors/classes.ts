import { ApiError, type ApiErrorOptions } from './api-error.js';

export type ApiErrorClass = new (
  message?: string | readonly string[],
  options?: ApiErrorOptions,
) => ApiError;

function fixed(status: number, code: string, defaultMessage: string): ApiErrorClass {
  return class extends ApiError {
    constructor(message: string | readonly string[] = defaultMessage, options?: ApiErrorOptions) {
      super(message, status, code, options);
    }
  };
}

export class BadRequestError extends fixed(400, 'BAD_REQUEST', 'Bad request') {}
export class SchemaValidationError extends fixed(
  400,
  'SCHEMA_VALIDATION_ERROR',
  'The request does not fit its schema',
) {}
export class FileTooBigError extends fixed(400, 'FILE_TOO_BIG', 'The file is too big') {}
export class InvalidFileTypeError extends fixed(
  400,
  'INVALID_FILE_TYPE',
  'The file type is not accepted',
) {}
export class InvalidCredentialsError extends fixed(
  401,
  'INVALID_CREDENTIALS',
  'Invalid credentials',
) {}
export class TokenExpiredError extends fixed(401, 'TOKEN_EXPIRED', 'The token has expired') {}
export class UserUnauthorizedError extends fixed(
  401,
  'USER_UNAUTHORIZED',
  'Authentication is required',
) {}
export class PaymentRequiredError extends fixed(402, 'PAYMENT_REQUIRED', 'Payment is required') {}
export class ForbiddenError extends fixed(403, 'FORBIDDEN', 'Forbidden') {}
export class NotFoundError extends fixed(404, 'NOT_FOUND', 'Not found') {}
export class MethodNotAllowedError extends fixed(405, 'METHOD_NOT_ALLOWED', 'Method not allowed') {}
export class DuplicateError extends fixed(409, 'DUPLICATE_ENTRY', 'The entry already exists') {}
export class ConflictError extends fixed(409, 'CONFLICT', 'Conflict') {}
export class ContentTooLargeError extends fixed(
  413,
  'CONTENT_TOO_LARGE',
  'The body is too large',
) {}
export class UnsupportedMediaTypeError extends fixed(
  415,
  'UNSUPPORTED_MEDIA_TYPE',
  'Unsupported media type',
) {}
export class TooManyRequestsError extends fixed(429, 'TOO_MANY_REQUESTS', 'Too many requests') {}
export class InternalError extends fixed(500, 'INTERNAL_ERROR', 'Internal server error') {}
export class NotImplementedError extends fixed(501, 'NOT_IMPLEMENTED', 'Not implemented') {}
export class ExternalServiceError extends fixed(
  502,
  'EXTERNAL_SERVICE_ERROR',
  'An external service failed',
) {}
export class ServiceUnavailableError extends fixed(
  503,
  'SERVICE_UNAVAILABLE',
  'Service unavailable',
) {}
export class DatabaseError extends fixed(503, 'DATABASE_ERROR', 'The database is unavailable') {}

/** Not exported from the package: only the toolkit knows when a deadline has passed. */
export class HandlerTimeoutError extends fixed(
  503,
  'HANDLER_TIMEOUT',
  'The handler took too long',
) {}
