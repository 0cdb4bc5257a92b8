import { isJsonType, parseContentType } from '../http/media-type.js';
import { ENVELOPE, EVENTS, META_HEADERS } from '../openapi/marks.js';
import type { MediaType, ResponseObject } from '../openapi/types.js';
import { unescapeStep } from '../schema/hoist.js';
import type { JsonSchema } from '../schema/types.js';
import type { ApiOperation } from './api.js';
import { eventsOf, type Events } from './events.js';
import type { Envelope, ReplyPlan } from './runtime/plan.js';
import {
  asSchema,
  factOf,
  is,
  isFile,
  unionsOf,
  valuesOf,
  type Schemas,
  type Variant,
} from './schemas.js';

export interface Body {
  kind: NonNullable<ReplyPlan['kind']>;
  mediaType: string;
  media: MediaType<JsonSchema>;
}

/** One response of an operation, out of its envelope. The types and the plan both come from it. */
export interface Reply {
  /** A status, a range such as `4XX`, or `default`. */
  status: string;
  bodies: Body[];
  envelope?: Envelope | undefined;
}

export interface Success extends Reply {
  /** Of a JSON body. */
  result?: JsonSchema | undefined;
  meta?: JsonSchema | undefined;
  metaHeaders?: Record<string, string> | undefined;
  events?: Events | undefined;
}

export interface Failure extends Reply {
  codes: Map<string, JsonSchema>;
  /** Of the JSON bodies that have no envelope. */
  plain: JsonSchema[];
}

export interface Replies {
  successes: Success[];
  failures: Failure[];
}

function envelopeOf(variant: Variant): Envelope | undefined {
  const marks = factOf(variant, (part) => part[ENVELOPE]);
  if (typeof marks !== 'object' || marks === null) return undefined;
  const stepsOf = (pointer: string): string[] => pointer.split('/').slice(1).map(unescapeStep);
  const parts = Object.entries(marks).filter(
    ([part, pointer]) =>
      /^(result|meta|code|message|details)$/.test(part) && `${pointer}`.startsWith('/'),
  );
  return Object.fromEntries(parts.map(([part, pointer]) => [part, stepsOf(`${pointer}`)]));
}

/** Where data comes as JSON and also in another notation, the client asks for JSON. */
function bodiesOf(schemas: Schemas, { content = {} }: ResponseObject<JsonSchema>): Body[] {
  const bodies = Object.entries(content).map(([type, media]) => {
    const mediaType = parseContentType(type).type;
    const variants = schemas.variantsOf(asSchema(media.schema));
    const isData = variants.some((variant) => is(variant, 'object') || is(variant, 'array'));
    const isTyped = variants.some((variant) => is(variant, 'string'));
    const kindOf = (): Body['kind'] => {
      if (mediaType === 'text/event-stream') return 'events';
      if (variants.every((variant) => variant.some(isFile))) return 'blob';
      if (isJsonType(mediaType) || (mediaType === '*/*' && isData)) return 'json';
      return /^text\/|xml$/.test(mediaType) || (mediaType === '*/*' && isTyped) ? 'text' : 'blob';
    };
    return { kind: kindOf(), mediaType, media, isData };
  });
  const hasJson = bodies.some(({ kind }) => kind === 'json');
  return bodies.filter(({ kind, isData }) => !hasJson || !isData || /json|events/.test(kind));
}

function jsonOf(bodies: Body[]): JsonSchema | undefined {
  const all = bodies.filter(({ kind }) => kind === 'json').map(({ media }) => media.schema);
  return all.length > 1 ? { anyOf: all.map(asSchema) } : all.map(asSchema)[0];
}

function successOf(schemas: Schemas, reply: Reply, response: ResponseObject<JsonSchema>): Success {
  const stream = reply.bodies.find(({ kind }) => kind === 'events');
  const events = stream && eventsOf(schemas, stream.media, response[EVENTS]);
  const json = reply.bodies.find(({ kind }) => kind === 'json');
  const parts = schemas.partsOf(asSchema(json?.media.schema));
  const envelope = envelopeOf(parts);
  if (!envelope?.result) {
    const metaHeaders = response[META_HEADERS] as Success['metaHeaders'];
    return { ...reply, events, metaHeaders, result: jsonOf(reply.bodies) };
  }
  const meta = envelope.meta && schemas.at(parts, envelope.meta);
  return { ...reply, events, envelope, meta, result: schemas.at(parts, envelope.result) ?? {} };
}

function failureOf(schemas: Schemas, reply: Reply): Failure {
  const json = jsonOf(reply.bodies);
  const variants = json ? schemas.variantsOf(json) : [];
  const envelope = variants.map(envelopeOf).find((marks) => marks?.code);
  const failure: Failure = { ...reply, envelope, codes: new Map(), plain: json ? [json] : [] };
  if (!envelope) return failure;
  failure.plain = [];
  for (const variant of variants) {
    // The member itself comes after the last union that led to it.
    const member = variant[variant.findLastIndex((part) => unionsOf(part).length > 0) + 1];
    if (!envelopeOf(variant)) failure.plain.push(member ?? {});
    const code = schemas.at(variant, envelope.code!);
    const details = (envelope.details && schemas.at(variant, envelope.details)) ?? {};
    for (const value of (code && factOf(schemas.partsOf(code), valuesOf)) ?? []) {
      const earlier = failure.codes.get(`${value}`);
      failure.codes.set(`${value}`, earlier ? { anyOf: [earlier, details] } : details);
    }
  }
  return failure;
}

export function repliesOf(schemas: Schemas, { method, operation }: ApiOperation): Replies {
  const replies: Replies = { successes: [], failures: [] };
  const responses = Object.entries(operation.responses).filter(([status]) =>
    /^([2-5](\d\d|XX)|default)$/i.test(status),
  );
  const statesSuccess = responses.some(([status]) => status.startsWith('2'));
  for (const [status, response] of responses) {
    const reply = { status, bodies: method === 'head' ? [] : bodiesOf(schemas, response) };
    if (!status.startsWith('2')) replies.failures.push(failureOf(schemas, reply));
    if (status.startsWith('2') || (status === 'default' && !statesSuccess))
      replies.successes.push(successOf(schemas, reply, response));
  }
  return replies;
}

/** Whether the operation is served by this toolkit, whose ways of reading text are known. */
export function isOurs({ failures }: Replies): boolean {
  return failures.some(({ envelope }) => envelope);
}
