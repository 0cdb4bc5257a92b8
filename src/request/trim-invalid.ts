import { isData } from '../schema/convert.js';
import { AS_IS, chooseOption, fits } from '../schema/fits.js';
import { childOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { MAX_ISSUES } from '../schema/types.js';

const MANY_VALUES = 2000;

function budgetAfter(value: unknown, budget: number): number {
  if (typeof value !== 'object' || value === null) return budget - 1;
  let left = budget - 1;
  for (const item of Array.isArray(value) ? value : isData(value) ? Object.values(value) : []) {
    if (left < 0) break;
    left = budgetAfter(item, left);
  }
  return left;
}

/**
 * Validators collect every issue, and a megabyte of `{}` items has millions: enough to fill the
 * heap. For a large value that plainly has more faults than will be reported, this gives a copy
 * whose lists end after those. For any other value it gives nothing.
 */
export function trimInvalid(root: Shape, whole: unknown): unknown {
  if (budgetAfter(whole, MANY_VALUES) >= 0) return undefined;
  let faults = 0;

  function trim(declared: Shape | undefined, value: unknown): unknown {
    if (!declared) return value;
    let shape: Shape | undefined = declared;
    while (shape?.kind === 'union') shape = chooseOption(shape, value, AS_IS);
    if (!shape || !fits(shape, value, AS_IS, 0)) faults++;
    if (shape?.kind === 'array' && Array.isArray(value)) {
      const items: unknown[] = [];
      for (let at = 0; at < value.length && faults <= MAX_ISSUES; at++)
        items.push(trim(childOf(shape, at), value[at]));
      return items;
    }
    if (shape?.kind !== 'object' || !isData(value)) return value;
    for (const name of shape.required) if (value[name] === undefined) faults++;
    const fields: Record<string, unknown> = {};
    for (const name in value) {
      const listed = shape.properties?.has(name);
      if (!listed && shape.rules.additionalProperties === false) faults++;
      if (listed || faults <= MAX_ISSUES) fields[name] = trim(childOf(shape, name), value[name]);
    }
    return fields;
  }

  const trimmed = trim(root, whole);
  return faults > MAX_ISSUES ? trimmed : undefined;
}
