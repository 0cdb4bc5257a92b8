import { ApiResponse } from '../response/api-response.js';
import { readPage, type PaginationOptions } from '../utilities/numbers-from-text.js';
import type { PageRequest } from './paginate.js';

export interface ListRequest extends PageRequest {
  /** Default: whether `page` or `limit` is among the options, with a value or not. */
  paginate?: boolean;
}

/** The list as its own only page. Past `maxItems` it is cut, and its meta says so. */
function wholeList(items: readonly unknown[], maxItems: number): ApiResponse {
  const totalDocs = items.length;
  const kept = items.slice(0, maxItems);
  return ApiResponse.paginated(kept, {
    page: 1,
    limit: kept.length,
    totalDocs,
    totalPages: Math.min(totalDocs, 1),
    hasNextPage: false,
    nextPage: null,
    ...(totalDocs > maxItems && { truncated: true }),
  });
}

export function listResponse(
  items: readonly unknown[],
  request: ListRequest,
  sizes: PaginationOptions,
  maxItems: number,
): ApiResponse {
  if (!Array.isArray(items)) throw new TypeError('res.list() takes a list');
  const paged = request.paginate ?? ('page' in request || 'limit' in request);
  if (!paged) return wholeList(items, maxItems);
  const { page, limit, offset } = readPage(request, sizes);
  const totalDocs = items.length;
  return ApiResponse.paginated(items.slice(offset, offset + limit), { page, limit, totalDocs });
}
