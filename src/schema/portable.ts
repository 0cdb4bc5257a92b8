import { mapSchema, mapValues } from './map-schema.js';
import type { Described, JsonSchema } from './types.js';

// What the converters write, and a strict reader of JSON Schema refuses.

function isUnicodeSafe(pattern: string): boolean {
  try {
    return Boolean(new RegExp(pattern, 'u'));
  } catch {
    return false;
  }
}

/** Patterns are read with the `u` flag, under which a needless escape such as `\-` is an error. */
function withoutNeedlessEscapes(pattern: string): string {
  return pattern.replace(/\\(.)/gs, (escape, character: string) => {
    if (/[a-z\d^$\\.*+?()[\]{}|/]/i.test(character)) return escape;
    return character === '-' ? '\\x2d' : character;
  });
}

function mend(node: JsonSchema): JsonSchema {
  if (Array.isArray(node.prefixItems) && node.prefixItems.length === 0) delete node.prefixItems;
  if (typeof node.pattern === 'string' && !isUnicodeSafe(node.pattern))
    node.pattern = withoutNeedlessEscapes(node.pattern);
  return node;
}

export function portable({ schema, definitions }: Described): Described {
  return {
    schema: mapSchema(schema, mend),
    definitions: mapValues(definitions, (definition) => mapSchema(definition, mend)),
  };
}

/** A pattern has no flags, and without these it would refuse text that the schema takes. */
export function dropFlagged(json: JsonSchema, expressions: Iterable<RegExp>): void {
  for (const { source, flags } of expressions) {
    if (!/[ims]/.test(flags)) continue;
    if (json.pattern === source) delete json.pattern;
    if (!Array.isArray(json.allOf)) continue;
    const kept = (json.allOf as JsonSchema[]).filter(({ pattern }) => pattern !== source);
    if (kept.length > 0) json.allOf = kept;
    else delete json.allOf;
  }
}
