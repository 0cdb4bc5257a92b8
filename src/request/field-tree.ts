import type { Limits } from '../context/limits.js';
import { BadRequestError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { isData } from '../schema/convert.js';
import { protoKey, tooDeep } from './refusals.js';
import type { Pair } from './url-encoded.js';

export type Fields = Record<string, unknown>;

const BRACKETED = /^[^[\]]+(?:\[[^[\]]*\])+$/;

/** Splits `a[b][]` into `a`, `b` and an empty step. A name that the schema declares stays whole. */
export function stepsOf(
  name: string,
  what: string,
  limits: Limits,
  declared?: { has(name: string): boolean },
): string[] {
  if (name === '__proto__') throw protoKey(what);
  if (!name.endsWith(']') || declared?.has(name)) return [name];
  const steps = name.split('[', limits.depth + 2);
  if (steps.length > limits.depth + 1) throw tooDeep(what, limits);
  if (!BRACKETED.test(name)) return [name];
  const clean = steps.map((step, index) => (index === 0 ? step : step.slice(0, -1)));
  if (clean.includes('__proto__')) throw protoKey(what);
  return clean;
}

export function own(fields: Fields, key: string): unknown {
  return Object.hasOwn(fields, key) ? fields[key] : undefined;
}

/** Whether `steps[at…]` leads to a free place in an object, or to the end of a list in it. */
function hasRoom(existing: unknown, steps: readonly string[], at: number): boolean {
  const step = steps[at];
  if (!step) return step === '' && Array.isArray(existing);
  if (!isData(existing)) return false;
  return !Object.hasOwn(existing, step) || hasRoom(existing[step], steps, at + 1);
}

/** Puts a value at `steps[at…]` under what is there. Gives nothing where the two cannot be joined. */
function place(existing: unknown, steps: readonly string[], at: number, value: unknown): unknown {
  const step = steps[at];
  if (step === undefined && existing === undefined) return value;
  if (step) {
    const fields = existing ?? {};
    if (!isData(fields)) return undefined;
    fields[step] = place(own(fields, step), steps, at + 1, value);
    return fields[step] === undefined ? undefined : fields;
  }
  if (isData(existing)) return undefined;
  const list: unknown[] = Array.isArray(existing)
    ? existing
    : existing === undefined
      ? []
      : [existing];
  const last = list.at(-1);
  // `a[][x]=1&a[][y]=2` is one item: the next starts when a field repeats.
  const continues = Boolean(steps[at + 1]) && hasRoom(last, steps, at + 1);
  const item =
    step === undefined ? value : place(continues ? list.pop() : undefined, steps, at + 1, value);
  list.push(item);
  return item === undefined ? undefined : list;
}

/**
 * Nests the pairs of a query or form by their brackets. Indexes stay keys: only the schema knows
 * whether `a[0]` is an item of a list or an entry of a record.
 */
export function buildFields(
  pairs: readonly Pair[],
  what: string,
  limits: Limits,
  declared?: { has(name: string): boolean },
): Fields {
  const fields: Fields = {};
  for (const [name, value] of pairs) {
    if (name === '' || place(fields, stepsOf(name, what, limits, declared), 0, value)) continue;
    throw new BadRequestError(
      `The ${what} gives "${clip(name)}" in two shapes that cannot be joined`,
    );
  }
  return fields;
}
