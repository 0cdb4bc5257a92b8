import { isData } from '../schema/convert.js';
import { AS_IS, chooseOption, fits } from '../schema/fits.js';
import { childOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';

/**
 * For a value that plainly has more faults than `allowed`, a copy whose lists and records end after
 * those. For any other value, nothing.
 */
export function trimInvalid(root: Shape, whole: unknown, allowed: number): unknown {
  let faults = 0;

  function trimList(shape: Shape, list: unknown[]): unknown[] {
    const least = Number(shape.rules.minItems ?? 0);
    const items: unknown[] = [];
    for (let at = 0; at < list.length && (faults <= allowed || at < least); at++)
      items.push(trim(childOf(shape, at), list[at]));
    return items;
  }

  function trimObject(shape: Shape, object: Record<string, unknown>): Record<string, unknown> {
    const { properties, required, rules } = shape;
    const fields: Record<string, unknown> = {};
    for (const name of required) if (object[name] === undefined) faults++;
    for (const name in object) {
      const listed = properties?.has(name) || required.has(name);
      if (!listed && faults > allowed) continue;
      if (!listed && rules.additionalProperties === false) faults++;
      fields[name] = trim(childOf(shape, name), object[name]);
    }
    return fields;
  }

  function trim(declared: Shape | undefined, value: unknown): unknown {
    if (!declared || declared.raw) return value;
    let shape: Shape | undefined = declared;
    while (shape?.kind === 'union') shape = chooseOption(shape, value, AS_IS);
    if (!shape || !fits(shape, value, AS_IS, 0)) faults++;
    if (shape?.kind === 'array' && Array.isArray(value)) return trimList(shape, value);
    return shape?.kind === 'object' && isData(value) ? trimObject(shape, value) : value;
  }

  const trimmed = trim(root, whole);
  return faults > allowed ? trimmed : undefined;
}
