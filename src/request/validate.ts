import type { ApiError } from '../errors/api-error.js';
import { policyOf } from '../errors/policy.js';
import { toDetail, validationError } from '../errors/validation-details.js';
import { withValidationStatus } from '../errors/validation-status.js';
import type { Exchange } from '../response/exchange.js';
import type { Checked } from '../schema/types.js';
import type { PartReader } from './part-readers.js';

/** A dependency's reader keeps its value apart from the route's. */
export interface KeepingReader extends PartReader {
  keep?: (exchange: Exchange, value: unknown) => void;
}

function refusal(readers: readonly KeepingReader[], results: readonly Checked[]): ApiError {
  const details = readers.flatMap(({ part }, at) =>
    (results[at]!.issues ?? []).map((issue) => toDetail(part, issue)),
  );
  if (!readers.some(({ keep }) => keep)) return validationError(details);
  // Several may declare one name, and find the same fault in it.
  const distinct = new Map(details.map((detail) => [JSON.stringify(detail), detail]));
  return validationError([...distinct.values()]);
}

function accept(exchange: Exchange, readers: readonly KeepingReader[], results: Checked[]): void {
  for (const { issues } of results) {
    // Set at once, for the user's own error middleware to see.
    if (issues) throw withValidationStatus(refusal(readers, results), policyOf(exchange));
  }
  for (let at = 0; at < readers.length; at++) {
    const { part, keep } = readers[at]!;
    const { value } = results[at] as { value: unknown };
    if (keep) keep(exchange, value);
    else exchange.valid[part] = value;
  }
}

/** Validates all parts and fills `req.valid`, or throws one error that lists all their problems. */
export function validateParts(
  exchange: Exchange,
  readers: readonly KeepingReader[],
): Promise<void> | void {
  const results: (Checked | Promise<Checked>)[] = [];
  let waiting = false;
  for (const reader of readers) {
    try {
      const result = reader.check(exchange.req);
      waiting ||= result instanceof Promise;
      results.push(result);
    } catch (error) {
      // An earlier part's promise still needs its handler.
      if (!waiting) throw error;
      results.push(Promise.reject(error));
      break;
    }
  }
  if (!waiting) return accept(exchange, readers, results as Checked[]);
  return Promise.all(results).then((settled) => accept(exchange, readers, settled));
}
