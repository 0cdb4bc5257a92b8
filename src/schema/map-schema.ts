import { isObject } from '../startup/check-options.js';
import type { JsonSchema } from './types.js';

/** Keywords that hold a schema, or a list of them. */
const NESTED = new Set([
  'additionalItems',
  'additionalProperties',
  'allOf',
  'anyOf',
  'contains',
  'contentSchema',
  'else',
  'if',
  'items',
  'not',
  'oneOf',
  'prefixItems',
  'propertyNames',
  'then',
  'unevaluatedItems',
  'unevaluatedProperties',
]);

/** Keywords that hold schemas by name. */
const NAMED = new Set([
  '$defs',
  'definitions',
  'dependentSchemas',
  'patternProperties',
  'properties',
]);

/** How a keyword holds schemas, if it does: directly or in a list, or else by name. */
export function subschemaKind(keyword: string): 'nested' | 'named' | undefined {
  if (NESTED.has(keyword)) return 'nested';
  return NAMED.has(keyword) ? 'named' : undefined;
}

export function mapValues<From, To>(
  source: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  // The spread makes each key the copy's own, so that assigning to `__proto__` is safe.
  const copy: Record<string, unknown> = { ...source };
  for (const key of Object.keys(source)) copy[key] = change(source[key] as From, key);
  return copy as Record<string, To>;
}

/**
 * Copies a JSON Schema, and lets `change` edit the copy of each schema in it, innermost first.
 * Examples, defaults and property names are data, and are never taken for keywords. `replace` may
 * give a finished stand-in for a node, which is then not entered.
 */
export function mapSchema(
  schema: JsonSchema,
  change: (copy: JsonSchema) => JsonSchema,
  replace?: (node: unknown) => JsonSchema | undefined,
): JsonSchema {
  const visit = (node: unknown): unknown => {
    const replaced = replace?.(node);
    if (replaced) return replaced;
    if (Array.isArray(node)) return node.map(visit);
    if (!isObject(node)) return node;
    const copy = mapValues(node, (value, keyword) => {
      const kind = subschemaKind(keyword);
      if (kind === 'nested') return visit(value);
      return kind === 'named' && isObject(value) ? mapValues(value, visit) : value;
    });
    return change(copy);
  };
  return visit(schema) as JsonSchema;
}
