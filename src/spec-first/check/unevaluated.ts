import type { ErrorObject } from 'ajv';
import { escapeStep } from '../../schema/hoist.js';
import type { JsonSchema } from '../../schema/types.js';
import { toRegExp } from './ajv.js';
import type { Circumstances, Keyword, Where } from './keywords.js';
import { REFER, type Subschemas } from './refer.js';

// Ajv counts the items that are evaluated, and so cannot tell which ones `contains` took. It also
// passes over an `if` that has no `then`, and cannot see through our references.

type Holder = Record<string, unknown>;
type Passes = (schema: JsonSchema, key?: string) => boolean;

const listOf = (schemas: unknown): JsonSchema[] => (schemas ?? []) as JsonSchema[];

/** A schema, and those under it that apply to the same value and count for it. */
function inPlace(
  root: JsonSchema,
  value: Holder,
  passes: Passes,
  { definition }: Subschemas,
): Set<JsonSchema> {
  const parts = new Set([root]);
  for (const part of parts) {
    const options = [...listOf(part.anyOf), ...listOf(part.oneOf)];
    const condition = part.if as JsonSchema | undefined;
    const branch =
      condition !== undefined && (passes(condition) ? [condition, part.then] : [part.else]);
    const dependent = Object.entries(part.dependentSchemas ?? {})
      .filter(([name]) => !Array.isArray(value) && Object.hasOwn(value, name))
      .map(([, schema]) => schema);
    const target = typeof part[REFER] === 'string' && definition(part[REFER]);
    const passing = options.filter((option) => passes(option));
    for (const next of [target, listOf(part.allOf), passing, branch, dependent].flat())
      if (typeof next === 'object') parts.add(next as JsonSchema);
  }
  return parts;
}

function takesField(part: JsonSchema): (name: string) => boolean {
  const patterns = Object.keys(part.patternProperties ?? {}).map((each) => toRegExp(each, 'u'));
  return (name) =>
    'additionalProperties' in part ||
    Object.hasOwn(part.properties ?? {}, name) ||
    patterns.some((pattern) => pattern.test(name));
}

function takesItem(part: JsonSchema, passes: Passes): (index: string) => boolean {
  return (index) =>
    'items' in part ||
    Number(index) < listOf(part.prefixItems).length ||
    ('contains' in part && passes(part.contains as JsonSchema, index));
}

export function unevaluatedKeywords(subschemas: Subschemas): Keyword[] {
  const kinds = [
    { keyword: 'unevaluatedProperties', type: 'object', takes: takesField, noun: 'properties' },
    { keyword: 'unevaluatedItems', type: 'array', takes: takesItem, noun: 'items' },
  ];
  return kinds.map(({ keyword, type, takes, noun }) => {
    function validate(
      this: Circumstances,
      rule: JsonSchema | boolean,
      value: Holder,
      owner: JsonSchema,
      where: Where,
    ): boolean {
      const faultsAt = (schema: JsonSchema, key?: string): ErrorObject[] => {
        if (key === undefined) return subschemas.faultsIn(schema, value, where, this);
        const instancePath = `${where.instancePath}/${escapeStep(key)}`;
        return subschemas.faultsIn(schema, value[key], { ...where, instancePath }, this);
      };
      const passes: Passes = (schema, key) => faultsAt(schema, key).length === 0;
      const parts = [...inPlace(owner, value, passes, subschemas)];
      if (parts.some((part) => part !== owner && keyword in part)) return true;
      const takers = parts.map((part) => takes(part, passes));
      const left = Object.keys(value).filter((key) => !takers.some((taken) => taken(key)));
      const message = `must NOT have unevaluated ${noun}`;
      validate.errors = left.flatMap((key): Partial<ErrorObject>[] =>
        rule === false
          ? [{ keyword, message, params: { unevaluatedProperty: key } }]
          : faultsAt(rule as JsonSchema, key),
      );
      return validate.errors.length === 0;
    }
    validate.errors = [] as Partial<ErrorObject>[];
    return { keyword, type, validate } as Keyword;
  });
}
