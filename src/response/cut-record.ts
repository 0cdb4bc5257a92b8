import { AS_IS, fits } from '../schema/fits.js';
import { alternativesOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { cutTo } from '../schema/strip.js';
import type { Output } from './output.js';

/** The objects that a route's results are, or are lists of. */
function recordsOf({ responses, status: usual }: Output): Shape[] {
  const results = [...(responses ?? [])].filter(([status]) => status < 300).map(([, each]) => each);
  const shapes = new Set(
    [responses?.get(usual), ...results].flatMap((declared) =>
      declared && 'schema' in declared ? alternativesOf(declared.schema.shape('response')) : [],
    ),
  );
  for (const { kind, prefix, rest } of shapes) {
    if (kind !== 'array') continue;
    for (const item of [prefix, rest ?? []].flat().flatMap(alternativesOf)) shapes.add(item);
  }
  return [...shapes].filter(({ kind, properties }) => kind === 'object' && properties);
}

/** How many of a record's fields a value has: none, unless it has all that it needs. */
function likeness({ properties, required }: Shape, value: object): number {
  const fields = [...properties!];
  const isMissing = ([name, { rules }]: [string, Shape]): boolean =>
    required.has(name) && !(name in value) && !('default' in rules);
  return fields.some(isMissing) ? 0 : fields.filter(([name]) => name in value).length;
}

function cut(records: readonly Shape[], value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    const items = value.map((item) => cut(records, item));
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
  return typeof value === 'object' ? cut(recordsOf(output), value) : value;
}
