import { sampleText } from './sample-text.js';
import type { Shape } from './shape.js';
import type { JsonSchema, Side } from './types.js';

/** Past this many values, a sample holds only what is required. */
const ROOM = 200;

/** The number nearest to 1 that fits, and a round one if any does. */
export function sampleNumber(rules: JsonSchema, isInteger: boolean): number | undefined {
  const {
    minimum = -Infinity,
    maximum = Infinity,
    multipleOf,
  } = rules as Record<string, number | undefined>;
  // In OpenAPI 3.0, an exclusive bound is a flag on the other.
  const open = (bound: unknown, flagged: number, none: number): number =>
    typeof bound === 'number' ? bound : bound ? flagged : none;
  const above = open(rules.exclusiveMinimum, minimum, -Infinity);
  const below = open(rules.exclusiveMaximum, maximum, Infinity);
  const fits = (value: number): boolean =>
    value >= minimum &&
    value <= maximum &&
    value > above &&
    value < below &&
    (!isInteger || Number.isInteger(value)) &&
    Number.isInteger(value / (multipleOf ?? (value || 1)));
  const [low, high] = [Math.max(minimum, above), Math.min(maximum, below)];
  const nearest = Math.min(Math.max(1, low), high);
  if (fits(nearest)) return nearest;
  const step = multipleOf ?? 1;
  const steps = [0, 1, -1, 2, -2].map((more) => (Math.ceil(nearest / step) + more) * step);
  const rounded = [...steps, (low + high) / 2].map((value) => Number(value.toPrecision(15)) + 0);
  return rounded.find(fits);
}

/** The value that a schema's author gave for it, in a list that is empty if there is none. */
export function statedSample(rules: JsonSchema): unknown[] {
  if (Array.isArray(rules.examples) && rules.examples.length > 0) return rules.examples.slice(0, 1);
  return ['example', 'const', 'default'].filter((key) => key in rules).map((key) => rules[key]);
}

/** A value that a person might write for a shape, as JSON. Nothing, if none can be found. */
export function sampleOf(root: Shape, side: Side): unknown {
  const open = new Set<Shape>();
  let count = 0;

  function array({ prefix, rest, rules }: Shape): unknown[] | undefined {
    const { minItems = 0, maxItems = Infinity } = rules as Record<string, number>;
    const items = prefix.map((item) => sample(item));
    const wanted = Math.min(Math.max(minItems, count < ROOM ? 1 : 0), maxItems, ROOM);
    while (items.length < wanted && (rest ?? items.length < minItems)) {
      const item = rest ? sample(rest, rules.uniqueItems ? items.length : 0) : items.length;
      if (item === undefined) break;
      items.push(item);
    }
    return items.length < minItems || items.includes(undefined) ? undefined : items;
  }

  function object({ properties, required, rest, rules }: Shape): object | undefined {
    const fields = new Map(properties);
    for (const name of required) if (!fields.has(name) && rest) fields.set(name, rest);
    if (fields.size === 0 && rest && (rest.kind !== 'any' || rules.minProperties)) {
      const names = (rules.propertyNames ?? {}) as JsonSchema;
      const isFree = !names.pattern && !names.format && !names.minLength && !names.maxLength;
      const name = (names.enum as string[])?.[0] ?? (isFree ? 'key' : sampleText(names));
      if (name !== undefined && !names.$ref) fields.set(name, rest);
    }
    const entries: [string, unknown][] = [];
    for (const [name, field] of fields) {
      if (field.rules[side === 'request' ? 'readOnly' : 'writeOnly']) continue;
      if (!required.has(name) && (count > ROOM || field.rules.deprecated)) continue;
      const value = sample(field);
      if (value !== undefined) entries.push([name, value]);
      else if (required.has(name)) return undefined;
    }
    return Object.fromEntries(entries);
  }

  function union({ options }: Shape, nth: number): unknown {
    const nullLast = options.toSorted(
      (a, b) => Number(a.kind === 'null') - Number(b.kind === 'null'),
    );
    for (const option of nullLast) {
      const value = sample(option, nth);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  function made(shape: Shape, nth: number): unknown {
    const { kind, rules } = shape;
    if (kind === 'union') return union(shape, nth);
    if (kind === 'array') return array(shape);
    if (kind === 'object') return object(shape);
    if (kind === 'integer' || kind === 'number') {
      let value = sampleNumber(rules, kind === 'integer');
      for (let at = 0; at < nth && value !== undefined; at++)
        value = sampleNumber({ ...rules, exclusiveMinimum: value }, kind === 'integer');
      return value;
    }
    if (kind === 'boolean') return nth === 0;
    if (kind === 'null') return null;
    if (kind === 'bigint') return `${nth + 1}`;
    if (kind === 'never' || kind === 'file') return undefined;
    const text = sampleText(rules);
    return nth > 0 && text ? `${text.slice(0, -1)}${nth}` : text;
  }

  /** `nth` tells apart the items of a list that takes no value twice. */
  function sample(shape: Shape, nth = 0): unknown {
    const stated = nth === 0 ? statedSample(shape.rules) : [];
    if (stated.length > 0) return stated[0];
    if (shape.values) return shape.values[nth];
    if (open.has(shape) || ++count > ROOM * 25) return undefined;
    open.add(shape);
    const value = made(shape, nth);
    open.delete(shape);
    return value;
  }

  return sample(root);
}
