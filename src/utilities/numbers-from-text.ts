import { ApiError } from '../errors/api-error.js';

export interface PaginationOptions {
  /** The page size when the query names none. Default 50. */
  limit?: number;
  /** A larger page size is clamped to this. Default 100. */
  maxLimit?: number;
}

/** Only decimal digits count: `Number` alone would take `0x10`, `1e3` and `[7]`. */
function positiveInteger(value: unknown): number | undefined {
  const spelt = typeof value === 'string' ? /^\d+$/.test(value) : Number.isInteger(value);
  return spelt && Number(value) > 0 ? Number(value) : undefined;
}

/** Junk takes the default, and what is too large is clamped. */
export function readPage(
  query: { page?: unknown; limit?: unknown } | undefined,
  { limit: defaultLimit = 50, maxLimit = 100 }: PaginationOptions = {},
): { page: number; limit: number; offset: number } {
  const limit = Math.min(positiveInteger(query?.limit) ?? defaultLimit, maxLimit);
  const lastPage = Math.floor(Number.MAX_SAFE_INTEGER / limit);
  const page = Math.min(positiveInteger(query?.page) ?? 1, lastPage);
  return { page, limit, offset: (page - 1) * limit };
}

/** @example parseDefaultPagination({ page: '2', limit: '25' }) // { offset: 25, limit: 25 } */
export function parseDefaultPagination(
  query: { page?: unknown; limit?: unknown } | undefined,
  options?: PaginationOptions,
): { offset: number; limit: number } {
  const { offset, limit } = readPage(query, options);
  return { offset, limit };
}

/** A positive safe integer in decimal digits; anything else is a 400 `INVALID_ID`. */
export function parseIdOrFail(value: unknown): number {
  const id = positiveInteger(value);
  if (id !== undefined && Number.isSafeInteger(id)) return id;
  throw new ApiError('The id must be a positive whole number', 400, 'INVALID_ID');
}
