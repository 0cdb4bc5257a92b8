import { ApiErrorResponse } from '../response/api-error-response.js';
import type { ResponseHeaders } from '../response/api-response.js';
import { HttpStatus } from './http-status.js';

const BRAND = Symbol.for('expressive-kit.ApiError');

/** Where the class for a status has another code than the status's name. */
const CLASS_CODES: Readonly<Record<number, string>> = {
  401: 'USER_UNAUTHORIZED',
  500: 'INTERNAL_ERROR',
  502: 'EXTERNAL_SERVICE_ERROR',
};

export interface ApiErrorOptions {
  /** Reaches the log, never the client. */
  cause?: unknown;
  /** Sent with the error: `{ 'Retry-After': 30 }`. */
  headers?: ResponseHeaders;
}

/** An error meant for the client: its message, code and data are sent. */
export class ApiError extends Error {
  readonly httpStatusCode: number;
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
    this.name = new.target.name;
    const isFailure = Number.isInteger(httpStatusCode) && httpStatusCode >= 300;
    const status = isFailure && httpStatusCode <= 599 ? httpStatusCode : 500;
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

  get statusCode(): number {
    return this.httpStatusCode;
  }

  /** Attaches detail, which the client gets as `errors`. */
  setData(data: unknown): this {
    this.data = data;
    return this;
  }

  toJSON(): ApiErrorResponse {
    return new ApiErrorResponse(this.message, this.errorCode, this.data);
  }
}

// On the prototype, so that a spread copy is no ApiError; outside the class, so that the types of
// two copies of the package stay compatible.
Object.defineProperty(ApiError.prototype, BRAND, { value: true });
