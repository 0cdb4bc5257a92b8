import type { $ZodLazy, $ZodType, $ZodTypes } from 'zod/v4/core';
import { fieldsOf, findShape } from './inspect-shape.js';
import type { Shape } from './shape.js';
import type { Schema } from './types.js';
import { factsOf, isZod4 } from './zod4-facts.js';

/** Zod 4 fills a default in even under `.optional()`, and so under `.partial()`. */
function hasDefault(schema: $ZodType): boolean {
  const { def } = (schema as $ZodTypes)._zod;
  if (def.type === 'default' || def.type === 'prefault') return true;
  if (def.type === 'lazy') return hasDefault((schema as $ZodLazy)._zod.innerType);
  if (def.type === 'pipe') return hasDefault(def.in);
  return 'innerType' in def && hasDefault(def.innerType);
}

function defaultedInZod4(root: $ZodType): string[] {
  return [...factsOf(root).parts].flatMap((part) => {
    const { def } = (part as $ZodTypes)._zod;
    const fields = def.type === 'object' ? Object.entries(def.shape) : [];
    return fields.flatMap(([name, field]) => (hasDefault(field) ? name : []));
  });
}

/** The names of each object in a shape, at any depth, with those of them that are required. */
function objectsIn(root: Shape): { names: string; required: ReadonlySet<string> }[] {
  const objects = new Set<Shape>();
  findShape(root, (shape) => shape.kind === 'object' && objects.add(shape) && false);
  return [...objects].map((shape) => ({
    names: [...fieldsOf(shape).keys()].sort().join(),
    required: shape.required,
  }));
}

/**
 * The fields that a schema fills in when they are not sent. A description leaves out a computed
 * default, and may show one that never applies, so a field counts if only a result is sure to have it.
 */
export function defaultedFields(given: unknown, schema: Schema): string[] {
  if (isZod4(given)) return [...new Set(defaultedInZod4(given))];
  const results = objectsIn(schema.shape('response'));
  const filled = objectsIn(schema.shape('request')).flatMap(({ names, required }) => {
    const twins = results.filter((result) => result.names === names);
    const isSure = (name: string): boolean => twins.every((twin) => twin.required.has(name));
    return [...(twins[0]?.required ?? [])].filter((name) => !required.has(name) && isSure(name));
  });
  return [...new Set(filled)];
}
