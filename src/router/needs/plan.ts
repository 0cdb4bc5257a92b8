import type { DependencyRecord, Needs, NeedsPlan } from '../../declaration/dependency.js';
import { StartupError } from '../../startup/startup-error.js';
import { needsIn } from './needs-in.js';

/** Puts a route's dependencies in the order in which they run. */
export function planNeeds(needs: Needs, where: string): NeedsPlan | undefined {
  const order = new Map<DependencyRecord, Needs>();
  function visit(path: Needs): void {
    const [, dependency] = path.at(-1)!;
    if (order.has(dependency)) return;
    const start = path.findIndex(([, each]) => each === dependency);
    if (start < path.length - 1) {
      const cycle = path.slice(start).map(([name]) => name);
      const problem = `its dependencies need each other: ${cycle.join(' -> ')}. Move what they share into another.`;
      throw new StartupError('DEPENDENCY_CYCLE', where, problem);
    }
    const own = needsIn(dependency.needs, where);
    for (const need of own) visit([...path, need]);
    order.set(dependency, own);
  }
  for (const need of needs) visit([need]);
  return needs.length > 0 ? { needs, order } : undefined;
}

/** A dependency has no name of its own, only those under which it is needed. */
export function nameOf({ needs, order }: NeedsPlan, dependency: DependencyRecord): string {
  const [name] = [needs, ...order.values()].flat().find(([, each]) => each === dependency)!;
  return `the dependency "${name}"`;
}
