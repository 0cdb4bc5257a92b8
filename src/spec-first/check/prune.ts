import { isDeepStrictEqual } from 'node:util';
import { AS_IS, chooseOption, fits, type Reading } from '../../schema/fits.js';
import { childOf } from '../../schema/inspect-shape.js';
import type { Shape } from '../../schema/shape.js';
import type { Side } from '../../schema/types.js';
import { isFallback, TAG } from './discriminators.js';
import { onTheWire, toWire } from './wire.js';

type Shapes = readonly Shape[];

const NONE: Shapes = [];

/** A default may hold fields with defaults, and a recursive schema would never run out of them. */
const MAX_NESTED_DEFAULTS = 4;

/** `readOnly` is for responses only, and `writeOnly` for requests. */
export function isBarred({ rules, options }: Shape, side: Side): boolean {
  const mark = rules[side === 'request' ? 'readOnly' : 'writeOnly'];
  return mark === undefined ? options.some((option) => isBarred(option, side)) : mark === true;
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

/** Whether a schema asks for a field that it does not describe. */
function mentions({ required, rules, values }: Shape, name: string): boolean {
  if (required.has(name) || rules.required?.includes(name)) return true;
  if (values?.some((value) => Object.hasOwn(Object(value), name))) return true;
  const { dependentRequired = {}, dependentSchemas = {} } = rules as Record<string, object>;
  return (
    Object.hasOwn(dependentSchemas, name) ||
    Object.entries(dependentRequired).flat(2).includes(name)
  );
}

export interface Pruning {
  side: Side;
  bigints: boolean;
  /** Given only where defaults are to be filled in. */
  defaultOf?: (field: Shape) => unknown;
}

/**
 * Copies values without the fields that are barred on one side. A result also becomes plain JSON data,
 * and loses the fields that an object with listed properties neither lists nor allows.
 */
export function pruner({
  side,
  bigints,
  defaultOf,
}: Pruning): (shape: Shape, value: unknown) => unknown {
  const reading: Reading = side === 'response' ? onTheWire(bigints) : AS_IS;
  const bars = (child: Shape): boolean => isBarred(child, side);

  /** The options of a union that a value may be. */
  function optionsFor(shape: Shape, value: unknown): Shape[] {
    if (shape.kind !== 'union') return [shape];
    const fitting = shape.options.filter((option) => fits(option, value, reading));
    // A subtype that its tag names comes before the last option, which is for any other tag.
    if (TAG in shape.rules && fitting.length > 1 && isFallback(fitting.at(-1)!.sources[0]!))
      fitting.pop();
    const nearest = fitting.length > 0 ? fitting : [chooseOption(shape, value, reading) ?? []];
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

  /** What the conditional keywords add, whether or not their conditions hold. */
  function addedTo(own: Shapes, inherited: Shapes, value: unknown): Shapes {
    if (inherited.length === 0 && own.every(({ conditional }) => conditional.length === 0))
      return NONE;
    const resolve = (shapes: Shapes): Shape[] =>
      shapes.flatMap((shape) => optionsFor(shape, value));
    const added = new Set(
      resolve([...inherited, ...own.flatMap(({ conditional }) => conditional)]),
    );
    for (const { conditional } of added) for (const more of resolve(conditional)) added.add(more);
    return [...added];
  }

  /** Not left to Ajv, which also fills in those of the options that a value then turns out not to be. */
  function fillDefaults(copy: Record<string, unknown>, shapes: Shapes, depth: number): void {
    for (const [name, field] of shapes[0]?.properties ?? []) {
      const written = field.rules.default;
      if (written === undefined || Object.hasOwn(copy, name) || name === '__proto__') continue;
      const agrees = ({ properties, required }: Shape): boolean =>
        !required.has(name) && isDeepStrictEqual(properties?.get(name)?.rules.default, written);
      const value = !bars(field) && shapes.every(agrees) ? defaultOf!(field) : undefined;
      if (value !== undefined) copy[name] = prune([field], NONE, value, depth + 1);
    }
  }

  /**
   * The value is one of `possible`. What conditions above it say, `inherited`, can list or bar more
   * fields, but never opens an object that lists its own. `depth` counts the defaults that it lies in.
   */
  function prune(possible: Shapes, inherited: Shapes, given: unknown, depth: number): unknown {
    if (typeof given !== 'object' && typeof given !== 'bigint') return given;
    const described = possible.length > 0 ? possible : inherited;
    const value = side === 'response' ? toWire(given, described, bigints) : given;
    if (typeof value !== 'object' || value === null || value instanceof Blob) return value;
    const own = candidates(described, value);
    const added = addedTo(own, inherited, value);
    if (Array.isArray(value))
      return value.map(
        (item, at) => prune(childrenOf(own, at), childrenOf(added, at), item, depth) ?? null,
      );

    const keepsAll =
      side === 'request' || own.length === 0 || own.some(({ properties }) => !properties?.size);
    const copy: Record<string, unknown> = {};
    for (const name of Object.keys(value)) {
      const item: unknown = (value as Record<string, unknown>)[name];
      if (item === undefined || typeof item === 'function') continue;
      const children = childrenOf(own, name);
      const more = childrenOf(added, name);
      const kept =
        children.length + more.length > 0
          ? !children.some(bars) && !more.some(bars)
          : keepsAll || [...own, ...added].some((shape) => mentions(shape, name));
      if (!kept) continue;
      const pruned = prune(children, more, item, depth);
      if (name !== '__proto__') copy[name] = pruned;
      else if (own.some((shape) => shape.properties?.has(name) || mentions(shape, name)))
        Object.defineProperty(copy, name, { value: pruned, enumerable: true });
    }
    if (defaultOf && depth < MAX_NESTED_DEFAULTS) fillDefaults(copy, own, depth);
    return copy;
  }

  return (shape, value) => prune([shape], NONE, value, 0);
}
