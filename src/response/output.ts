import type { Checked, Schema, SchemaLike } from '../schema/types.js';

const PAGE_OF = 'expressive-kit.pageOf';

/** What `paginated(Item)` gives: a `response` that is a list with page meta. */
export interface Paginated<Item extends SchemaLike = SchemaLike> {
  readonly [PAGE_OF]: Item;
}

/**
 * Declares a page of items. The handler answers with `ApiResponse.paginated(items, meta)`.
 *
 * @example addRoute({ method: 'get', path: '/books', response: paginated(Book) }, listBooks)
 */
export function paginated<Item extends SchemaLike>(item: Item): Paginated<Item> {
  return { [PAGE_OF]: item };
}

export function pageItemOf(response: unknown): SchemaLike | undefined {
  return (response as Paginated | null | undefined)?.[PAGE_OF];
}

/** What one status carries. */
export type Declared = {
  /**
   * Set from 300 up, where there is no envelope. A file's responses are lenient: they strip what a
   * handler returns, refuse nothing, and leave `res.json` alone.
   */
  lenient?: boolean;
} &
  /** `schema` is the result's, or for a page one item's. `mediaType` is for a flavour of JSON. */
  (
    | {
        kind: 'value' | 'page';
        schema: Schema;
        mediaType?: string | undefined;
        /** Other flavours of JSON, which apply where the handler sets their type. */
        others?: ReadonlyMap<string, Declared>;
      }
    | { kind: 'download'; mediaTypes: readonly string[] }
    | { kind: 'empty' }
    /** The success of a route that declares only other statuses. */
    | { kind: 'unchecked' }
  );

/** A route's `responseHeaders`. */
export interface HeaderRules {
  schema: Schema;
  /** Takes the headers by their names in lower case. */
  check(headers: Record<string, unknown>): Checked | Promise<Checked>;
}

/** A route's rules for its successes. */
export interface Output {
  /** Names the route in the log. */
  label: string;
  status: number;
  /** By status. With none declared, values go out unchecked. */
  responses?: ReadonlyMap<number, Declared> | undefined;
  headers?: HeaderRules | undefined;
  events?: Schema | ReadonlyMap<string, Schema> | undefined;
}
