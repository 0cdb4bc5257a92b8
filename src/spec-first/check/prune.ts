import { isDeepStrictEqual } from 'node:util';
import { AS_IS, chooseOption, fits, type Reading } from '../../schema/fits.js';
import { childOf } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import type { Side } from '../../schema/types.js';
import { TAG } from './discriminators.js';

type Shapes = readonly Shape[];

const NONE: Shapes = [];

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
  // A subtype that its tag names comes before its parent, which is the last option and an empty one.
  if (TAG in shape.rules && fitting.length > 1 && isDeepStrictEqual(fitting.at(-1)!.sources[0], {}))
    fitting.pop();
  const nearest = fitting.length > 0 ? fitting : [chooseOption(shape, value, ON_THE_WIRE) ?? []];
  return nearest.flat().flatMap((option) => optionsFor(option, value));
}

/** Each shape counts once, so that a recursive union cannot multiply the work at each level. */
function candidates(shapes: Shapes, value: unknown): Shapes {
  if (shapes.length === 1 && shapes[0]!.kind !== 'union') return shapes;
  const all = [...new Set(shapes.flatMap((shape) => optionsFor(shape, value)))];
  // An option that says nothing would keep everything, so it counts only by itself.
  const telling = all.filter(({ kind }) => kind !== 'any');
  return telling.length > 0 ? telling : all;
}

/** What `then`, `else` and `dependentSchemas` add, whether or not their conditions hold. */
function addedTo(own: Shapes, inherited: Shapes, value: unknown): Shapes {
  if (inherited.length === 0 && own.every(({ conditional }) => conditional.length === 0))
    return NONE;
  const resolve = (shapes: Shapes): Shape[] => shapes.flatMap((shape) => optionsFor(shape, value));
  const added = new Set(resolve([...inherited, ...own.flatMap(({ conditional }) => conditional)]));
  for (const { conditional } of added) for (const more of resolve(conditional)) added.add(more);
  return [...added];
}

function childrenOf(shapes: Shapes, key: string | number): Shapes {
  if (shapes.length === 0) return NONE;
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
function fillDefaults(copy: Record<string, unknown>, shapes: Shapes, depth: number): void {
  for (const [name, field] of shapes[0]?.properties ?? []) {
    if (Object.hasOwn(copy, name) || name === '__proto__') continue;
    const value = defaultOf(field);
    const agrees = ({ properties, required }: Shape): boolean =>
      !required.has(name) && isDeepStrictEqual(properties?.get(name)?.rules.default, value);
    if (value !== undefined && shapes.every(agrees))
      copy[name] = pruneAll([field], NONE, value, 'request', depth + 1);
  }
}

/**
 * The value is one of `possible`. What conditions above it say, `inherited`, can list or bar more
 * fields, but never opens an object that lists its own. `depth` counts the defaults that it lies in.
 */
function pruneAll(
  possible: Shapes,
  inherited: Shapes,
  given: unknown,
  side: Side,
  depth: number,
): unknown {
  if (typeof given !== 'object' && typeof given !== 'bigint') return given;
  const value = side === 'response' ? toWire(given) : given;
  if (typeof value !== 'object' || value === null || value instanceof Blob) return value;
  const own = candidates(possible.length > 0 ? possible : inherited, value);
  const added = addedTo(own, inherited, value);
  if (Array.isArray(value)) {
    return value.map(
      (item, at) => pruneAll(childrenOf(own, at), childrenOf(added, at), item, side, depth) ?? null,
    );
  }

  const keepsAll =
    side === 'request' || own.length === 0 || own.some(({ properties }) => !properties?.size);
  const bars = (child: Shape): boolean => isBarred(child, side);
  const copy: Record<string, unknown> = {};
  for (const name of Object.keys(value)) {
    const item: unknown = (value as Record<string, unknown>)[name];
    if (item === undefined || typeof item === 'function' || name === '__proto__') continue;
    const children = childrenOf(own, name);
    const more = childrenOf(added, name);
    const kept =
      children.length + more.length > 0
        ? !children.some(bars) && !more.some(bars)
        : keepsAll || [...own, ...added].some(({ required }) => required.has(name));
    if (kept) copy[name] = pruneAll(children, more, item, side, depth);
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
  return pruneAll([shape], NONE, given, side, 0);
}
