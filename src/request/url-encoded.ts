import type { Limits } from '../context/limits.js';
import { BadRequestError } from '../errors/classes.js';
import { tooManyParameters } from './refusals.js';

export type Pair = [name: string, value: unknown];

const STRAY_PERCENT = /%(?![\da-f]{2})/gi;

/** Decodes a name or value of a query or form. A `%` that starts no escape is only a percent sign. */
export function decodeComponent(raw: string, what: string, latin1 = false): string {
  const text = raw.includes('+') ? raw.replaceAll('+', ' ') : raw;
  if (!text.includes('%')) return text;
  if (latin1) {
    return text.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    );
  }
  try {
    return decodeURIComponent(text.replace(STRAY_PERCENT, '%25'));
  } catch {
    throw new BadRequestError(`The ${what} has a percent escape that is not valid UTF-8`);
  }
}

/** The `name=value` pairs of a query or form, in order. */
export function readPairs(
  text: string,
  what: string,
  limits: Limits,
  decode: (raw: string) => string = (raw) => decodeComponent(raw, what),
): [string, string][] {
  const pairs: [string, string][] = [];
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('&', start);
    if (end === -1) end = text.length;
    if (end === start) continue;
    if (pairs.length === limits.parameters) throw tooManyParameters(what, limits);
    const pair = text.slice(start, end);
    const mark = pair.indexOf('=');
    pairs.push(
      mark === -1
        ? [decode(pair), '']
        : [decode(pair.slice(0, mark)), decode(pair.slice(mark + 1))],
    );
  }
  return pairs;
}

export function queryOf(url: string): string {
  const mark = url.indexOf('?');
  if (mark === -1) return '';
  const fragment = url.indexOf('#');
  return url.slice(mark + 1, fragment === -1 ? undefined : fragment);
}
