import type RandExp from 'randexp';
import { sampleText } from '../../schema/sample-text.js';
import { sampleNumber } from '../../schema/sample.js';
import type { JsonSchema } from '../../schema/types.js';
import { loadLibrary } from '../../startup/load-library.js';
import { toRegExp } from '../check/ajv.js';

/** The formats that only files have, and that are checked. */
const BY_FORMAT = new Map<unknown, string>([
  ['duration', 'P1D'],
  ['iso-date-time', '2030-01-15T09:30:00Z'],
  ['iso-time', '09:30:00Z'],
  ['json-pointer', '/a'],
  ['json-pointer-uri-fragment', '#/a'],
  ['relative-json-pointer', '0/a'],
]);

const PATTERN_TRIES = 60;
const MAX_LENGTH = 10_000;
/** Enough for the items of any list that must differ. */
const MAX_VALUES = 1000;

/** The check takes a space for the `T`, and `+0100`. RFC 3339 does not, and nor may the client of a mock. */
export function isLooseMoment({ format }: JsonSchema, value: unknown): boolean {
  return (
    format === 'date-time' &&
    typeof value === 'string' &&
    !/^.{10}T.*(Z|[+-]\d\d:\d\d)$/i.test(value)
  );
}

/** Texts by a pattern, the same on every run. Some fail it: the library passes over lookarounds. */
function* spellings(pattern: string, minLength: number): Generator<string> {
  try {
    // The library knows no Unicode properties, so each stands for a character that most of them hold.
    const plain = pattern
      .replace(/\\u\{([\da-f]{1,4})\}/gi, (_all, code: string) => `\\u${code.padStart(4, '0')}`)
      .replace(/\\p\{(\w)(\w*)[^}]*\}/g, (_all, group: string, kind: string) =>
        group === 'N' ? '1' : group === 'Z' ? ' ' : kind === 'u' ? 'A' : 'a',
      )
      .replace(/\(\?<\w+>/g, '(');
    const generator = new (loadLibrary<typeof RandExp>('randexp'))(plain);
    let seed = 1;
    for (let tries = 1; tries <= PATTERN_TRIES; tries++) {
      const spread = tries % 2 === 0 ? minLength + tries : Math.max(minLength, 10) * 2;
      generator.max = tries % 3 === 0 ? Math.ceil(tries / 6) : minLength + tries;
      // Nested repeats multiply, so past some length each takes its least.
      let draws = 0;
      generator.randInt = (low, high) =>
        ++draws > MAX_LENGTH
          ? low
          : low + ((seed = (seed * 48_271) % 0x7fffffff) % (Math.min(high - low, spread) + 1));
      const text = generator.gen();
      yield* new Set([text, text.padEnd(minLength, text.at(-1))]);
    }
  } catch {
    // A pattern that it cannot read.
  }
}

function* candidates(rules: JsonSchema, minLength: number): Generator<string | undefined> {
  yield BY_FORMAT.get(rules.format);
  const usual = sampleText(rules) ?? sampleText({ format: rules.format }) ?? 'string';
  yield* [usual, usual.padEnd(minLength, 'a')];
  if (typeof rules.pattern === 'string') yield* spellings(rules.pattern, minLength);
  const lastDigit = /\d(?=\D*$)/;
  for (let count = 2; count < (rules.pattern ? 10 : MAX_VALUES); count++) {
    if (!rules.format) yield `${usual}${count}`.slice(-Number(rules.maxLength ?? Infinity));
    else if (lastDigit.test(usual)) yield usual.replace(lastDigit, `${count % 10}`);
    else yield usual.replace(/e(?=\.|$)|$/, `$&${count}`);
  }
}

/** Texts that keep a schema's length and pattern, the plainest first. */
export function* textsFor(rules: JsonSchema): Generator<string> {
  const { minLength = 0, maxLength = Infinity } = rules as Record<string, number>;
  if (minLength > MAX_LENGTH) return;
  const pattern = toRegExp(`${rules.pattern ?? ''}`, 'u');
  const given = new Set<string>();
  for (const text of candidates(rules, minLength)) {
    if (text === undefined || given.has(text)) continue;
    given.add(text);
    if (text.length >= minLength && text.length <= maxLength && pattern.test(text)) yield text;
  }
}

/** Zero, and then the numbers that keep a schema's bounds, upwards. */
export function* numbersFor(rules: JsonSchema, isInteger: boolean): Generator<number> {
  yield 0;
  let value = sampleNumber(rules, isInteger);
  for (let count = 0; value !== undefined && count < MAX_VALUES; count++) {
    if (value !== 0) yield value;
    value = sampleNumber({ ...rules, exclusiveMinimum: value }, isInteger);
  }
}
