import type { OutgoingHttpHeader } from 'node:http';
import type { Response } from 'express';

export type ResponseHeaders = Record<string, string | number | readonly string[]>;
type Value = ResponseHeaders[string];

/** By name in lower case. */
export type SavedHeaders = Map<string, OutgoingHttpHeader | undefined>;

/** `Set-Cookie`, `Vary` and `Link` add up. Any other header replaces the one before it. */
function joined(name: string, before: Value | undefined, value: Value): Value {
  if (before === undefined || !/^(set-cookie|vary|link)$/i.test(name)) return value;
  const lines = [...new Set([before, value].flat().map(String))];
  if (!/^vary$/i.test(name)) return lines;
  const fields = lines.flatMap((line) => line.split(',')).map((field) => field.trim());
  const lower = fields.map((field) => field.toLowerCase());
  if (fields.includes('*')) return '*';
  return fields.filter((field, at) => field && lower.indexOf(lower[at]!) === at).join(', ');
}

export function mergeHeaders(before: ResponseHeaders, more: ResponseHeaders): ResponseHeaders {
  const merged = new Map(Object.entries(before));
  for (const [name, value] of Object.entries(more ?? {})) {
    const known =
      [...merged.keys()].find((key) => key.toLowerCase() === name.toLowerCase()) ?? name;
    merged.set(known, joined(name, merged.get(known), value));
  }
  return Object.fromEntries(merged);
}

/** Notes in `saved` what each header was before. */
export function addHeaders(
  res: Response,
  headers: ResponseHeaders | undefined,
  saved?: SavedHeaders,
): void {
  for (const [name, value] of Object.entries(headers ?? {})) {
    const before = res.getHeader(name);
    const key = name.toLowerCase();
    if (saved && !saved.has(key)) saved.set(key, before);
    res.setHeader(name, joined(name, before, value));
  }
}

export function restoreHeaders(res: Response, saved: SavedHeaders): void {
  for (const [name, value] of saved) {
    if (value !== undefined) res.setHeader(name, value);
    // Only one that is set: removing a framing header also stops Node from adding its own.
    else if (res.hasHeader(name)) res.removeHeader(name);
  }
}

const CACHING = ['cache-control', 'cdn-cache-control', 'surrogate-control', 'expires'];

/** Takes away what would let a cache keep a failure in the place of a success. */
export function dropCaching(res: Response): void {
  for (const name of CACHING) {
    const value = res.getHeader(name);
    if (value !== undefined && !/no-store|no-cache|^(0|-1)$/i.test(`${value}`))
      res.removeHeader(name);
  }
}
