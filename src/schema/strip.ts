import { AS_IS, fits } from './fits.js';
import { alternativesOf, childOf } from './inspect-shape.js';
import { fieldsToSend, textOf, withEntries } from './json-form.js';
import type { Shape } from './shape.js';

/** The shapes of a value's own kind that it may have been meant as. */
function shapesFor(possible: Shape[], value: object): Shape[] {
  const kind = Array.isArray(value) ? 'array' : 'object';
  const fitting = possible.length > 1 ? possible.filter((shape) => fits(shape, value, AS_IS)) : [];
  return (fitting.length > 0 ? fitting : possible).filter((shape) => shape.kind === kind);
}

function childrenOf(shapes: Shape[], key: string | number): Shape[] {
  return shapes.flatMap((shape) => childOf(shape, key) ?? []);
}

function namesIn(shapes: Shape[], ownNames: () => string[]): string[] {
  const open = shapes.some(({ properties, rest }) => !properties || rest);
  const listed = shapes.flatMap(({ properties }) => [...(properties?.keys() ?? [])]);
  return [...new Set(open ? [...listed, ...ownNames()] : listed)];
}

function stripAll(candidates: Shape[], value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date || value instanceof Blob) return value;
  const shapes = shapesFor([...new Set(candidates.flatMap(alternativesOf))], value);
  if (shapes.length === 0) return value;
  if (Array.isArray(value)) return value.map((item, at) => stripAll(childrenOf(shapes, at), item));
  return Object.fromEntries(
    namesIn(shapes, () => Object.keys(value))
      .filter((name) => name in value)
      .map((name) => [name, stripAll(childrenOf(shapes, name), Reflect.get(value, name))]),
  );
}

/** A copy without the fields that no object shape lists or allows, for libraries that keep them. */
export function strip(shape: Shape, value: unknown): unknown {
  return stripAll([shape], value);
}

function isWriteOnly({ rules, options }: Shape): boolean {
  return rules.writeOnly === true || options.some(isWriteOnly);
}

function cutAll(candidates: Shape[], given: unknown): unknown {
  if (typeof given !== 'object' || given === null || candidates.length === 0) return given;
  const text = textOf(given);
  if (text !== undefined) return given instanceof Date ? given : text;
  const value = withEntries(given) as Record<string, unknown>;
  const possible = [...new Set(candidates.flatMap(alternativesOf))];
  const shapes = shapesFor(possible, value);
  if (shapes.length === 0) {
    if (possible.some(({ kind }) => kind === 'any')) return given;
    return Array.isArray(value) ? [] : {};
  }
  if (Array.isArray(value))
    return Array.from(value, (item, at) => cutAll(childrenOf(shapes, at), item));
  let shown: Record<string, unknown> = {};
  const fields = namesIn(shapes, () => Object.keys((shown = fieldsToSend(value))));
  return Object.fromEntries(
    fields.flatMap((name) => {
      const children = childrenOf(shapes, name);
      const isListed = shapes.some(({ properties }) => properties?.has(name));
      const field = isListed && name in value ? value[name] : shown[name];
      return field === undefined || children.some(isWriteOnly)
        ? []
        : [[name, cutAll(children, field)]];
    }),
  );
}

/** The same for a result that may not be valid: an object or a list in the wrong place is emptied. */
export function cutTo(shape: Shape, value: unknown): unknown {
  return cutAll([shape], value);
}
