import type { Options, Store } from 'express-rate-limit';

/**
 * Starts a shared store again after it has failed. rate-limit-redis loads its script in `init`, and
 * keeps a failure of that for good: with Redis down at startup, it would never count.
 */
export function recovering(store: Options['store']): Options['store'] {
  if (typeof store !== 'object' || !('init' in store)) return store;
  if (typeof store.init !== 'function' || store.localKeys) return store;
  let options: Options;
  let hasFailed = false;
  let starting: Promise<void> | undefined;

  async function noting<Result>(work: () => Result): Promise<Awaited<Result>> {
    try {
      return await work();
    } catch (error) {
      hasFailed = true;
      throw error;
    }
  }
  function start(): Promise<void> {
    hasFailed = false;
    return noting(() => (store as Store).init!(options));
  }
  const own: Partial<Store> = {
    init: (given) => ((options = given), start()),
    async increment(key) {
      if (hasFailed) starting = start();
      await starting;
      return noting(() => store.increment(key));
    },
  };
  return new Proxy(store, {
    get(target, name) {
      const value: unknown = Reflect.get(Object.hasOwn(own, name) ? own : target, name);
      // A store may have private fields, which a proxy lacks.
      return typeof value === 'function' && name !== 'constructor' ? value.bind(target) : value;
    },
  });
}
