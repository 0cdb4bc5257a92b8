import type { Log } from '../../context/log.js';
import { StartupError } from '../../startup/startup-error.js';
import { labelOf, type SpecOperation } from '../load/import-operations.js';
import { describePlace } from '../load/place.js';
import { routeKey, signatureOf } from './alternatives.js';
import { inMatchingOrder } from './paths.js';

/** An operation, with its position in the file. */
export type Listed = [position: number, entry: SpecOperation];

/**
 * The operations that a request can reach, in the order in which to mount them. Those that share a
 * method and a path stand together.
 */
export function routesOf(
  operations: readonly SpecOperation[],
  hasHandler: (entry: SpecOperation) => boolean,
  log: Log,
): Listed[][] {
  const groups = new Map<string, Listed[]>();
  for (const listed of inMatchingOrder(operations)) {
    const key = routeKey(listed[1]);
    if (!listed[1].isUnreachable) (groups.get(key) ?? groups.set(key, []).get(key)!).push(listed);
  }

  function distinct(group: Listed[]): Listed[] {
    const firsts = new Map<string, SpecOperation>();
    return group.filter(([, entry]) => {
      const signature = signatureOf(entry);
      const first = firsts.get(signature);
      if (!first) return firsts.set(signature, entry);
      const problem = `${labelOf(first)} has the same method, path and parameters. Remove one, or tell them apart by a parameter.`;
      if (hasHandler(entry)) throw new StartupError('ROUTE_DUPLICATE', labelOf(entry), problem);
      log.warnOnce(`${describePlace(entry.place)} is left out: ${problem}`);
      return false;
    });
  }
  return [...groups.values()].map((group) => (group.length > 1 ? distinct(group) : group));
}
