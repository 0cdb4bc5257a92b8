import type { Written } from '../types.js';
import { kindOf, type Bound, type Kind, type Rules } from './form.js';
import { canonical, stated } from './written.js';

export const BOUND_KEYWORDS: Readonly<Partial<Record<Kind, readonly [string, string]>>> = {
  number: ['minimum', 'maximum'],
  string: ['minLength', 'maxLength'],
  array: ['minItems', 'maxItems'],
  object: ['minProperties', 'maxProperties'],
};

const EVERY_VALUE: Readonly<Partial<Record<Kind, unknown[]>>> = {
  null: [null],
  boolean: [true, false],
};

/** These tell a tool how to store or show a string, and refuse none. */
const HINTS = new Set(['password', 'int32', 'int64', 'float', 'double']);
const ENCODINGS: Readonly<Record<string, string>> = { base64: 'byte', binary: 'binary' };
const MATCHES_ALL = /^(\^?\.\*|\.\*\$|\^?\[\\s\\S\]\*\$?|)$/;

export function isMultiple(value: number, step: number): boolean {
  const times = value / step;
  return Math.abs(times - Math.round(times)) <= Math.abs(times) * 4 * Number.EPSILON;
}

/** Above zero if `a` allows less than `b`. `sign` is 1 for lower bounds, and -1 for upper ones. */
export function tightness(a: Bound, b: Bound, sign: number): number {
  return a.value === b.value ? +a.exclusive - +b.exclusive : sign * (a.value - b.value);
}

function boundOf(parts: readonly Written[], kind: Kind, sign: 1 | -1, isWhole: boolean): Bound {
  const numbers = (keyword: string | undefined, exclusive: boolean): Bound[] =>
    stated<number>(parts, keyword ?? '').map((value) => ({ value, exclusive }));
  const bounds = numbers(BOUND_KEYWORDS[kind]?.[sign > 0 ? 0 : 1], false);
  if (kind === 'number') {
    bounds.push(...numbers(sign > 0 ? 'exclusiveMinimum' : 'exclusiveMaximum', true));
    if (stated(parts, 'format').includes('int32'))
      bounds.push({ value: sign > 0 ? -(2 ** 31) : 2 ** 31 - 1, exclusive: false });
  }
  const none = { value: kind !== 'number' && sign > 0 ? 0 : -sign * Infinity, exclusive: false };
  const { value, exclusive } = bounds
    // Libraries write the limits of a JSON number out, or leave them out, and mean the same.
    .filter((bound) => -sign * bound.value < Number.MAX_SAFE_INTEGER)
    .reduce((a, b) => (tightness(b, a, sign) > 0 ? b : a), none);
  if (!isWhole) return { value, exclusive };
  const whole = exclusive ? Math.floor(sign * value) + 1 : Math.ceil(sign * value);
  return { value: sign * whole, exclusive: false };
}

/** OpenAPI 3.1 may describe a file by its media type alone. */
function isFile({ contentMediaType, contentEncoding, contentSchema, type }: Written): boolean {
  if (contentMediaType === undefined || contentEncoding || contentSchema) return false;
  return type === undefined || !/^text\/|json$/.test(`${contentMediaType}`);
}

function typesOf(part: Written): unknown[] | undefined {
  if (part.type !== undefined) return [part.type].flat();
  return isFile(part) ? ['string'] : undefined;
}

function textRules(parts: readonly Written[]): Pick<Rules, 'patterns' | 'formats' | 'mediaTypes'> {
  const distinct = (items: string[]): string[] => [...new Set(items)].sort();
  const formats = distinct([
    ...stated<string>(parts, 'format').filter((format) => !HINTS.has(format)),
    ...stated<string>(parts, 'contentEncoding').map((name) => ENCODINGS[name] ?? name),
    ...(parts.some(isFile) ? ['binary'] : []),
  ]);
  const types = formats.includes('binary') ? stated<string>(parts, 'contentMediaType') : [];
  return {
    formats,
    patterns: distinct(stated<string>(parts, 'pattern').filter((text) => !MATCHES_ALL.test(text))),
    mediaTypes: distinct(types.filter((type) => type !== 'application/octet-stream')),
  };
}

export function matches(pattern: string, text: string): boolean | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(pattern, flags).test(text);
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Whether a value keeps the rules of its kind, or `undefined` where that cannot be told. */
export function keeps(rules: Rules, value: unknown): boolean | undefined {
  if (rules.values) return rules.values.has(canonical(value));
  const size =
    typeof value === 'number'
      ? value
      : Object.keys(typeof value === 'string' ? [...value] : Object(value)).length;
  const at = { value: size, exclusive: false };
  if (tightness(rules.min, at, 1) > 0 || tightness(rules.max, at, -1) > 0) return false;
  if (!rules.steps.every((step) => isMultiple(size, step))) return false;
  const results = rules.patterns.map((pattern) => matches(pattern, `${value}`));
  if (results.includes(false)) return false;
  return results.includes(undefined) || rules.formats.length > 0 ? undefined : true;
}

export function valueMap(values: readonly unknown[]): Map<string, unknown> {
  return new Map(values.map((value) => [canonical(value), value]));
}

/** What some schemas together ask of one kind of value, or nothing if no such value fits. */
export function rulesOf(parts: readonly Written[], kind: Kind): Rules | undefined {
  const types = parts.map(typesOf).filter((names) => names !== undefined);
  const narrower = types.filter((names) => !names.includes(kind));
  if (narrower.some((names) => kind !== 'number' || !names.includes('integer'))) return undefined;

  const steps = kind === 'number' ? stated<number>(parts, 'multipleOf') : [];
  const isWhole = narrower.length > 0 || steps.some(Number.isInteger);
  const rules: Rules = {
    min: boundOf(parts, kind, 1, isWhole),
    max: boundOf(parts, kind, -1, isWhole),
    steps: [...new Set([...(isWhole ? [1] : []), ...steps])],
    ...textRules(kind === 'string' ? parts : []),
  };
  const { min, max } = rules;
  if (min.value > max.value || (min.value === max.value && (min.exclusive || max.exclusive)))
    return undefined;

  const [first, ...others] = [
    ...stated<unknown[]>(parts, 'enum'),
    ...stated(parts, 'const').map((value) => [value]),
    ...(EVERY_VALUE[kind] ? [EVERY_VALUE[kind]] : []),
  ].map(valueMap);
  if (!first) return rules;
  const values = [...first].filter(
    ([key, value]) =>
      kindOf(value) === kind &&
      others.every((map) => map.has(key)) &&
      keeps(rules, value) !== false,
  );
  return values.length > 0 ? { ...rules, values: new Map(values) } : undefined;
}
