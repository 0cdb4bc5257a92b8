import { parse, type Token } from 'path-to-regexp';

export type Piece = Exclude<Token, { type: 'group' }>;

/** One way of spelling a path: an optional group makes two. */
export type Variant = readonly Piece[];

function expand(tokens: readonly Token[]): Variant[] {
  return tokens.reduce<Variant[]>(
    (variants, token) => {
      const endings = token.type === 'group' ? [[], ...expand(token.tokens)] : [[token]];
      // Of two that look alike, the one with the earlier group comes first, as Express prefers it.
      return endings.flatMap((ending) => variants.map((start) => [...start, ...ending]));
    },
    [[]],
  );
}

/** Throws on a path that Express 5 would refuse. */
export function variantsOf(path: string): Variant[] {
  return expand(parse(path).tokens);
}

export function parameterNames(variant: Variant): string[] {
  return variant.flatMap((piece) => (piece.type === 'text' ? [] : piece.name));
}

/** Writes a variant with each parameter as `fill` says. */
export function spellPath(
  variant: Variant,
  fill: (parameter: Exclude<Piece, { type: 'text' }>) => string,
): string {
  return (
    variant.map((piece) => (piece.type === 'text' ? piece.value : fill(piece))).join('') || '/'
  );
}

export function joinPaths(prefix: string, path: string): string {
  return prefix.replace(/\/+$/, '') + (path === '/' ? '' : path) || '/';
}
