import { STANDARD } from './envelopes.js';
import { mergeHeaders, type ResponseHeaders } from './headers.js';
import { completePageMeta, type PageFigures } from './page-meta.js';

const BRAND = Symbol.for('expressive-kit.ApiResponse');

export type { ResponseHeaders };

export interface ApiResponseOptions {
  message?: string;
  meta?: object;
  /** Default: the route's `status`. */
  status?: number;
  headers?: ResponseHeaders;
}

/**
 * A result with its status, message, meta or headers. Return it, or pass it to `res.json`.
 * The `with…` methods change this response and return it.
 */
export class ApiResponse<const Result = unknown> {
  result: Result;
  message: string | undefined;
  meta: object | undefined;
  statusCode: number | undefined;
  headers: ResponseHeaders | undefined;

  constructor(result: Result, { message, meta, status, headers }: ApiResponseOptions = {}) {
    this.result = result;
    this.message = message;
    this.meta = meta;
    this.statusCode = status;
    this.headers = headers;
  }

  static ok<const Result>(result: Result, message?: string): ApiResponse<Result> {
    return new ApiResponse(result, { message, status: 200 });
  }

  static created<const Result>(result: Result, message?: string): ApiResponse<Result> {
    return new ApiResponse(result, { message, status: 201 });
  }

  static accepted<const Result>(result: Result, message?: string): ApiResponse<Result> {
    return new ApiResponse(result, { message, status: 202 });
  }

  static noContent(): ApiResponse<undefined> {
    return new ApiResponse(undefined, { status: 204 });
  }

  /** `meta` needs `page`, `limit` and `totalDocs`; the other five fields follow from them. */
  static paginated<const Item, Figures extends PageFigures>(
    items: readonly Item[],
    meta: Figures,
    message?: string,
  ): ApiResponse<Item[]> {
    return new ApiResponse(items as Item[], { message, meta: completePageMeta(meta) });
  }

  withStatus(status: number): this {
    this.statusCode = status;
    return this;
  }

  withMessage(message: string): this {
    this.message = message;
    return this;
  }

  /** Adds to the meta that is there. */
  withMeta(meta: object): this {
    this.meta = { ...this.meta, ...meta };
    return this;
  }

  withResult<const Next>(result: Next): ApiResponse<Next> {
    return Object.assign(this as ApiResponse<unknown>, { result });
  }

  /** Adds to the headers that are there. */
  withHeaders(headers: ResponseHeaders): this {
    this.headers = mergeHeaders(this.headers ?? {}, headers);
    return this;
  }

  /** The standard envelope, for `res.json` on an app that the toolkit did not build. */
  toJSON(): unknown {
    const { result = null, message, meta, statusCode: status = 200 } = this;
    return STANDARD.success({ result, message, meta, status });
  }
}

Object.defineProperty(ApiResponse.prototype, BRAND, { value: true });

export function isApiResponse(value: unknown): value is ApiResponse {
  return typeof value === 'object' && value !== null && BRAND in value;
}
