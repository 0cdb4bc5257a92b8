import { AS_IS, fits } from '../schema/fits.js';
import { alternativesOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { cutTo } from '../schema/strip.js';
import type { Side } from '../schema/types.js';
import type { Output } from './output.js';

/** The objects that a route's results are, or are lists of. */
function recordsOf({ responses, status: usual }: Output, side: Side): Shape[] {
  const results = [...(responses ?? [])].filter(([status]) => status < 300).map(([, each]) => each);
  const shapes = new Set(
    [responses?.get(usual), ...results].flatMap((declared) =>
      declared && 'schema' in declared ? alternativesOf(declared.schema.shape(side)) : [],
    ),
  );
  for (const { kind, prefix, rest } of shapes) {
    if (kind !== 'array') continue;
    for (const item of [prefix, rest ?? []].flat().flatMap(alternativesOf)) shapes.add(item);
  }
  return [...shapes].filter(({ kind, properties }) => kind === 'object' && properties);
}

/** How many of a record's fields a value has: none, unless it has all that it needs. */
type Likeness = (record: Shape, value: object) => number;

function likenessFor(output: Output): Likeness {
  // A field with a default is always sent, but a handler need not give it.
  const filledIn = new Set(
    recordsOf(output, 'request').flatMap(({ properties, required }) =>
      [...properties!.keys()].filter((name) => !required.has(name)),
    ),
  );
  return ({ properties, required }, value) =>
    [...required].every((name) => name in value || filledIn.has(name))
      ? [...properties!.keys()].filter((name) => name in value).length
      : 0;
}

function cut(records: readonly Shape[], likeness: Likeness, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    const items = value.map((item) => cut(records, likeness, item));
    return items.some((item, at) => item !== value[at]) ? items : value;
  }
  const alike = records.filter((record) => likeness(record, value) > 0);
  const fitting = alike.filter((record) => fits(record, value, AS_IS));
  const [best] = (fitting.length > 0 ? fitting : alike).sort(
    (a, b) => likeness(b, value) - likeness(a, value),
  );
  return best ? cutTo(best, value) : value;
}

/**
 * Cuts what has the required keys of one of a route's results, or a list of such, to that result's
 * fields, valid or not. Anything else is given back itself.
 */
export function cutRecords(output: Output, value: unknown): unknown {
  if (typeof value !== 'object') return value;
  return cut(recordsOf(output, 'response'), likenessFor(output), value);
}
