import { isDeepStrictEqual } from 'node:util';
import { AS_IS, chooseOption, fits, type Reading } from '../../schema/fits.js';
import { childOf } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import type { Side } from '../../schema/types.js';
import { TAG } from './discriminators.js';

/** A default may hold fields with defaults, and a recursive schema would never run out of them. */
const MAX_NESTED_DEFAULTS = 4;

/** A value as `JSON.stringify` would see it, one level deep. */
function toWire(value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}`;
  const toJson = typeof value === 'object' && (value as { toJSON?: unknown } | null)?.toJSON;
  return typeof toJson === 'function' ? toJson.call(value) : value;
}

const ON_THE_WIRE: Reading = { read: (_shape, raw) => toWire(raw) };

/** `readOnly` is for responses only, and `writeOnly` for requests. */
export function isBarred({ rules, options }: Shape, side: Side): boolean {
  const mark = rules[side === 'request' ? 'readOnly' : 'writeOnly'];
  return mark === undefined ? options.some((option) => isBarred(option, side)) : mark === true;
}

/** The options of a union that a value may be. */
function optionsFor(shape: Shape, value: unknown): Shape[] {
  if (shape.kind !== 'union') return [shape];
  const fitting = shape.options.filter((option) => fits(option, value, ON_THE_WIRE));
  // A subtype that its tag names comes before its parent.
  if (TAG in shape.rules && fitting.length > 1 && shape.options.at(-1) === fitting.at(-1))
    fitting.pop();
  const nearest = fitting.length > 0 ? fitting : [chooseOption(shape, value, ON_THE_WIRE) ?? []];
  return nearest.flat().flatMap((option) => optionsFor(option, value));
}

/** Each shape counts once, so that a recursive union cannot multiply the work at each level. */
function candidates(shapes: readonly Shape[], value: unknown): readonly Shape[] {
  if (shapes.length === 1 && shapes[0]!.kind !== 'union') return shapes;
  const all = [...new Set(shapes.flatMap((shape) => optionsFor(shape, value)))];
  // An option that says nothing would keep everything, so it counts only by itself.
  const telling = all.filter(({ kind }) => kind !== 'any');
  return telling.length > 0 ? telling : all;
}

/** With what `then`, `else` and `dependentSchemas` add, whether or not their conditions hold. */
function withConditional(shapes: readonly Shape[], value: unknown): readonly Shape[] {
  if (shapes.every(({ conditional }) => conditional.length === 0)) return shapes;
  const all = new Set(shapes);
  for (const { conditional } of all)
    for (const extra of conditional.flatMap((shape) => optionsFor(shape, value))) all.add(extra);
  return [...all];
}

function childrenOf(shapes: readonly Shape[], key: string | number): Shape[] {
  const children: Shape[] = [];
  for (const shape of shapes) {
    // An unchecked result may be a list where one object is described. Its items are stripped as such.
    const child = typeof key === 'number' && shape.kind === 'object' ? shape : childOf(shape, key);
    if (child) children.push(child);
  }
  return children;
}

function defaultOf(shape: Shape): unknown {
  const value = shape.rules.default;
  const usable = value !== undefined && !isBarred(shape, 'request') && fits(shape, value, AS_IS);
  return usable ? value : undefined;
}

/** Not left to Ajv, which also fills in those of the options that a value then turns out not to be. */
function fillDefaults(
  copy: Record<string, unknown>,
  shapes: readonly Shape[],
  depth: number,
): void {
  for (const [name, field] of shapes[0]?.properties ?? []) {
    if (Object.hasOwn(copy, name) || name === '__proto__') continue;
    const value = defaultOf(field);
    const agrees = ({ properties, required }: Shape): boolean =>
      !required.has(name) && isDeepStrictEqual(properties?.get(name)?.rules.default, value);
    if (value !== undefined && shapes.every(agrees))
      copy[name] = pruneAll([field], value, 'request', depth + 1);
  }
}

/** `depth` counts the defaults that a value lies in. */
function pruneAll(possible: readonly Shape[], given: unknown, side: Side, depth: number): unknown {
  if (typeof given !== 'object' && typeof given !== 'bigint') return given;
  const value = side === 'response' ? toWire(given) : given;
  if (typeof value !== 'object' || value === null || value instanceof Blob) return value;
  const own = candidates(possible, value);
  if (Array.isArray(value))
    return value.map((item, at) => pruneAll(childrenOf(own, at), item, side, depth) ?? null);

  const shapes = withConditional(own, value);
  const keepsAll =
    side === 'request' || own.length === 0 || own.some(({ properties }) => !properties?.size);
  const copy: Record<string, unknown> = {};
  for (const name of Object.keys(value)) {
    const item: unknown = (value as Record<string, unknown>)[name];
    if (item === undefined || typeof item === 'function' || name === '__proto__') continue;
    const children = childrenOf(shapes, name);
    const kept =
      children.length > 0
        ? !children.some((child) => isBarred(child, side))
        : keepsAll || shapes.some(({ required }) => required.has(name));
    if (kept) copy[name] = pruneAll(children, item, side, depth);
  }
  if (side === 'request' && depth < MAX_NESTED_DEFAULTS) fillDefaults(copy, own, depth);
  return copy;
}

/**
 * A copy of a value without the fields that are barred on this side. A request gets its defaults. A
 * result becomes plain JSON data, and loses the fields that an object with listed properties neither
 * lists nor allows.
 */
export function prune(shape: Shape, given: unknown, side: Side): unknown {
  return pruneAll([shape], given, side, 0);
}
