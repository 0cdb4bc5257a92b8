import type { Response } from 'express';
import { isOrdinaryJson, onlyStringifies, toBody, writeJson } from '../express/direct-json.js';
import { unguarded, type Method } from '../express/response-methods.js';
import { parseContentType } from '../http/media-type.js';
import { ApiErrorResponse } from './api-error-response.js';
import { isApiResponse, type ApiResponse } from './api-response.js';
import { discardBytes, isBytes, sendBytes } from './bytes.js';
import { checkResult, ResponseMismatch, stripIfRecord } from './check-result.js';
import { addSuccessHeaders, sendChecked, whenReady } from './conclude.js';
import type { Envelope, Failure } from './envelope.js';
import { STANDARD } from './envelopes.js';
import type { Exchange } from './exchange.js';
import type { ResponseHeaders } from './headers.js';
import { forExpress, toJsonText, toSafeDetail } from './json-text.js';
import type { Declared } from './output.js';
import { isWebResponse, sendWebResponse } from './web-response.js';
import { writeResult } from './write-result.js';

export function envelopeOf({ envelope, policy }: Exchange): Envelope {
  return envelope ?? policy?.envelope ?? STANDARD;
}

/** Gives what sends finished JSON. */
function prepareText(res: Response, text: string | Buffer): () => void {
  const send = unguarded(res, res.send);
  return () => send.call(res.hasHeader('content-type') ? res : res.type('json'), `${text}`);
}

function prepareBody(res: Response, body: string | Buffer): () => void {
  return isOrdinaryJson(res) ? () => writeJson(res, body) : prepareText(res, body);
}

function senderOf(exchange: Exchange, via: Method | undefined): Method {
  return unguarded(exchange.res, via ?? exchange.res.json);
}

/**
 * The way for any value onto the wire. The text is made now, so that a value that has none fails
 * before a commit. Middleware that wraps a sender still sees the body.
 */
function prepareJson(exchange: Exchange, body: unknown, via?: Method): () => void {
  const { res } = exchange;
  const json = (exchange.sentThrough = senderOf(exchange, via));
  const text = onlyStringifies(res, json) ? toJsonText(body) : undefined;
  if (text !== undefined) return prepareBody(res, toBody(text));
  const sendable = res.app.settings['json replacer'] ? { value: body } : forExpress(body);
  if (sendable.text === undefined) return () => json.call(res, sendable.value);
  return prepareText(res, sendable.text);
}

/** Sets a failure's status and type, and gives what writes it. */
export function prepareFailure(
  exchange: Exchange,
  failure: Failure,
  envelope: Envelope,
  via?: Method,
): () => void {
  const { res } = exchange;
  const body = envelope.failure({ ...failure, errors: toSafeDetail(failure.errors) });
  res.statusCode = failure.status;
  if (envelope.failureType) res.setHeader('Content-Type', envelope.failureType);
  return prepareJson(exchange, body, via);
}

/** Answers with a failure that is not to go through the error middleware. */
export function sendFailure(
  exchange: Exchange,
  failure: Failure,
  envelope: Envelope,
  via?: Method,
): void {
  const claim = exchange.answer.take();
  sendChecked(exchange, claim, prepareFailure(exchange, failure, envelope, via));
}

function applyReply(exchange: Exchange, status: number, reply: ApiResponse | undefined): void {
  const { res } = exchange;
  // Through Express, which refuses what is no status.
  if (status !== res.statusCode) unguarded(res, res.status).call(res, status);
  addSuccessHeaders(exchange, reply?.headers);
}

function metaHeadersOf({ metaHeaders }: Envelope, meta?: object): ResponseHeaders | undefined {
  if (!meta || !metaHeaders) return undefined;
  return Object.fromEntries(
    Object.entries(metaHeaders).flatMap(([field, header]) => {
      const value: unknown = Reflect.get(meta, field);
      return value === undefined || value === null ? [] : [[header, String(value)]];
    }),
  );
}

function addBodyHeaders(
  exchange: Exchange,
  declared: Declared | undefined,
  reply: ApiResponse | undefined,
): void {
  const { res } = exchange;
  if (declared?.kind === 'value' && declared.mediaType && !res.hasHeader('content-type')) {
    res.setHeader('Content-Type', declared.mediaType);
  }
  if (declared?.lenient !== false)
    addSuccessHeaders(exchange, metaHeadersOf(envelopeOf(exchange), reply?.meta));
}

function prepareSuccess(
  exchange: Exchange,
  result: unknown,
  declared: Declared | undefined,
  reply: ApiResponse | undefined,
  via: Method | undefined,
): () => void {
  const { res } = exchange;
  if (declared?.kind === 'empty') {
    res.removeHeader('content-type');
    return () => res.end();
  }
  addBodyHeaders(exchange, declared, reply);
  if (declared?.lenient === false) return prepareJson(exchange, result ?? null, via);
  const { message, meta } = reply ?? {};
  const success = { result: result ?? null, status: res.statusCode, message, meta };
  return prepareJson(exchange, envelopeOf(exchange).success(success), via);
}

function forMediaType(
  declared: Declared | undefined,
  res: Response,
  reply: ApiResponse | undefined,
): Declared | undefined {
  if (declared?.kind !== 'value' || !declared.others) return declared;
  const given = Object.entries(reply?.headers ?? {}).find(([name]) => /^content-type$/i.test(name));
  const { type } = parseContentType(`${given?.[1] ?? res.getHeader('content-type')}`);
  return declared.others.get(type) ?? declared;
}

/**
 * Checks, strips, wraps and sends a value. Every way of answering with a value ends here, having
 * asked whether it may. What this throws, the caller hands to `answer.fail`.
 */
export function sendResult(exchange: Exchange, value: unknown, via?: Method): void {
  const { res, output } = exchange;
  if (value instanceof ApiErrorResponse) {
    const { message, errorCode: code, errors } = value;
    const status = res.statusCode >= 400 ? res.statusCode : 500;
    return sendFailure(exchange, { status, message, code, errors }, envelopeOf(exchange), via);
  }
  const claim = exchange.answer.take();
  const reply = isApiResponse(value) ? value : undefined;
  const result = reply ? reply.result : value;
  if (isWebResponse(result)) {
    applyReply(exchange, reply?.statusCode ?? result.status, reply);
    return sendWebResponse(exchange, claim, result);
  }
  const status = reply?.statusCode ?? res.statusCode;
  const declared = forMediaType(output?.responses?.get(status), res, reply);
  if (output?.responses && !declared && status < 300) {
    if (isBytes(result)) discardBytes(result);
    throw new ResponseMismatch(output, `status ${status} is not declared`);
  }

  const mediaTypes = declared?.kind === 'download' ? declared.mediaTypes : undefined;
  // `res.json(buffer)` asks for JSON, so there the buffer is a value like any other.
  const readyMade = isBytes(result)
    ? !via || reply || mediaTypes
    : mediaTypes && typeof result === 'string';
  if (readyMade) {
    applyReply(exchange, status, reply);
    return sendBytes(exchange, claim, result as string, mediaTypes);
  }
  const written =
    declared && onlyStringifies(res, senderOf(exchange, via))
      ? writeResult(declared, envelopeOf(exchange), result, reply)
      : undefined;
  if (written !== undefined) {
    applyReply(exchange, status, reply);
    addBodyHeaders(exchange, declared, reply);
    return sendChecked(exchange, claim, prepareBody(res, written));
  }
  const checked = !output?.responses
    ? result
    : declared
      ? checkResult(output, declared, result, reply?.meta)
      : stripIfRecord(output, result);
  whenReady(exchange, claim, checked, (settled) => {
    applyReply(exchange, status, reply);
    sendChecked(exchange, claim, prepareSuccess(exchange, settled, declared, reply, via));
  });
}

/** Sends a value as JSON with no envelope. A record of the route is still cut to its fields. */
export function sendPlainJson(exchange: Exchange, value: unknown): void {
  const { output, answer } = exchange;
  const claim = answer.take();
  whenReady(exchange, claim, output?.responses ? stripIfRecord(output, value) : value, (body) =>
    sendChecked(exchange, claim, prepareJson(exchange, body)),
  );
}
