import type { ServerObject } from '../../openapi/types.js';
import { groupBy } from '../group-by.js';
import type { Api, Endpoint, Pair } from '../types.js';

export const PLACEHOLDER = /\{([^{}]*)\}/g;

function baseOf({ url, variables }: ServerObject): string {
  return url
    .replace(PLACEHOLDER, (whole, name: string) => variables?.[name]?.default ?? whole)
    .replace(/^([^/]*:)?\/\/[^/]*|^[^/]+/, '')
    .replace(/\/+$/, '');
}

/** The paths of the servers that serve an operation. Their hosts are a matter of deployment. */
export function basesOf({ servers }: Endpoint, api: Api): string[] {
  return [...new Set((servers ?? api.servers).map(baseOf))];
}

export function skeletonOf(path: string): string {
  return path.replace(PLACEHOLDER, '{}');
}

/**
 * Pairs the endpoints of two lists by the first of some ways of naming them that gives a match.
 * The old ones come first, in their order.
 */
export function pairUp(
  [olds, news]: Pair<readonly Endpoint[]>,
  namings: readonly ((endpoint: Endpoint, side: 0 | 1) => string[])[],
): Pair<Endpoint | undefined>[] {
  const partners = new Map<Endpoint, Endpoint>();
  const free = new Set(news);
  for (const naming of namings) {
    const namesOf = (endpoint: Endpoint, side: 0 | 1): string[] =>
      naming(endpoint, side).map((name) => `${endpoint.method} ${name}`);
    const named = [...free].flatMap((after) => namesOf(after, 1).map((name) => ({ name, after })));
    const byName = groupBy(named, ({ name }) => name);
    for (const before of olds.filter((each) => !partners.has(each))) {
      const after = namesOf(before, 0)
        .flatMap((name) => byName.get(name) ?? [])
        .find((each) => free.delete(each.after))?.after;
      if (after) partners.set(before, after);
    }
  }
  return [
    ...olds.map((before) => [before, partners.get(before)] as const),
    ...[...free].map((after) => [undefined, after] as const),
  ];
}
