import type { IRouter, NextFunction, Request, Response } from 'express';
import { mountPathOf, type Layer } from './layers.js';
import { PathTrie } from './path-trie.js';

// Express tries every layer in turn. Here it is handed a shorter stack, of only the layers that the
// path might match, and still does all the matching and dispatching itself. This assumes that
// `handle` takes its layers from `this.stack` and reads that array as it goes, asking each layer to
// `match(path)`. `readsStackLive` tries that on the installed router; if not, nothing is indexed.

type Handle = (this: unknown, req: Request, res: Response, next: NextFunction) => void;
type Router = { stack: Layer[]; handle: Handle };

/** Below this, trying each layer is as quick as the index. */
const MIN_LAYERS = 8;
/** The URLs whose path Express takes as it stands, up to the `?`. */
const PLAIN_URL = /^\/[!"$-~]*$/;

/** Stands after each candidate. If that one rewrote the path, the rest of the full stack follows. */
class Sentinel {
  readonly route = undefined;
  #passed = 0;
  #done = false;

  constructor(
    private readonly full: Layer[],
    private readonly size: number,
    private readonly entries: number[],
    private readonly short: unknown[],
    private readonly path: string,
  ) {}

  match(path: string): false {
    const last = this.entries[this.#passed++]!;
    if (this.#done || (path === this.path && this.full.length === this.size)) return false;
    this.#done = true;
    this.short.length = this.#passed * 2;
    for (let at = last + 1; at < this.full.length; at++) this.short.push(this.full[at]);
    return false;
  }
}

function buildTrie(stack: Layer[]): PathTrie {
  const trie = new PathTrie();
  stack.forEach((layer, at) => {
    const pattern = layer.route ? layer.route.path : mountPathOf(layer);
    trie.add(layer.slash ? undefined : pattern, at, !layer.route);
  });
  return trie;
}

function readsStackLive(handle: Handle): boolean {
  const asked: string[] = [];
  const second = { match: (path: string) => asked.push(path) < 0 };
  const stack: object[] = [{ match: () => stack.push(second) < 0 }];
  try {
    handle.call(
      { stack, params: {} },
      { url: '/probe?a', method: 'GET' } as Request,
      {} as Response,
      () => {},
    );
  } catch {
    return false;
  }
  return asked[0] === '/probe';
}

export function indexRoutes(target: IRouter): void {
  const router = target as unknown as Router;
  const inherited = Object.getPrototypeOf(router) as Router;
  if (Object.hasOwn(router, 'handle') || !readsStackLive(inherited.handle)) return;

  function View(this: { stack: unknown[] }, stack: unknown[]): void {
    this.stack = stack;
  }
  View.prototype = router;
  let index: { trie: PathTrie; size: number; last: Layer | undefined } | undefined;

  router.handle = function handle(req, res, next) {
    const { stack } = router;
    const { url } = req;
    const size = stack.length;
    if (size < MIN_LAYERS || !PLAIN_URL.test(url))
      return inherited.handle.call(router, req, res, next);
    if (index?.size !== size || index.last !== stack[size - 1]) {
      index = { trie: buildTrie(stack), size, last: stack[size - 1] };
    }
    const mark = url.indexOf('?');
    const path = mark === -1 ? url : url.slice(0, mark);
    const entries = index.trie.find(path);
    const short: unknown[] = [];
    const sentinel = new Sentinel(stack, size, entries, short, path);
    for (const entry of entries) short.push(stack[entry], sentinel);
    // With an empty stack, Express would wait a turn of the event loop before it moved on.
    if (entries.length === 0) short.push(sentinel);
    inherited.handle.call(
      new (View as unknown as new (stack: unknown[]) => object)(short),
      req,
      res,
      next,
    );
  };
}
