import type { Exchange } from '../context/exchange.js';
import { convertJson } from '../schema/convert.js';
import { isObject } from '../startup/check-options.js';
import { ApiResponse } from './api-response.js';
import type { Envelope } from './envelope.js';

const RESULT = Object.freeze({});
const MESSAGE = '\0message';
const META = Object.freeze({ probe: true });

/** Takes a body out of its envelope, learning the envelope's layout from a probe. */
function unwrap(body: unknown, envelope: Envelope, status: number): ApiResponse | undefined {
  const probe = envelope.success({ result: RESULT, message: MESSAGE, meta: META, status });
  if (!isObject(probe) || !isObject(body)) return undefined;
  const keyOf = (test: (value: unknown) => boolean): string =>
    Object.keys(probe).find((key) => test(probe[key])) ?? '';
  const resultKey = keyOf((value) => value === RESULT);
  const flagKey = keyOf((value) => typeof value !== 'object' && value !== MESSAGE);
  if (!(resultKey in body) || body[flagKey] !== probe[flagKey]) return undefined;
  return new ApiResponse(body[resultKey], {
    message: body[keyOf((value) => value === MESSAGE)] as string | undefined,
    meta: body[keyOf((value) => isObject(value) && 'probe' in value)] as object | undefined,
  });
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
  const { schema } = declared;
  const wrapped = unwrap(body, envelope, res.statusCode);
  const revive = (value: unknown): unknown => {
    const converted = convertJson(schema.shape('response'), value);
    if (!schema.encodes) return converted;
    const decoded = schema.parse(converted);
    if (decoded instanceof Promise) decoded.catch(() => {});
    return decoded instanceof Promise || decoded.issues ? value : decoded.value;
  };
  const reply = wrapped ?? new ApiResponse(body);
  const { result } = reply;
  return reply.withResult(
    declared.kind === 'page' && Array.isArray(result) ? result.map(revive) : revive(result),
  );
}
