import { once } from '../startup/once.js';

/** The pause before the next collection, as a multiple of the time that the last one took. */
const REST = 3;

/** Node has no call for it. A new context shows V8's own, while the flag is set. */
function findCollector(): (() => void) | undefined {
  if (globalThis.gc) return globalThis.gc;
  try {
    const { setFlagsFromString } = process.getBuiltinModule('node:v8');
    setFlagsFromString('--expose-gc');
    const found = process.getBuiltinModule('node:vm').runInNewContext('gc') as () => void;
    setFlagsFromString('--no-expose-gc');
    return found;
  } catch {
    return undefined;
  }
}

/**
 * V8 does not count the bytes of a `File`, so dead ones pile up to several times the live ones before
 * it sees a reason to collect. The function that this gives collects, unless it has just done so.
 */
export function garbageCollector(): () => boolean {
  const collector = once(findCollector);
  let restsUntil = 0;
  return () => {
    const start = performance.now();
    if (start < restsUntil) return false;
    collector()?.();
    restsUntil = start + (performance.now() - start) * (1 + REST);
    return true;
  };
}
