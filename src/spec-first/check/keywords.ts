import type { ErrorObject, FuncKeywordDefinition, ValidateFunction } from 'ajv';
import { isData } from '../../schema/convert.js';

export type Keyword = FuncKeywordDefinition;
export type Fault = Partial<ErrorObject> | undefined;
/** Where a value lies in the whole. */
export type Where = NonNullable<Parameters<ValidateFunction>[1]>;

/** What one check of a whole value carries along. */
export interface Circumstances {
  upload: boolean;
  /** The references that are being followed. */
  depth: number;
  /** The faults of each value, by the definition that has seen it. */
  verdicts?: Map<string, Map<unknown, ErrorObject[] | 'open'>>;
}

/** `enum` and `const` as lists of values, where one is an object or a list, or where there is none. */
export const VALUES = 'x-expressive-values';

/** The same text for equal JSON values. */
function fingerprint(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  if (typeof value === 'bigint') return `${value}`;
  if (!isData(value)) return JSON.stringify(value);
  const fields = Object.keys(value).sort();
  return `{${fields.map((name) => `${JSON.stringify(name)}:${fingerprint(value[name])}`).join()}}`;
}

export function keyword<Rule, Value>(
  definition: Pick<Keyword, 'keyword' | 'type'>,
  faultIn: (rule: Rule, value: Value, call: Circumstances) => Fault,
): Keyword {
  function validate(this: Circumstances, rule: Rule, value: Value): boolean {
    const fault = faultIn(rule, value, this);
    if (fault) validate.errors = [{ keyword: `${definition.keyword}`, params: {}, ...fault }];
    return fault === undefined;
  }
  validate.errors = [] as Partial<ErrorObject>[];
  return { ...definition, validate };
}

/**
 * Ajv's own comparison calls a client's `valueOf` field, and compares each item with every other. Its
 * `multipleOf` refuses 1234567.89 as an amount in cents.
 */
export function comparingKeywords(): Keyword[] {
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
    keyword({ keyword: VALUES }, (lists: unknown[][], value: unknown) => {
      const given = fingerprint(value);
      return lists.every((allowed) => allowed.some((each) => fingerprint(each) === given))
        ? undefined
        : { keyword: 'enum', message: 'must be equal to one of the allowed values' };
    }),
  ];
}
