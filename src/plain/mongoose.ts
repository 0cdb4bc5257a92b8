import type { Unchecked } from '../router/handler-types.js';
import { isObject } from '../startup/check-options.js';
import { withoutHiddenFields } from './hidden-fields.js';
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

/** MongoDB takes these in a query, and not in the pipeline that `countDocuments` runs. */
const QUERY_ONLY = new Set(['$near', '$nearSphere', '$where']);

function isQueryOnly(filter: unknown): boolean {
  if (Array.isArray(filter)) return filter.some(isQueryOnly);
  return (
    isObject(filter) &&
    !ArrayBuffer.isView(filter) &&
    Object.entries(filter).some(([key, value]) => QUERY_ONLY.has(key) || isQueryOnly(value))
  );
}

async function countByReading(model: QueryModel, filter: object): Promise<number> {
  const cursor = model.find(filter).select('_id').lean().cursor();
  let total = 0;
  while (await cursor.next()) total++;
  return total;
}

export function queryStore(model: QueryModel, clauses: QueryClauses): Store<unknown> {
  const { filter = {} } = clauses;
  return {
    count: () =>
      isQueryOnly(filter) ? countByReading(model, filter) : model.countDocuments(filter),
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
  given: readonly object[] = [],
): Store<unknown> {
  const pipeline = withoutHiddenFields(model, given);
  return {
    async count() {
      const [counted] = await model.aggregate([...pipeline, { $count: 'total' }]);
      return counted?.total ?? 0;
    },
    fetch: ({ offset, limit }) =>
      model.aggregate([...pipeline, { $skip: offset }, { $limit: limit }]),
  };
}
