import type { Request } from 'express';
import { match } from 'path-to-regexp';
import type { ExpressRoute, Layer } from './layers.js';

// Express matches a path as it was sent, still escaped, and hands on its parameters only decoded.

/** What a client has to escape in a path. */
const UNSAFE_TEXT = /[^!-~]|["<>^`|]/;
const UNSAFE_ESCAPES = /(?:%[89a-f][\da-f])+|%(?:20|22|3c|3e|5e|60|7c)/gi;

/** No slash, percent sign or delimiter comes of it, so the path keeps its segments and its values. */
function decodeUnsafe(path: string): string {
  try {
    return path.replace(UNSAFE_ESCAPES, decodeURIComponent);
  } catch {
    return path;
  }
}

export function isEscapedWhenSent(pattern: unknown): boolean {
  return [pattern]
    .flat(Infinity)
    .some((each) => typeof each === 'string' && UNSAFE_TEXT.test(each));
}

/** Lets a layer for `/bücher` take `/b%C3%BCcher`, which is what clients send for it. */
export function matchEscaped(layer: Layer, pattern: unknown): void {
  if (!layer.matchers || !isEscapedWhenSent(pattern)) return;
  layer.matchers = layer.matchers.map((theirs) => (path) => {
    const found = theirs(path);
    if (found || !path.includes('%')) return found;
    const decoded = theirs(decodeUnsafe(path));
    // A mount cuts what it matched from the URL, so that has to be in the URL's own spelling.
    return (
      decoded && { ...decoded, path: path.split('/', decoded.path.split('/').length).join('/') }
    );
  });
}

function decodesTo(text: unknown, value: unknown): text is string {
  try {
    return typeof text === 'string' && decodeURIComponent(text) === value;
  } catch {
    return false;
  }
}

/** A path parameter with its escapes, by which `a%2Cb` is one item. Nothing if the path has none. */
export function escapedParam(req: Request, name: string): string | undefined {
  const { baseUrl, path, params } = req;
  if (!path.includes('%') && !baseUrl.includes('%')) return undefined;
  const pattern = (req.route as ExpressRoute).path as string;
  const found = match(pattern, { decode: false })(
    isEscapedWhenSent(pattern) ? decodeUnsafe(path) : path,
  );
  const candidates = [found && found.params[name], ...baseUrl.split('/').reverse()];
  return candidates.find((text) => decodesTo(text, params[name]));
}
