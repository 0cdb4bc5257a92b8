import type { Limits } from '../context/limits.js';
import { alternativesOf, childrenOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';

/** The shapes that a form's field may have, lists and their items alike. */
export function shapesAt(root: Shape, steps: readonly string[]): Shape[] {
  const shapes = steps.reduce(childrenOf, alternativesOf(root));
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
