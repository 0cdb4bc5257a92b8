import type { Envelope, Failure } from '../response/envelope.js';
import { toJsonText } from '../response/json-text.js';
import type { JsonSchema } from '../schema/types.js';
import { isObject } from '../startup/check-options.js';

/**
 * An envelope of the user's may stamp each failure with the time or an id, and the document must be
 * the same in every process. A stamp holds a digit or differs between two calls.
 */
export function isReproducible(envelope: Envelope): boolean {
  const blank = { status: 500, code: '', message: '', errors: null };
  try {
    const [first, second] = [blank, blank].map((failure) => toJsonText(envelope.failure(failure))!);
    return first === second && !/\d/.test(first!.replaceAll('500', ''));
  } catch {
    return false;
  }
}

/** A schema that gives each of some values its own, at the places where `body` holds them. */
function schemaAround(
  body: unknown,
  parts: ReadonlyMap<unknown, JsonSchema>,
): JsonSchema | undefined {
  if (parts.has(body) || !isObject(body)) return parts.get(body);
  const properties = Object.entries(body)
    .map(([key, value]) => [key, schemaAround(value, parts)])
    .filter(([, schema]) => schema);
  if (properties.length === 0) return undefined;
  return { type: 'object', properties: Object.fromEntries(properties) };
}

/**
 * The general failure, narrowed to one code and its details. Any envelope shows where it keeps them
 * when it is given a failure to wrap. Nothing, if it keeps neither as it is.
 */
export function narrowFailure(
  envelope: Envelope,
  general: JsonSchema,
  { status, code, errors }: Failure,
  details: JsonSchema | undefined,
): JsonSchema | undefined {
  const parts = new Map<unknown, JsonSchema>([[code, { const: code }]]);
  // Only an object can be told from whatever else the body holds.
  const standIn = errors !== null && typeof errors === 'object' ? errors : {};
  if (details) parts.set(standIn, details);
  try {
    const body = envelope.failure({ status, code, message: '', errors: details ? standIn : null });
    const narrowed = schemaAround(body, parts);
    return narrowed?.properties && { allOf: [general], properties: narrowed.properties };
  } catch {
    return undefined;
  }
}
