import type { Application, IRouter, NextFunction, Request, Response } from 'express';
import { mountPathOf, routerOf, stackOf, type Layer } from './layers.js';
import { PathTrie } from './path-trie.js';
import { StackWatch } from './stack-watch.js';

// Express tries every layer in turn. Here it is handed a shorter stack, of only the layers that the
// path might match, and still does all the matching and dispatching itself. This assumes that
// `handle` takes its layers from `this.stack` and reads that array as it goes, asking each layer to
// `match(path)`. `readsStackLive` tries that on the installed router; if not, nothing is indexed.

type Handle = (this: unknown, req: Request, res: Response, next: NextFunction) => void;
type Router = { stack: Layer[]; handle: Handle; [CANDIDATES]?: (path: string) => Layer[] };

const CANDIDATES = Symbol.for('expressive-kit.candidates');
/** Below this, trying each layer is as quick as the index. */
const MIN_LAYERS = 8;
/** The URLs whose path Express takes as it stands, up to the `?`. */
const PLAIN_URL = /^\/[!"$-~]*$/;

/**
 * Stands after each candidate, and never matches. If that candidate rewrote the path or changed the
 * stack, the index no longer holds: the short stack then goes on with the rest of the full one.
 */
class Sentinel {
  readonly route = undefined;
  #asked = 0;
  /** How far into the full stack the short one reaches, once the index is given up. */
  #copied: number | undefined = undefined;

  constructor(
    private readonly full: readonly Layer[],
    private readonly size: number,
    private readonly entries: readonly number[],
    private readonly short: unknown[],
    private readonly path: string,
  ) {}

  match(path: string): false {
    const { full, short } = this;
    if (this.#copied === undefined) {
      const asked = ++this.#asked;
      if (path === this.path && full.length === this.size) return false;
      short.length = asked * 2;
      this.#copied = this.entries[asked - 1]! + 1;
    }
    if (this.#copied >= full.length) return false;
    while (this.#copied < full.length) short.push(full[this.#copied++]);
    // Again at the end, for what those layers add in their turn.
    short.push(this);
    return false;
  }
}

function buildIndex(stack: readonly Layer[]): PathTrie {
  const trie = new PathTrie();
  stack.forEach((layer, at) => {
    const pattern = layer.rawPath ?? (layer.route ? layer.route.path : mountPathOf(layer));
    trie.add(layer.slash ? undefined : pattern, at, !layer.route);
  });
  return trie;
}

function readsStackLive(handle: Handle): boolean {
  const asked: string[] = [];
  const second = { match: (path: string) => asked.push(path) < 0 };
  const stack: object[] = [{ match: () => stack.push(second) < 0 }];
  const req = { url: '/probe?a', method: 'GET' } as Request;
  try {
    handle.call({ stack, params: {} }, req, {} as Response, () => {});
  } catch {
    return false;
  }
  return asked[0] === '/probe';
}

/** Makes stand-ins for a router that differ from it only in their stack. */
function viewsOf(router: Router): new (stack: unknown[]) => object {
  function View(this: { stack: unknown[] }, stack: unknown[]): void {
    this.stack = stack;
  }
  View.prototype = router;
  return View as unknown as new (stack: unknown[]) => object;
}

export function indexRoutes(target: IRouter): void {
  const router = target as unknown as Router;
  const inherited = Object.getPrototypeOf(router) as Router;
  if (Object.hasOwn(router, 'handle') || !readsStackLive(inherited.handle)) return;
  const View = viewsOf(router);
  const watch = new StackWatch(router);
  let index: PathTrie | undefined;

  function currentLayers(): Layer[] {
    if (watch.hasChanged()) index = undefined;
    return watch.layers;
  }

  router[CANDIDATES] = (path) => {
    const stack = currentLayers();
    return (index ??= buildIndex(stack)).find(path).map((entry) => stack[entry]!);
  };
  router.handle = function handle(req, res, next) {
    const stack = currentLayers();
    const { url } = req;
    if (stack.length < MIN_LAYERS || !PLAIN_URL.test(url)) {
      return inherited.handle.call(new View(stack), req, res, next);
    }
    index ??= buildIndex(stack);
    const mark = url.indexOf('?');
    const path = mark === -1 ? url : url.slice(0, mark);
    const entries = index.find(path);
    const short: unknown[] = [];
    const sentinel = new Sentinel(stack, stack.length, entries, short, path);
    for (const entry of entries) short.push(stack[entry], sentinel);
    // With an empty stack, Express would wait a turn of the event loop before it moved on.
    if (entries.length === 0) short.push(sentinel);
    inherited.handle.call(new View(short), req, res, next);
  };
}

/** The layers that a path might match, in order: all of them, where there is no index. */
export function layersFor(target: Application | IRouter, path: string): readonly Layer[] {
  return (routerOf(target) as Router | undefined)?.[CANDIDATES]?.(path) ?? stackOf(target);
}
