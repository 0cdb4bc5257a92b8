import type { Layer } from './layers.js';

// Hot reloaders and route sorters edit a router's stack in place, and nothing tells of it. Comparing
// a thousand layers for each request costs a tenth of its time, so the router gets a proxy of its
// stack, which notes each write. A stack that was put in the proxy's place is watched in its turn.

export class StackWatch {
  /** The array behind the proxy, which is quicker to read. */
  layers!: Layer[];
  #proxy: Layer[] | undefined;
  #length = 0;
  #written = true;

  constructor(private readonly router: { stack: Layer[] }) {
    this.#watch();
  }

  /** Whether the stack differs from what it was at the last call. */
  hasChanged(): boolean {
    if (this.router.stack !== this.#proxy) this.#watch();
    // The length tells of additions by someone who held the array before it was watched.
    if (!this.#written && this.layers.length === this.#length) return false;
    this.#written = false;
    this.#length = this.layers.length;
    return true;
  }

  #watch(): void {
    this.layers = this.router.stack;
    this.#written = true;
    this.router.stack = this.#proxy = new Proxy(this.layers, {
      set: (layers, key, value) => {
        this.#written = true;
        return Reflect.set(layers, key, value);
      },
    });
  }
}
