import type { DependencyRecord, Needs } from '../../declaration/dependency.js';
import { isObject } from '../../startup/check-options.js';
import { StartupError } from '../../startup/startup-error.js';

export const BRAND = Symbol.for('expressive-kit.dependency');

export function isDependency(value: unknown): value is DependencyRecord {
  return isObject(value) && BRAND in value;
}

/** Checks a `needs` key. */
export function needsIn(needs: unknown = {}, where: string): Needs {
  const isTable = isObject(needs) && !isDependency(needs) && !(needs instanceof Map);
  if (!isTable) {
    const problem = 'needs must name each dependency, as { article: ownArticle }.';
    throw new StartupError('DEPENDENCY_INVALID', where, problem);
  }
  return Object.entries(needs).map(([name, given]) => {
    if (isDependency(given)) return [name, given];
    const fix =
      given === undefined
        ? 'Define it first, and see that no two modules import each other.'
        : 'Make it with defineDependency({}, fn).';
    throw new StartupError('DEPENDENCY_INVALID', where, `needs.${name} is no dependency. ${fix}`);
  });
}
