import type { Shape, Table, Test } from './plan.js';
import { isNested, own, partOf, toJson } from './values.js';

function passes(value: unknown, [path, pattern]: Test): boolean {
  const part = partOf(value, path);
  return RegExp(pattern).test(isNested(part) ? (Array.isArray(part) ? '[' : '{') : toJson(part));
}

/** Converts the strings that a shape points at, in place. One that spells no such value stays. */
export function revive(shapes: Table<Shape>, value: unknown, shape: Shape = []): unknown {
  if (Array.isArray(shape))
    return shape.reduce((sofar, step) => revive(shapes, sofar, step), value);
  if (typeof shape === 'string') {
    if (shape[0] === '#') return revive(shapes, value, shapes[shape]);
    if (typeof value !== 'string') return value;
    if (shape === 'date') return /^[-+]?\d{4,}-/.test(value) ? new Date(value) : value;
    try {
      return shape === 'json' ? JSON.parse(value) : BigInt(value);
    } catch {
      return value;
    }
  }
  const { options, fields, rest } = shape;
  if (options) {
    const option = options.find(([tests]) => tests.every((test) => passes(value, test)));
    return revive(shapes, value, option?.[1]);
  }
  if (isNested(value)) {
    for (const [key, field] of Object.entries(value))
      value[key] = revive(shapes, field, own(fields, key) ?? rest);
  }
  return value;
}
