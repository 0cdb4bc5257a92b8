import type {
  ErrorObject,
  FuncKeywordDefinition,
  SchemaValidateFunction,
  ValidateFunction,
} from 'ajv';
import { nameIn } from '../../schema/hoist.js';
import { mapSchema, mapValues } from '../../schema/map-schema.js';
import { MAX_ISSUES, type JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { once } from '../../startup/once.js';

// Each option of a recursive union checks a value's children anew, so the work would double with each
// level of a tiny request. In a recursive schema, a child's verdict is therefore kept for the request.

const ONCE = 'x-expressive-once';

/** The faults of each object, by the validator that has seen it. */
export type Verdicts = Map<unknown, Map<object, ErrorObject[]>>;

function referencesIn(schema: JsonSchema): string[] {
  const found: string[] = [];
  mapSchema(schema, (node) => {
    if (typeof node.$ref === 'string') found.push(node.$ref);
    return node;
  });
  return found;
}

/** Tells whether a definition leads back to itself. */
export function recursionIn(definition: (name: string) => JsonSchema): (name: string) => boolean {
  const known = new Map<string, string[]>();
  function targetsOf(name: string): string[] {
    if (!known.has(name)) known.set(name, referencesIn(definition(name)).map(nameIn));
    return known.get(name)!;
  }
  return (name) => {
    const reached = new Set(targetsOf(name));
    for (const next of reached) {
      if (next === name) return true;
      for (const target of targetsOf(next)) reached.add(target);
    }
    return false;
  };
}

/** Marks each field and item that holds a reference, to be checked once for a value. */
export function checkChildrenOnce(schema: JsonSchema): JsonSchema {
  const mark = (child: unknown): unknown =>
    isObject(child) && referencesIn(child).length > 0 ? { [ONCE]: child } : child;
  return mapSchema(schema, (node) => {
    for (const keyword of ['properties', 'patternProperties'])
      if (isObject(node[keyword])) node[keyword] = mapValues(node[keyword], mark);
    for (const keyword of ['items', 'additionalProperties'])
      if (keyword in node) node[keyword] = mark(node[keyword]);
    if (Array.isArray(node.prefixItems)) node.prefixItems = node.prefixItems.map(mark);
    return node;
  });
}

export function onceKeyword(
  compile: (schema: JsonSchema) => ValidateFunction,
): FuncKeywordDefinition {
  return {
    keyword: ONCE,
    compile(child: JsonSchema) {
      // Not now: the child refers to the schema that is being compiled.
      const validator = once(() => compile(child));
      const validate: SchemaValidateFunction = function (
        this: { verdicts?: Verdicts },
        value: unknown,
        place: Parameters<ValidateFunction>[1],
      ) {
        const verdicts = (this.verdicts ??= new Map() as Verdicts);
        const seen = verdicts.get(validate) ?? verdicts.set(validate, new Map()).get(validate)!;
        let faults = seen.get(value as object);
        if (!faults) {
          const inner = validator();
          const valid = inner.call(this, value, place);
          faults = valid ? [] : [...new Set(inner.errors)].slice(0, MAX_ISSUES);
          if (typeof value === 'object' && value !== null) seen.set(value, faults);
        }
        // A copy, since Ajv goes on to use the list as its own.
        validate.errors = [...faults];
        return faults.length === 0;
      };
      return validate as ReturnType<NonNullable<FuncKeywordDefinition['compile']>>;
    },
  };
}
