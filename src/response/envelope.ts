import type { JsonSchema } from '../schema/types.js';
import { checkOption } from '../startup/check-options.js';

export interface Success {
  result: unknown;
  status: number;
  message?: string | undefined;
  meta?: object | undefined;
}

export interface Failure {
  status: number;
  message: string;
  code: string;
  /** `null` when there is no detail. */
  errors: unknown;
}

/** The shape of every answer, on the wire and in the document. */
export interface Envelope {
  /** The JSON body of a success. */
  success(success: Success): unknown;
  /** The JSON body of a failure. */
  failure(failure: Failure): unknown;
  /** Describes what `success` makes. `pageMeta` is given where the route declares a page. */
  successSchema(result: JsonSchema, pageMeta?: JsonSchema): JsonSchema;
  /** Describes what `failure` makes. */
  failureSchema(): JsonSchema;
  /** The media type of a failure. Default: `application/json`. */
  failureType?: string;
  /** For an envelope with no place for meta: the header that carries each of its fields. */
  metaHeaders?: Readonly<Record<string, string>>;
}

const METHODS = ['success', 'failure', 'successSchema', 'failureSchema'] as const;

export function checkEnvelope(envelope: Envelope | undefined, where: string): Envelope | undefined {
  checkOption(
    envelope === undefined || METHODS.every((method) => typeof envelope?.[method] === 'function'),
    where,
    'envelope',
    `the result of a call such as envelopes.bare(), or an object with ${METHODS.join(', ')}`,
  );
  return envelope;
}
