import type { Limits } from '../context/limits.js';
import { alternativesOf, childOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';

/** The shapes that a form's field may have, lists and their items alike. */
export function shapesAt(root: Shape, steps: readonly string[]): Shape[] {
  let shapes = alternativesOf(root);
  for (const step of steps) {
    const children = shapes.flatMap((shape) => {
      if (shape.kind === 'any') return shape;
      return childOf(shape, shape.kind === 'array' ? Number(step) : step) ?? [];
    });
    // Without the set, each level of a recursive union would multiply the list.
    shapes = [...new Set(children.flatMap(alternativesOf))];
  }
  const items = shapes.flatMap(({ kind, prefix, rest }) =>
    kind === 'array' ? [...prefix, ...(rest ? [rest] : [])].flatMap(alternativesOf) : [],
  );
  return [...shapes, ...items];
}

/** The most that any of these file schemas allows, within the limit. */
export function maxFileBytes(files: readonly Shape[], { fileBytes }: Limits): number {
  const allowed = files.map(({ rules }) => Number(rules.maxLength ?? Infinity));
  return Math.min(fileBytes, Math.max(...allowed));
}
