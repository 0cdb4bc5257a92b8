function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : value;
}

/** `JSON.stringify` with bigints as digit strings. A replacer is slow, so it is the second try. */
export function toJsonText(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return JSON.stringify(value, bigintAsText);
  }
}

/** A value that Express's own `res.json` can take: itself, or a copy with no bigints. */
export function withoutBigints(value: unknown): unknown {
  try {
    JSON.stringify(value);
    return value;
  } catch {
    return JSON.parse(JSON.stringify(value, bigintAsText));
  }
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
