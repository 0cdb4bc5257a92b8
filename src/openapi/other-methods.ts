import { METHODS, type Operation } from './types.js';

type Item = Record<string, unknown>;

/** On a path item before 3.2: its operations whose methods have no field, such as `QUERY`. */
export const OTHER_METHODS = 'x-additionalOperations';

/** A path item's operations, by their methods in lower case. */
export function operationsOf(item: Item): [method: string, Operation][] {
  const all = [
    ...METHODS.map((method) => [method, item[method]] as const),
    ...Object.entries(item[OTHER_METHODS] ?? {}),
  ];
  return all.flatMap(([method, operation]) =>
    operation ? [[method.toLowerCase(), operation as Operation]] : [],
  );
}

/** A path item with an operation put in, or taken out where there is none. */
export function withOperation(item: Item, method: string, operation: Operation | undefined): Item {
  const put = ({ ...owner }: Item, key: string, value: unknown): Item => {
    if (value === undefined) delete owner[key];
    else owner[key] = value;
    return owner;
  };
  if (METHODS.some((known) => known === method)) return put(item, method, operation);
  const others = put(Object(item[OTHER_METHODS]), method.toUpperCase(), operation);
  return put(item, OTHER_METHODS, Object.keys(others).length > 0 ? others : undefined);
}

/** A path item as 3.2 has it. */
export function withOtherMethods({ [OTHER_METHODS]: others, ...item }: Item): Item {
  const { QUERY: query, ...additionalOperations } = Object(others);
  const hasMore = Object.keys(additionalOperations).length > 0;
  return { ...item, ...(query && { query }), ...(hasMore && { additionalOperations }) };
}
