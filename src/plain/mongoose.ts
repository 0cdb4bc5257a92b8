import type { Unchecked } from '../router/handler-types.js';
import { isObject } from '../startup/check-options.js';
import type { Store } from './paginate.js';

// Mongoose is known by its shape and never imported. Its own types are too wide to restate.

export interface QueryModel {
  find(filter: Unchecked): Unchecked;
  countDocuments(filter: Unchecked): Unchecked;
}

export interface AggregateModel {
  aggregate(pipeline: Unchecked[]): Unchecked;
}

/** Each goes to the Mongoose query as it is. */
export interface QueryClauses {
  filter?: object;
  sort?: string | object;
  select?: string | object;
  populate?: string | object;
}

export function queryStore(model: QueryModel, clauses: QueryClauses): Store<unknown> {
  const { filter = {} } = clauses;
  return {
    count: () => model.countDocuments(filter),
    fetch({ offset, limit }) {
      const query = model.find(filter).skip(offset).limit(limit);
      for (const name of ['sort', 'select', 'populate'] as const) {
        if (clauses[name]) query[name](clauses[name]);
      }
      return query;
    },
  };
}

/** The page is cut from what the pipeline gives, so a `$limit` of its own bounds the total too. */
export function aggregateStore(
  model: AggregateModel,
  pipeline: readonly object[] = [],
): Store<unknown> {
  return {
    async count() {
      const [counted] = await model.aggregate([...pipeline, { $count: 'total' }]);
      return counted?.total ?? 0;
    },
    fetch: ({ offset, limit }) =>
      model.aggregate([...pipeline, { $skip: offset }, { $limit: limit }]),
  };
}

/**
 * A document as its `toJSON()` shows it; any other value as it is. Spreading a document itself, as
 * a transform or a loose schema does, would copy Mongoose's inner state, with every hidden field.
 */
export function dataOf(value: unknown): unknown {
  if (!isObject(value) || !('$__' in value) || typeof value.toJSON !== 'function') return value;
  const data: unknown = value.toJSON();
  if (!isObject(data) || 'id' in data) return data;
  // Readable, as on the document, though not sent unless something asks for it.
  return Object.defineProperty(data, 'id', { value: value.id, writable: true, configurable: true });
}
