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

/**
 * `JSON.stringify` with bigints as digit strings, Maps as objects and Sets as lists. A replacer is
 * slow, so it is the second try.
 */
export function toJsonText(value: unknown): string | undefined {
  const text = plainText(value);
  return text === null ? JSON.stringify(value, spellOut) : text;
}

/** A value that Express's own `res.json` can take: itself, or a copy with no bigints, Maps or Sets. */
export function withoutBigints(value: unknown): unknown {
  return plainText(value) === null ? JSON.parse(JSON.stringify(value, spellOut)) : value;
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
