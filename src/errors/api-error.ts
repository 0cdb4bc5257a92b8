import { HttpStatus } from '../http/http-status.js';
import { ApiErrorResponse } from '../response/api-error-response.js';
import type { ResponseHeaders } from '../response/api-response.js';
import { toSafeDetail } from '../response/json-text.js';

const BRAND = Symbol.for('expressive-kit.ApiError');

/** Where the class for a status has another code than the status's name. */
const CLASS_CODES: Readonly<Record<number, string>> = {
  401: 'USER_UNAUTHORIZED',
  500: 'INTERNAL_ERROR',
  502: 'EXTERNAL_SERVICE_ERROR',
};

/** Anything but a redirect or a failure would tell the client that all went well. */
function failureStatus(status: number): number {
  return Number.isInteger(status) && status >= 300 && status <= 599 ? status : 500;
}

export interface ApiErrorOptions {
  /** Reaches the log, never the client. */
  cause?: unknown;
  /** Sent with the error: `{ 'Retry-After': 30 }`. */
  headers?: ResponseHeaders;
}

/** An error meant for the client: its message, code and data are sent. */
export class ApiError extends Error {
  httpStatusCode: number;
  readonly errorCode: string;
  readonly headers: ResponseHeaders | undefined;
  data: unknown;

  constructor(
    message: string | readonly string[],
    httpStatusCode = 500,
    errorCode?: string,
    options: ApiErrorOptions = {},
  ) {
    super(
      Array.isArray(message) ? message.join('; ') : (message as string),
      options.cause === undefined ? undefined : { cause: options.cause },
    );
    this.name = new.target === ApiError ? 'ApiError' : new.target.name;
    const status = failureStatus(httpStatusCode);
    this.httpStatusCode = status;
    this.errorCode =
      errorCode ?? CLASS_CODES[status] ?? HttpStatus.NAMES[status] ?? `HTTP_${status}`;
    this.headers = options.headers;
  }

  /** Unlike `instanceof`, this holds across copies of the package. */
  static isApiError(value: unknown): value is ApiError {
    return typeof value === 'object' && value !== null && BRAND in value;
  }

  /** For Express's own error handler. */
  get status(): number {
    return this.httpStatusCode;
  }

  /** http-errors, and so body-parser, assigns to both on an error that passes through it. */
  set status(status: number) {
    this.httpStatusCode = failureStatus(status);
  }

  get statusCode(): number {
    return this.httpStatusCode;
  }

  set statusCode(status: number) {
    this.status = status;
  }

  /** Attaches detail, which the client gets as `errors`. */
  setData(data: unknown): this {
    this.data = data;
    return this;
  }

  toJSON(): ApiErrorResponse {
    return new ApiErrorResponse(this.message, this.errorCode, toSafeDetail(this.data));
  }
}

// On the prototype, so that a spread copy is no ApiError; outside the class, so that the types of
// two copies of the package stay compatible.
Object.defineProperty(ApiError.prototype, BRAND, { value: true });
