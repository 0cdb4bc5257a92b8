import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { escapedParam } from '../express/escaped-paths.js';
import type { TextPart } from '../http/parts.js';
import { cookieFields } from './cookies.js';
import { buildFields, type Fields } from './field-tree.js';
import { decodeComponent, queryOf, readPairs } from './url-encoded.js';

/** What a part of one request holds. */
export interface Sent {
  fields: Fields;
  /** The values of a name with their percent escapes still in them, where those are known. */
  written(name: string): string[] | undefined;
}

export const NOT_KNOWN: Sent['written'] = () => undefined;

/** `declared` are the names whose brackets, if they have any, nest nothing. */
export function fieldsIn(
  part: TextPart,
  req: Request,
  limits: Limits,
  declared: { has(name: string): boolean },
): Fields {
  if (part === 'cookies') return cookieFields(req.headers.cookie);
  if (part !== 'query') return req[part];
  return buildFields(readPairs(queryOf(req.url), 'query', limits), 'query', limits, declared);
}

export function writtenIn(part: TextPart, req: Request, limits: Limits): Sent['written'] {
  if (part === 'params') {
    return (name) => {
      const text = escapedParam(req, name);
      return text === undefined ? undefined : [text];
    };
  }
  if (part !== 'query') return NOT_KNOWN;
  return (name) =>
    readPairs(queryOf(req.url), 'query', limits, (text) => text).flatMap(([key, text]) =>
      decodeComponent(key, 'query') === name ? text : [],
    );
}
