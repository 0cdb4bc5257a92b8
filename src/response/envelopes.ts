import { ENVELOPE } from '../openapi/marks.js';
import { mapValues } from '../schema/map-schema.js';
import type { JsonSchema } from '../schema/types.js';
import { checkKeys, checkOption } from '../startup/check-options.js';
import { http } from '../startup/node-http.js';
import type { Envelope } from './envelope.js';
import { framing } from './frame.js';
import { PAGE_FIELDS, type PageMeta } from './page-meta.js';

const TEXT: JsonSchema = { type: 'string' };
const DETAIL: JsonSchema = { description: 'Null, or more about the failure.' };

function object(properties: Record<string, JsonSchema>): JsonSchema {
  return { type: 'object', properties, required: Object.keys(properties) };
}

/** The schema of a body, marked with the keys that lead to each of its parts. */
function marked(
  properties: Record<string, JsonSchema>,
  parts: Record<string, readonly string[]>,
): JsonSchema {
  const pointers = mapValues(parts, (keys) =>
    keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join(''),
  );
  return { ...object(properties), [ENVELOPE]: pointers };
}

function standard(): Envelope {
  return {
    success: framing(({ result, message, meta }) => {
      const body: Record<string, unknown> = { status: 'ok', result };
      if (message !== undefined) body.message = message;
      if (meta !== undefined) body.meta = meta;
      return body;
    }),
    failure: ({ message, code, errors }) => ({ status: 'error', message, errorCode: code, errors }),
    successSchema: (result, meta) =>
      marked(
        { status: { type: 'string', const: 'ok' }, result, ...(meta && { meta }) },
        { result: ['result'], meta: ['meta'] },
      ),
    failureSchema: () =>
      marked(
        {
          status: { type: 'string', const: 'error' },
          message: TEXT,
          errorCode: TEXT,
          errors: DETAIL,
        },
        { code: ['errorCode'], message: ['message'], details: ['errors'] },
      ),
  };
}

function bare(): Envelope {
  return {
    success: framing(({ result }) => result),
    failure: ({ status, message, code, errors }) => ({
      type: 'about:blank',
      title: http.STATUS_CODES[status] ?? 'Error',
      status,
      detail: message,
      code,
      errors,
    }),
    successSchema: (result) => result,
    failureSchema: () =>
      marked(
        {
          type: TEXT,
          title: TEXT,
          status: { type: 'integer' },
          detail: TEXT,
          code: TEXT,
          errors: DETAIL,
        },
        { code: ['code'], message: ['detail'], details: ['errors'] },
      ),
    failureType: 'application/problem+json',
    metaHeaders: {
      page: 'X-Page',
      limit: 'X-Limit',
      totalDocs: 'X-Total-Count',
      totalPages: 'X-Total-Pages',
      nextPage: 'X-Next-Page',
      prevPage: 'X-Prev-Page',
      truncated: 'X-Truncated',
    },
  };
}

const FLAGGED_KEYS = {
  successKey: 'success',
  dataKey: 'data',
  metaKey: 'meta',
  messageKey: 'message',
  errorKey: 'error',
};

export interface FlaggedOptions {
  /** Renames the envelope's own keys: `{ dataKey: 'payload' }`. */
  keys?: Partial<typeof FLAGGED_KEYS>;
  /** Renames page meta fields: `{ totalDocs: 'total' }`. */
  labels?: Partial<Record<keyof PageMeta, string>>;
}

function renamed(
  defaults: Record<string, string>,
  given: object,
  name: string,
): Record<string, string> {
  const where = 'envelopes.flagged()';
  checkKeys(given, Object.keys(defaults), where, name);
  const names = Object.entries(defaults).map(([key, fallback]) => [
    key,
    Reflect.get(given, key) ?? fallback,
  ]);
  const distinct = new Set(
    names.map(([, value]) => value).filter((v) => v && typeof v === 'string'),
  );
  checkOption(distinct.size === names.length, where, name, 'names that all differ');
  return Object.fromEntries(names);
}

function flagged(options: FlaggedOptions = {}): Envelope {
  checkKeys(options, ['keys', 'labels'], 'envelopes.flagged()');
  const keys = renamed(FLAGGED_KEYS, options.keys ?? {}, 'keys') as typeof FLAGGED_KEYS;
  const { successKey, dataKey, metaKey, messageKey, errorKey } = keys;
  const fields = Object.fromEntries(PAGE_FIELDS.map((field) => [field, field]));
  const labels = new Map(Object.entries(renamed(fields, options.labels ?? {}, 'labels')));
  const relabel = <Value>(meta: object): Record<string, Value> =>
    Object.fromEntries(Object.entries(meta).map(([key, value]) => [labels.get(key) ?? key, value]));

  return {
    success: framing(({ result, message, meta }) => {
      const body: Record<string, unknown> = { [successKey]: true, [dataKey]: result };
      if (meta !== undefined) body[metaKey] = relabel(meta);
      if (message !== undefined) body[messageKey] = message;
      return body;
    }),
    failure: ({ message, code, errors }) => ({
      [successKey]: false,
      [messageKey]: message,
      [errorKey]: { code, details: errors },
    }),
    successSchema: (result, meta) =>
      marked(
        {
          [successKey]: { type: 'boolean', const: true },
          [dataKey]: result,
          ...(meta && { [metaKey]: object(relabel(meta.properties ?? {})) }),
        },
        { result: [dataKey], meta: [metaKey] },
      ),
    failureSchema: () =>
      marked(
        {
          [successKey]: { type: 'boolean', const: false },
          [messageKey]: TEXT,
          [errorKey]: object({ code: TEXT, details: DETAIL }),
        },
        { code: [errorKey, 'code'], message: [messageKey], details: [errorKey, 'details'] },
      ),
  };
}

export const envelopes = Object.freeze({
  /** `{ status: 'ok', result }` and `{ status: 'error', message, errorCode, errors }`. */
  standard,
  /** The result itself, with page meta in headers; failures as RFC 9457 problems. */
  bare,
  /** `{ success: true, data }` and `{ success: false, message, error: { code, details } }`. */
  flagged,
});

export const STANDARD: Envelope = Object.freeze(standard());
