import { chooseOption, fits, type Reading } from '../../schema/fits.js';
import { childOf } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import type { JsonSchema, Side } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';

/** A value as `JSON.stringify` would see it, one level deep. */
function toWire(value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}`;
  const toJson = typeof value === 'object' && (value as { toJSON?: unknown } | null)?.toJSON;
  return typeof toJson === 'function' ? toJson.call(value) : value;
}

const ON_THE_WIRE: Reading = { read: (_shape, raw) => toWire(raw) };

/** `readOnly` is for responses only, and `writeOnly` for requests. */
export function isBarred({ rules }: Shape, side: Side): boolean {
  return rules[side === 'request' ? 'readOnly' : 'writeOnly'] === true;
}

function merge(a: unknown, b: unknown): unknown {
  if (Array.isArray(a) && Array.isArray(b)) return a.map((item, index) => merge(item, b[index]));
  if (!isObject(a) || !isObject(b)) return a ?? b;
  return {
    ...a,
    ...Object.fromEntries(Object.entries(b).map(([key, item]) => [key, merge(a[key], item)])),
  };
}

/** Whether an object allows a field that is not among its `properties`. */
function allows(shape: Shape, name: string): boolean {
  const { properties, required, rules } = shape;
  if (!properties?.size || required.has(name) || childOf(shape, name)) return true;
  const conditional = [
    rules.then,
    rules.else,
    ...Object.values(rules.dependentSchemas ?? {}),
  ] as JsonSchema[];
  return conditional.some((schema) => Object.hasOwn(schema?.properties ?? {}, name));
}

function pruneUnion(shape: Shape, value: unknown, side: Side): unknown {
  // Each option of an `anyOf` that fits lists fields. A request keeps unlisted ones anyway.
  const all = side === 'response' && shape.options.length > 1;
  const fitting = all ? shape.options.filter((option) => fits(option, value, ON_THE_WIRE)) : [];
  if (fitting.length === 0) return prune(chooseOption(shape, value, ON_THE_WIRE), value, side);
  // An option that lists nothing would keep everything, so it counts only by itself.
  const listing = fitting.filter(({ kind }) => kind !== 'any');
  return (listing.length > 0 ? listing : fitting)
    .map((option) => prune(option, value, side))
    .reduce(merge);
}

/**
 * A copy of a value without the fields that are barred on this side. A result also becomes plain
 * JSON data, and loses the fields that an object with listed properties neither lists nor allows.
 */
export function prune(shape: Shape | undefined, given: unknown, side: Side): unknown {
  if (typeof given !== 'object' && typeof given !== 'bigint') return given;
  const value = side === 'response' ? toWire(given) : given;
  if (typeof value !== 'object' || value === null || value instanceof Blob) return value;
  if (shape?.kind === 'union') return pruneUnion(shape, value, side);
  if (Array.isArray(value))
    return value.map((item, index) => prune(shape && childOf(shape, index), item, side) ?? null);

  const copy: Record<string, unknown> = {};
  for (const name of Object.keys(value)) {
    const item: unknown = (value as Record<string, unknown>)[name];
    const listed = shape?.properties?.get(name);
    if (item === undefined || typeof item === 'function' || name === '__proto__') continue;
    if (listed ? isBarred(listed, side) : side === 'response' && shape && !allows(shape, name))
      continue;
    copy[name] = prune(listed ?? (shape && childOf(shape, name)), item, side);
  }
  return copy;
}
