import type { ErrorObject, FuncKeywordDefinition, SchemaValidateFunction } from 'ajv';
import { isData } from '../../schema/convert.js';

// Stand-ins for three of Ajv's keywords. Its own comparison calls a client's `valueOf` field, and
// compares each item with every other; its `multipleOf` refuses 1234567.89 as an amount in cents.

/** `enum` or `const`, where a value is an object or a list, or where there is none. */
export const VALUES_KEYWORD = 'x-expressive-values';

type Fault = Partial<ErrorObject> | undefined;

/** The same text for equal JSON values. */
function fingerprint(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  if (!isData(value)) return JSON.stringify(value);
  const fields = Object.keys(value).sort();
  return `{${fields.map((name) => `${JSON.stringify(name)}:${fingerprint(value[name])}`).join()}}`;
}

function keyword<Rule, Value>(
  definition: Pick<FuncKeywordDefinition, 'keyword' | 'type'>,
  faultIn: (rule: Rule, value: Value) => Fault,
): FuncKeywordDefinition {
  const validate: SchemaValidateFunction = (rule: Rule, value: Value) => {
    const fault = faultIn(rule, value);
    validate.errors = fault ? [{ keyword: `${definition.keyword}`, params: {}, ...fault }] : [];
    return fault === undefined;
  };
  return { ...definition, validate };
}

export function ownKeywords(): FuncKeywordDefinition[] {
  return [
    keyword({ keyword: 'uniqueItems', type: 'array' }, (wanted: boolean, items: unknown[]) => {
      if (!wanted) return undefined;
      const distinct = new Set(
        items.map((item) => (item instanceof Blob ? item : fingerprint(item))),
      );
      return distinct.size === items.length
        ? undefined
        : { message: 'must NOT have duplicate items' };
    }),
    keyword({ keyword: 'multipleOf', type: 'number' }, (step: number, value: number) => {
      const steps = value / step;
      const exact = Number.isInteger(step)
        ? value % step === 0
        : Math.abs(steps - Math.round(steps)) <= Math.abs(steps) * 2 * Number.EPSILON;
      return exact ? undefined : { message: `must be multiple of ${step}` };
    }),
    keyword({ keyword: VALUES_KEYWORD }, (allowed: unknown[], value: unknown) =>
      allowed.map(fingerprint).includes(fingerprint(value))
        ? undefined
        : { keyword: 'enum', message: 'must be equal to one of the allowed values' },
    ),
  ];
}
