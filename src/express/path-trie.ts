import { isEscapedWhenSent } from './escaped-paths.js';
import { spellPath, variantsOf, type Variant } from './path-pattern.js';

interface Node {
  fixed: Map<string, Node> | undefined;
  any: Node | undefined;
  /** Entries that end here, and entries that take whatever follows. */
  exact: number[];
  open: number[];
}

const PARAMETER = '\0';
const WILDCARD = '\u0001';
/** Only in plain ASCII does lower-casing agree with a regular expression's `i` flag. */
const COMPARABLE = /^[ -~]*$/;

function createNode(): Node {
  return { fixed: undefined, any: undefined, exact: [], open: [] };
}

function lengthWithoutSlashes(path: string): number {
  let end = path.length;
  while (end > 0 && path.charCodeAt(end - 1) === 0x2f) end--;
  return end;
}

/** Express may have another copy of path-to-regexp, which takes what ours refuses. */
function readVariants(pattern: unknown): Variant[] | undefined {
  try {
    return typeof pattern === 'string' ? variantsOf(pattern) : undefined;
  } catch {
    return undefined;
  }
}

function collect(node: Node, path: string, start: number, end: number, found: number[]): void {
  for (const entry of node.open) found.push(entry);
  if (start > end) {
    for (const entry of node.exact) found.push(entry);
    return;
  }
  const slash = path.indexOf('/', start);
  const stop = slash === -1 || slash > end ? end : slash;
  const fixed = node.fixed?.get(path.slice(start, stop));
  if (fixed) collect(fixed, path, stop + 1, end, found);
  if (node.any) collect(node.any, path, stop + 1, end, found);
}

/**
 * Narrows many Express paths down to the few that a URL's path might match. It errs only towards
 * more: letter case, trailing slashes and the inside of a segment are left to the real matcher.
 */
export class PathTrie {
  readonly #root = createNode();

  /** A `pattern` that cannot be read, such as a RegExp, is always a candidate. */
  add(pattern: unknown, entry: number, isPrefix = false): void {
    const variants = readVariants(pattern);
    if (!variants) return void this.#root.open.push(entry);
    for (const variant of variants) {
      const path = spellPath(variant, ({ type }) => (type === 'param' ? PARAMETER : WILDCARD));
      const segments = path.slice(0, lengthWithoutSlashes(path)).split('/');
      const wildcard = segments.findIndex((segment) => segment.includes(WILDCARD));
      let node = this.#root;
      // A wildcard may match nothing but slashes, so the empty segments before it go too.
      const fixedPart = wildcard === -1 ? segments : segments.slice(0, wildcard);
      while (wildcard !== -1 && fixedPart.at(-1) === '') fixedPart.pop();
      for (const segment of fixedPart) node = this.#child(node, segment);
      (isPrefix || wildcard !== -1 ? node.open : node.exact).push(entry);
    }
  }

  /** The entries that may match, in ascending order. */
  find(path: string): number[] {
    const found: number[] = [];
    const lower = path.toLowerCase();
    collect(this.#root, lower, 0, lengthWithoutSlashes(lower), found);
    for (let at = 1; at < found.length; at++) {
      if (found[at - 1]! >= found[at]!) return [...new Set(found)].sort((a, b) => a - b);
    }
    return found;
  }

  #child(node: Node, segment: string): Node {
    if (!COMPARABLE.test(segment) || isEscapedWhenSent(segment)) return (node.any ??= createNode());
    const fixed = (node.fixed ??= new Map<string, Node>());
    const key = segment.toLowerCase();
    return fixed.get(key) ?? fixed.set(key, createNode()).get(key)!;
  }
}
