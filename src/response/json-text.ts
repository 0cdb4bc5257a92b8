import { withEntries } from '../schema/json-form.js';

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}

function spellOut(key: string, value: unknown): unknown {
  return bigintAsText(key, withEntries(value));
}

/** The text of plain data. A bigint throws, and `{}` may stand for a Map or a Set. */
function plainText(value: unknown): string | undefined | null {
  try {
    const text = JSON.stringify(value) as string | undefined;
    return text?.includes('{}') ? null : text;
  } catch {
    return null;
  }
}

/** An integer that is written as a JSON number, whatever its size. A boxed bigint stands for a long one. */
export function asJsonInteger(value: bigint): unknown {
  return Number.isSafeInteger(Number(value)) ? Number(value) : Object(value);
}

/** Node 20 has no `JSON.rawJSON`, so a long integer is written as marked text and then unquoted. */
function speltText(value: unknown): { text: string; hasLong: boolean } {
  let mark: string | undefined;
  const text = JSON.stringify(value, (key, item: unknown) =>
    item instanceof BigInt ? `${(mark ??= crypto.randomUUID())}${item}` : spellOut(key, item),
  );
  if (mark === undefined) return { text, hasLong: false };
  return { text: text.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1'), hasLong: true };
}

/**
 * `JSON.stringify` with bigints as digit strings, Maps as objects and Sets as lists. A replacer is
 * slow, so it is the second try.
 */
export function toJsonText(value: unknown): string | undefined {
  const text = plainText(value);
  return text === null ? speltText(value).text : text;
}

/**
 * A value that Express's own `res.json` can take: itself, or a copy with no bigints, Maps or Sets.
 * No such copy can hold a long integer, so for one of those it is the finished text.
 */
export function forExpress(value: unknown): { value: unknown; text?: string } {
  if (plainText(value) !== null) return { value };
  const { text, hasLong } = speltText(value);
  return hasLong ? { value, text } : { value: JSON.parse(text) };
}

/** For an error's detail, which must never be the reason that the error cannot be sent. */
export function toSafeDetail(detail: unknown): unknown {
  const ancestors: unknown[] = [];
  function replace(this: unknown, key: string, value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return bigintAsText(key, value);
    ancestors.length = ancestors.indexOf(this) + 1;
    if (ancestors.includes(value)) return '[Circular]';
    ancestors.push(value);
    return value;
  }
  try {
    return JSON.parse(JSON.stringify(detail, replace) ?? 'null');
  } catch {
    return null;
  }
}
