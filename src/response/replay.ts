import type { Response } from 'express';
import { convertJson } from '../schema/convert.js';
import type { Schema } from '../schema/types.js';
import { isObject } from '../startup/check-options.js';
import { ApiResponse } from './api-response.js';
import type { Envelope } from './envelope.js';
import type { Exchange } from './exchange.js';
import { completePageMeta, PAGE_FIELDS } from './page-meta.js';

/** Where in an envelope's body something stands. */
type Place = readonly string[];

function placeOf(marker: unknown, node: unknown): Place | undefined {
  if (node === marker) return [];
  for (const [key, child] of Object.entries(isObject(node) ? node : {})) {
    const rest = placeOf(marker, child);
    if (rest) return [key, ...rest];
  }
  return undefined;
}

function valueAt(body: unknown, place: Place | undefined): unknown {
  return place?.reduce((node, key) => (isObject(node) ? node[key] : undefined), body);
}

/** A result may have a `data` or a `result` of its own, so the envelope's constants must match. */
function hasConstants(body: unknown, envelope: Envelope): boolean {
  return Object.entries(envelope.successSchema({}).properties ?? {}).every(
    ([key, field]) => field.const === undefined || valueAt(body, [key]) === field.const,
  );
}

function pageFromHeaders(res: Response, { metaHeaders = {} }: Envelope): object | undefined {
  const figure = (field: string): number => Number(res.getHeader(metaHeaders[field] ?? field));
  const page = figure('page');
  if (Number.isNaN(page)) return undefined;
  return completePageMeta({ page, limit: figure('limit'), totalDocs: figure('totalDocs') });
}

/** Takes a body out of its envelope, whose layout is learnt by wrapping markers in it. */
function unwrap(body: unknown, envelope: Envelope, res: Response): ApiResponse | undefined {
  const markers = Object.fromEntries(
    [...PAGE_FIELDS, 'other'].map((field) => [field, `\0${field}`]),
  );
  const sample = { result: {}, message: '\0message', meta: markers, status: res.statusCode };
  const layout = envelope.success(sample);
  const read = (marker: unknown): unknown => valueAt(body, placeOf(marker, layout));
  const result = read(sample.result);
  if (result === undefined || !hasConstants(body, envelope)) return undefined;

  // The envelope may have renamed the page fields, and will do so again.
  const sent = valueAt(body, placeOf(markers.other, layout)?.slice(0, -1));
  const original = new Map(
    PAGE_FIELDS.map((field) => [placeOf(markers[field], layout)?.at(-1), field]),
  );
  const meta = isObject(sent)
    ? Object.fromEntries(
        Object.entries(sent).map(([key, value]) => [original.get(key) ?? key, value]),
      )
    : pageFromHeaders(res, envelope);
  return new ApiResponse(result, { message: read(sample.message) as string | undefined, meta });
}

/** A codec's wire side has to be decoded, or it would be encoded a second time. */
function decode(schema: Schema, value: unknown): unknown {
  const decoded = schema.parse(value);
  if (!(decoded instanceof Promise)) return decoded.issues ? value : decoded.value;
  decoded.catch(() => {});
  return value;
}

/**
 * A caching middleware records the finished body from `res.json`, perhaps as text, and later sends
 * it again. This turns it back into a result, so that it is checked, and wrapped only once.
 */
export function reviveReplay(
  { res, output }: Exchange,
  envelope: Envelope,
  body: unknown,
): unknown {
  const declared = output?.responses?.get(res.statusCode);
  if (declared?.kind !== 'value' && declared?.kind !== 'page') return body;
  const reply = unwrap(body, envelope, res);
  if (!reply) return body;
  const { schema } = declared;
  const revive = (value: unknown): unknown => {
    const converted = convertJson(schema.shape('response'), value);
    return schema.encodes ? decode(schema, converted) : converted;
  };
  const { result } = reply;
  return reply.withResult(
    declared.kind === 'page' && Array.isArray(result) ? result.map(revive) : revive(result),
  );
}
