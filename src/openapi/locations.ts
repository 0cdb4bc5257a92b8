import type { TextPart } from '../http/parts.js';
import type { Location } from './types.js';

export const PART_OF = {
  path: 'params',
  query: 'query',
  header: 'headers',
  cookie: 'cookies',
} as const satisfies Record<Location, TextPart>;

/** OpenAPI says that these are described by other means, and that such a parameter is ignored. */
export const RESERVED_HEADERS: readonly string[] = ['accept', 'authorization', 'content-type'];
