import { suggest } from '../../startup/check-options.js';
import { StartupError } from '../../startup/startup-error.js';
import { labelOf, type SpecOperation } from '../load/import-operations.js';

/**
 * Gives each operation what an object has under its key: its `operationId`, or `GET /pets/{id}`.
 * `noun` names the values in an error, and `check` makes each ready.
 */
export function matchKeys<Value>(
  operations: readonly SpecOperation[],
  given: object,
  noun: string,
  check: (value: unknown, label: string) => Value,
): Map<SpecOperation, Value> {
  const matched = new Map<SpecOperation, Value>();
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  const byKey = new Map<string, SpecOperation[]>();
  for (const entry of entries.length > 0 ? operations : []) {
    for (const key of new Set([entry.operation.operationId ?? [], labelOf(entry)].flat())) {
      byKey.set(key, [...(byKey.get(key) ?? []), entry]);
    }
  }
  for (const [key, value] of entries) {
    const refuse = (problem: string): Error =>
      new StartupError(
        'SPEC_HANDLER_UNKNOWN',
        'routerFromSpec()',
        `the ${noun} "${key}" ${problem}`,
      );
    const [entry, second] =
      byKey.get(key) ??
      byKey.get(key.replace(/^\w+(?= \/)/, (method) => method.toUpperCase())) ??
      [];
    if (!entry) {
      const fix = suggest(key, [...byKey.keys()]);
      throw refuse(
        `matches no operation. ${fix.length < 300 ? fix : `Use an operationId, or a key such as 'GET /pets/{id}'.`}`,
      );
    }
    if (second)
      throw refuse(
        `matches both ${labelOf(entry)} and ${labelOf(second)}. Use one of these as its key.`,
      );
    if (matched.has(entry)) throw refuse(`is the second for ${labelOf(entry)}. Remove one.`);
    matched.set(entry, check(value, labelOf(entry)));
  }
  return matched;
}
