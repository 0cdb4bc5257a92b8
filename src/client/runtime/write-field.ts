import type { Field } from './plan.js';
import { isNested, toJson, toText } from './values.js';

/** Empty lists, nulls, lists of lists and brackets in keys: what names and text cannot carry. */
const LOSSY = /\[[[\]]|{}|null|""|[[\]][^"]*":/;

export function needsJson([, value, { json } = {}]: Field): boolean | undefined {
  return json && (json === 'always' || (typeof value === 'object' && LOSSY.test(toJson(value))));
}

/** `{ a: [1] }` under the name `f` is `f[a][0]`. */
function leavesOf(name: string, value: unknown): [string, unknown][] {
  if (!isNested(value)) return value == null ? [] : [[name, value]];
  return Object.entries(value).flatMap(([key, field]) => leavesOf(`${name}[${key}]`, field));
}

/** A list of plain values repeats its name, and anything else has its keys in brackets. */
export function pairsOf(name: string, value: unknown): [string, unknown][] {
  const items = [value].flat();
  return items.some(isNested)
    ? leavesOf(name, value)
    : items.flatMap((item) => leavesOf(name, item));
}

/** Writes a parameter in its style. Without one, it is written as in a path or a header. */
export function writeStyled(
  field: Field,
  escape: (text: string) => string = encodeURIComponent,
): string {
  const [, given, { style: [before, between, afterKey] = ['', ',', ','] } = {}] = field;
  const isPath = between === '/' && typeof given === 'string';
  const value = isPath ? given.split('/') : needsJson(field) ? toJson(given) : given;
  const items = Object.entries(isNested(value) ? value : [value])
    .filter(([, item]) => item !== undefined)
    .map(
      ([key, item]) =>
        (isNested(value) && !Array.isArray(value) ? escape(key) + afterKey : '') +
        escape(toText(item)),
    );
  return before + items.join(between);
}

/** Writes a query, a form or cookies, as `name=value`. */
export function writePairs(fields: Field[]): string[] {
  return fields.flatMap((field) => {
    const [name, value, { style, spread } = {}] = field;
    if (spread) return writePairs(Object.entries(value as object));
    const pairs = pairsOf(name, needsJson(field) ? toJson(value) : value);
    if (style && pairs[0]) return writeStyled(field);
    return pairs.map((pair) => pair.map(toText).map(encodeURIComponent).join('='));
  });
}
