import { AS_IS, fits } from './fits.js';
import { alternativesOf, childOf } from './inspect-shape.js';
import type { Shape } from './shape.js';

function stripAll(candidates: Shape[], value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date || value instanceof Blob) return value;
  const kind = Array.isArray(value) ? 'array' : 'object';
  const possible = [...new Set(candidates.flatMap(alternativesOf))];
  const fitting = possible.length > 1 ? possible.filter((shape) => fits(shape, value, AS_IS)) : [];
  const shapes = (fitting.length > 0 ? fitting : possible).filter((shape) => shape.kind === kind);
  if (shapes.length === 0) return value;

  const under = (key: string | number): Shape[] =>
    shapes.flatMap((shape) => childOf(shape, key) ?? []);
  if (Array.isArray(value)) return value.map((item, index) => stripAll(under(index), item));

  const open = shapes.some(({ properties, rest }) => !properties || rest);
  const listed = shapes.flatMap(({ properties }) => [...(properties?.keys() ?? [])]);
  const names = new Set(open ? [...listed, ...Object.keys(value)] : listed);
  return Object.fromEntries(
    [...names]
      .filter((name) => name in value)
      .map((name) => [name, stripAll(under(name), Reflect.get(value, name))]),
  );
}

/** A copy without the fields that no object shape lists or allows, for libraries that keep them. */
export function strip(shape: Shape, value: unknown): unknown {
  return stripAll([shape], value);
}
