import type { JsonSchema } from '../../schema/types.js';
import type { StartupError } from '../../startup/startup-error.js';
import { discriminatorOf, parentsOf } from '../check/discriminators.js';
import type { Reach } from './faults.js';

/** Gives the fault that weakens a check, be it in its own text or in a definition at any remove. */
export function spreadFaults(
  definitions: Readonly<Record<string, JsonSchema>>,
  reaches: ReadonlyMap<string, Reach>,
): (reach: Reach | undefined) => StartupError | undefined {
  const faulty = new Map<string, StartupError>();
  for (const [name, { fault }] of reaches) if (fault) faulty.set(name, fault);
  const users = new Map<string, string[]>();
  for (const [user, { names }] of faulty.size > 0 ? reaches : [])
    for (const name of names) (users.get(name) ?? users.set(name, []).get(name)!).push(user);

  /** A parent whose discriminator may pick a faulty subtype. Its other subtypes are sound. */
  const choosers = new Map<string, StartupError>();
  function blameChoosers(name: string, fault: StartupError): void {
    const ancestors = new Set(parentsOf(definitions[name]));
    for (const ancestor of ancestors) {
      parentsOf(definitions[ancestor]).forEach((next) => ancestors.add(next));
      if (!discriminatorOf(definitions[ancestor]) || choosers.has(ancestor)) continue;
      choosers.set(ancestor, fault);
      for (const user of users.get(ancestor) ?? [])
        if (!faulty.has(user) && !parentsOf(definitions[user]).includes(ancestor))
          faulty.set(user, fault);
    }
  }
  for (const [name, fault] of faulty) {
    for (const user of users.get(name) ?? []) if (!faulty.has(user)) faulty.set(user, fault);
    blameChoosers(name, fault);
  }

  return (reach) =>
    reach?.fault ??
    [...(reach?.names ?? [])].map((name) => faulty.get(name) ?? choosers.get(name)).find(Boolean);
}
