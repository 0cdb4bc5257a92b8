import { checkHandlers } from '../../router/create-router.js';
import type { Handler } from '../../router/run-handler.js';
import { suggest } from '../../startup/check-options.js';
import { StartupError } from '../../startup/startup-error.js';
import { labelOf, type SpecOperation } from '../load/import-operations.js';

/** Each operation's middlewares and handler. A key is an `operationId`, or `GET /pets/{id}`. */
export function matchHandlers(
  operations: readonly SpecOperation[],
  handlers: object,
): Map<SpecOperation, Handler[]> {
  const byKey = new Map<string, SpecOperation[]>();
  for (const entry of operations) {
    for (const key of new Set([entry.operation.operationId ?? [], labelOf(entry)].flat())) {
      byKey.set(key, [...(byKey.get(key) ?? []), entry]);
    }
  }
  const matched = new Map<SpecOperation, Handler[]>();
  for (const [key, given] of Object.entries(handlers)) {
    if (given === undefined) continue;
    const refuse = (problem: string): Error =>
      new StartupError(
        'SPEC_HANDLER_UNKNOWN',
        'routerFromSpec()',
        `the handler "${key}" ${problem}`,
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
    matched.set(entry, checkHandlers([given], labelOf(entry)));
  }
  return matched;
}
