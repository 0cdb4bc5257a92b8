import type { JsonSchema } from '../../schema/types.js';
import { keyword, type Fault, type Keyword } from './keywords.js';

// To Ajv a bigint is of no type at all, so each rule for numbers needs a twin that reads one.

const IS_BIGINT = 'x-expressive-is-bigint';
const RULES = 'x-expressive-bigint';

const BOUNDS = [
  ['minimum', '>=', (value: bigint, bound: number) => value >= bound],
  ['maximum', '<=', (value: bigint, bound: number) => value <= bound],
  ['exclusiveMinimum', '>', (value: bigint, bound: number) => value > bound],
  ['exclusiveMaximum', '<', (value: bigint, bound: number) => value < bound],
] as const;
const BITS = new Map<unknown, number>([
  ['int32', 32],
  ['int64', 64],
]);
/** Those that Ajv applies to a value of any type. */
const UNTYPED = ['type', 'enum', 'const'];
const NUMERIC = [...UNTYPED, 'format', 'multipleOf', ...BOUNDS.map(([name]) => name)];

export function isInt64({ format, type }: JsonSchema): boolean {
  return format === 'int64' && ![type].flat().includes('string');
}

/** One schema, as it also checks a bigint. */
export function withBigints(node: JsonSchema): JsonSchema {
  const pick = (test: (name: string) => boolean): JsonSchema =>
    Object.fromEntries(Object.entries(node).filter(([name]) => test(name)));
  const rules = pick((name) => NUMERIC.includes(name));
  const isNumeric = [node.type ?? 'number'].flat().some((type) => /number|integer/.test(type));
  if (!isNumeric || Object.keys(rules).length === 0) return node;
  const either = {
    if: { [IS_BIGINT]: true },
    then: { [RULES]: rules },
    else: pick((name) => UNTYPED.includes(name)),
  };
  const rest = pick((name) => !UNTYPED.includes(name));
  return { ...rest, allOf: [...((node.allOf as JsonSchema[] | undefined) ?? []), either] };
}

function isMultiple(value: bigint, step: number): boolean {
  const [digits, exponent] = step.toExponential().split('e') as [string, string];
  const places = (digits.split('.')[1]?.length ?? 0) - Number(exponent);
  const scale = (whole: bigint, by: number): bigint => whole * 10n ** BigInt(Math.max(by, 0));
  return scale(value, places) % scale(BigInt(digits.replace('.', '')), -places) === 0n;
}

function faultIn(rules: JsonSchema, value: bigint): Fault {
  const { format, multipleOf: step } = rules;
  const bits = BITS.get(format);
  if (bits && BigInt.asIntN(bits, value) !== value)
    return { keyword: 'format', message: `must match format "${format}"` };
  for (const [name, sign, holds] of BOUNDS) {
    if (name in rules && !holds(value, rules[name] as number))
      return { keyword: name, message: `must be ${sign} ${rules[name]}` };
  }
  if (typeof step === 'number' && !isMultiple(value, step))
    return { keyword: 'multipleOf', message: `must be multiple of ${step}` };
  // The file's own numbers were read as doubles.
  const allowedValues = ('const' in rules ? [rules.const] : rules.enum) as unknown[] | undefined;
  if (!allowedValues || allowedValues.includes(Number(value))) return undefined;
  const message = 'must be equal to one of the allowed values';
  return { keyword: 'enum', message, params: { allowedValues } };
}

export function bigintKeywords(): Keyword[] {
  return [
    keyword({ keyword: IS_BIGINT }, (_rule, value) => (typeof value === 'bigint' ? undefined : {})),
    keyword({ keyword: RULES }, faultIn),
  ];
}
