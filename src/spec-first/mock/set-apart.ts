import { AS_IS, fits } from '../../schema/fits.js';
import { alternativesOf, childOf } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import { isObject } from '../../startup/check-options.js';

/** The value with one more field, as near its top as can be, that the rival refuses. */
function spoiled(rival: Shape | undefined, value: unknown): unknown {
  if (!rival) return undefined;
  if (Array.isArray(value)) {
    const first = spoiled(childOf(rival, 0), value[0]);
    return first && [first, ...value.slice(1)];
  }
  if (!isObject(value)) return undefined;
  for (const [name, field] of rival.properties ?? [])
    if (!Object.hasOwn(value, name) && !fits(field, null, AS_IS)) return { ...value, [name]: null };
  for (const [name, item] of Object.entries(value)) {
    const inner = spoiled(childOf(rival, name), item);
    if (inner) return { ...value, [name]: inner };
  }
  return undefined;
}

/** An option's value, with a field for each other option that only that one refuses. */
export function apartFrom(options: readonly Shape[], own: Shape, value: unknown): unknown {
  return options
    .flatMap(alternativesOf)
    .filter((option) => option !== own)
    .reduce((made, rival) => (fits(rival, made, AS_IS) && spoiled(rival, made)) || made, value);
}
