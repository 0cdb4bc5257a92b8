import type { Fields } from './field-tree.js';
import { protoKey } from './refusals.js';

function decode(raw: string): string {
  const value = raw.length > 1 && raw.startsWith('"') && raw.endsWith('"') ? raw.slice(1, -1) : raw;
  try {
    return decodeURIComponent(value);
  } catch {
    // Percent-encoding is only a custom in cookies, and another site's cookie is no error of ours.
    return value;
  }
}

/** The values of each cookie, in the order sent. */
export function readCookies(header: string | undefined): Map<string, string[]> {
  const cookies = new Map<string, string[]>();
  for (const pair of header?.split(';') ?? []) {
    const mark = pair.indexOf('=');
    if (mark === -1) continue;
    const name = pair.slice(0, mark).trim();
    const values = cookies.get(name) ?? [];
    values.push(decode(pair.slice(mark + 1).trim()));
    cookies.set(name, values);
  }
  return cookies;
}

/** For a schema to read: a cookie that was sent several times is a list. */
export function cookieFields(header: string | undefined): Fields {
  const fields: Fields = {};
  for (const [name, all] of readCookies(header)) {
    if (name === '__proto__') throw protoKey('Cookie header');
    fields[name] = all.length > 1 ? all : all[0];
  }
  return fields;
}
