import { stringify, TokenData, type Token } from 'path-to-regexp';
import type { SpecOperation } from '../load/load-spec.js';

/** Some files put a fragment or a query in a path, to list it twice. Neither is part of it. */
export function withoutSuffix(path: string): string {
  return path.replace(/[#?].*/, '');
}

/** An OpenAPI path in Express's syntax, in which `:`, `*` and a dash in a name need quoting. */
export function toExpressPath({ path }: SpecOperation): string {
  const tokens = withoutSuffix(path)
    .split(/\{([^{}]+)\}/)
    .flatMap((piece, at): Token | Token[] => {
      if (at % 2 === 1) return { type: 'param', name: piece };
      // Express matches the path as it was sent, still percent-encoded.
      return piece ? { type: 'text', value: piece.replace(/[^!-~]+/gu, encodeURIComponent) } : [];
    });
  return stringify(new TokenData(tokens));
}

/** Concrete before templated, segment by segment; `{id}.json` stands between the two. */
function rankOf({ path, method }: SpecOperation): string {
  const segments = withoutSuffix(path)
    .split('/')
    .map((segment) => {
      const text = segment.replace(/\{[^{}]+\}/g, '');
      return text === segment
        ? '0000'
        : `1${`${999 - Math.min(text.length, 999)}`.padStart(3, '0')}`;
    });
  // A GET route takes HEAD requests too.
  return `${segments.join('')} ${method === 'head' ? 0 : 1}`;
}

/** The operations in the order in which to mount them, each with its position in the file. */
export function inMatchingOrder(operations: readonly SpecOperation[]): [number, SpecOperation][] {
  const ranks = operations.map(rankOf);
  return [...operations.entries()].sort(
    ([a], [b]) => Number(ranks[a]! > ranks[b]!) - Number(ranks[a]! < ranks[b]!),
  );
}
