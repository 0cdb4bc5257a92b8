import { globalRegistry, type $ZodObjectDef, type $ZodType, type $ZodTypes } from 'zod/v4/core';
import { blankShape, type Shape } from './shape.js';

// Converting a schema takes Zod about a millisecond, which is most of an app's start. For a schema in
// which the startup checks can find nothing, it waits for the first request or the document.

const ORDINARY_TYPES = new Set([
  ...['any', 'bigint', 'boolean', 'date', 'enum', 'literal', 'null', 'number', 'string', 'unknown'],
  ...['array', 'default', 'never', 'nullable', 'object', 'optional', 'record', 'tuple', 'union'],
]);
const ORDINARY_META = new Set(['deprecated', 'description', 'example', 'examples', 'id', 'title']);

/** Whether none of these is a file, `readOnly` or `writeOnly`, and no two have one id. */
function areOrdinary(parts: Iterable<$ZodType>): boolean {
  const ids = new Set<string>();
  for (const part of parts) {
    if (!ORDINARY_TYPES.has(part._zod.def.type)) return false;
    const meta = globalRegistry.get(part);
    if (!meta) continue;
    if (!Object.keys(meta).every((key) => ORDINARY_META.has(key))) return false;
    if (meta.id !== undefined && ids.size === ids.add(meta.id).size) return false;
  }
  return true;
}

function topLevelOf({ shape, catchall }: $ZodObjectDef): Shape {
  const anything = blankShape();
  const names = Object.keys(shape);
  const outline = blankShape();
  outline.kind = 'object';
  outline.properties = new Map(names.map((name) => [name, anything]));
  outline.required = new Set(names.filter((name) => shape[name]!._zod.optin === undefined));
  if (catchall && catchall._zod.def.type !== 'never') outline.rest = anything;
  return outline;
}

/** For an ordinary object or array, the way to its top level. `parts` is all that it holds. */
export function outlineZod4(root: $ZodType, parts: Iterable<$ZodType>): (() => Shape) | undefined {
  const { def } = (root as $ZodTypes)._zod;
  if ((def.type !== 'object' && def.type !== 'array') || !areOrdinary(parts)) return undefined;
  return () => (def.type === 'object' ? topLevelOf(def) : { ...blankShape(), kind: 'array' });
}
