import { inspect } from 'node:util';
import { ApiResponse } from '../response/api-response.js';
import { checkOption } from '../startup/check-options.js';
import { readPage, type PaginationOptions } from '../utilities/numbers-from-text.js';

/** As a query gives them. Junk takes the default, and what is too large is clamped. */
export interface PageRequest {
  page?: unknown;
  limit?: unknown;
}

/** PostgreSQL's drivers give a count as text or as a bigint. */
type Count = number | bigint | string;

export interface Store<Item> {
  /** How many items there are on all pages. */
  count: Count | (() => Count | PromiseLike<Count>);
  /** The items of one page. Not called for a page past the end. */
  fetch(range: {
    offset: number;
    limit: number;
    page: number;
  }): readonly Item[] | PromiseLike<readonly Item[]>;
}

export interface PaginateOptions<Item = unknown> extends PageRequest, Store<Item> {
  /** Default 100. */
  maxLimit?: number;
}

export const DEFAULT_PAGE_SIZE = 10;

export function checkSize(size: number | undefined, where: string, name: string): void {
  const valid = size === undefined || (Number.isSafeInteger(size) && size > 0);
  checkOption(valid, where, name, 'a whole number, 1 or more');
}

async function totalOf({ count }: Store<unknown>): Promise<number> {
  const total = await (typeof count === 'function' ? count() : count);
  if (typeof total !== 'object' && /^\d+$/.test(String(total))) return Number(total);
  throw new TypeError(`count gave ${inspect(total)}, which is not a whole number`);
}

/** The two reads run in turn, since a transaction's connection takes one at a time. */
export async function loadPage<Item>(
  request: PageRequest | undefined,
  sizes: PaginationOptions,
  store: Store<Item>,
): Promise<ApiResponse<Item[]>> {
  const { page, limit, offset } = readPage(request, sizes);
  const totalDocs = await totalOf(store);
  const items = offset < totalDocs ? await store.fetch({ offset, limit, page }) : [];
  if (!Array.isArray(items)) throw new TypeError('fetch gave something that is not a list');
  return ApiResponse.paginated(items as Item[], { page, limit, totalDocs });
}

/**
 * One page of any store, with its page meta. Default: page 1, of 10 items.
 *
 * @example
 * paginate({
 *   page: req.query.page,
 *   limit: req.query.limit,
 *   count: () => shelf.count(),
 *   fetch: ({ offset, limit }) => shelf.slice(offset, limit),
 * })
 */
export async function paginate<Item>(options: PaginateOptions<Item>): Promise<ApiResponse<Item[]>> {
  const where = 'paginate()';
  const { maxLimit } = options;
  checkOption(typeof options.fetch === 'function', where, 'fetch', 'a function');
  checkSize(maxLimit, where, 'maxLimit');
  return loadPage(options, { limit: DEFAULT_PAGE_SIZE, maxLimit }, options);
}
