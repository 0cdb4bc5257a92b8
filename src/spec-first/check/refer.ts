import type { ErrorObject } from 'ajv';
import { MAX_ISSUES, type JsonSchema } from '../../schema/types.js';
import { once } from '../../startup/once.js';
import type { Circumstances, Keyword, Where } from './keywords.js';

// Ajv's own `$ref` compiles all that a schema can reach, which in a large file takes seconds. And each
// option of a recursive union checks a value's children anew, so the work would double with each level.

/** Stands for `$ref`, and holds a definition's name. */
export const REFER = 'x-expressive-ref';

/** Up to this many references deep, keeping verdicts costs more than it can save. */
const SHALLOW = 2;

const CIRCLE = { keyword: 'type', params: {}, message: 'must fit another of its options' };

/** What the keywords that hold schemas need of the validator. */
export interface Subschemas {
  /** A definition, as Ajv is given it. */
  definition(name: string): JsonSchema;
  /** The faults of a value under a schema that is compiled on first use. */
  faultsIn(schema: JsonSchema, value: unknown, where: Where, call: Circumstances): ErrorObject[];
}

/** Whether a definition is among its own `allOf`, which adds nothing to it. */
function extendsItself(name: string, { definition }: Subschemas): boolean {
  const parts = new Set([definition(name)]);
  for (const { [REFER]: target, allOf = [] } of parts) {
    if (target === name) return true;
    if (typeof target === 'string') parts.add(definition(target));
    for (const part of allOf as JsonSchema[]) parts.add(part);
  }
  return false;
}

export function referKeyword(subschemas: Subschemas): Keyword {
  function compile(name: string): unknown {
    const target = once(() => subschemas.definition(name));

    function remembered(value: unknown, where: Where, call: Circumstances): ErrorObject[] {
      const verdicts = (call.verdicts ??= new Map());
      const seen = verdicts.get(name) ?? verdicts.set(name, new Map()).get(name)!;
      const known = seen.get(value);
      if (known === 'open')
        return extendsItself(name, subschemas) ? [] : [{ ...CIRCLE, ...where, schemaPath: '' }];
      // A copy, since Ajv goes on to use the list as its own.
      if (known) return [...known];
      seen.set(value, 'open');
      const found = subschemas.faultsIn(target(), value, where, call);
      const faults = found.length > 1 ? [...new Set(found)].slice(0, MAX_ISSUES) : found;
      // The same text or number may stand at another place.
      if (typeof value === 'object' && value !== null) seen.set(value, [...faults]);
      else seen.delete(value);
      return faults;
    }

    function validate(this: Circumstances, value: unknown, where: Where): boolean {
      const faults =
        ++this.depth > SHALLOW
          ? remembered(value, where, this)
          : subschemas.faultsIn(target(), value, where, this);
      this.depth--;
      validate.errors = faults;
      return faults.length === 0;
    }
    validate.errors = [] as ErrorObject[];
    return validate;
  }
  return { keyword: REFER, compile } as Keyword;
}
