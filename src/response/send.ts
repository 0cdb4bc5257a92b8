import type { Response } from 'express';
import {
  EXPRESS_JSON,
  EXPRESS_SEND,
  isOrdinaryJson,
  writeJsonText,
} from '../express/direct-json.js';
import { parseContentType } from '../http/media-type.js';
import { ApiErrorResponse } from './api-error-response.js';
import { isApiResponse, type ApiResponse } from './api-response.js';
import { discardBytes, isBytes, sendBytes } from './bytes.js';
import { checkResult, ResponseMismatch, stripIfUsual } from './check-result.js';
import type { Envelope, Failure } from './envelope.js';
import { STANDARD } from './envelopes.js';
import { exchangeOf, type Exchange } from './exchange.js';
import { toJsonText, toSafeDetail, withoutBigints } from './json-text.js';
import type { Declared } from './output.js';
import { reviveReplay } from './replay.js';

/** `res.json` or `res.jsonp`, as Express or some middleware provides it. */
type Sender = (this: Response, body?: unknown) => unknown;

const INTERCEPTS = Symbol('intercepts');

export function envelopeOf({ envelope, policy }: Exchange): Envelope {
  return envelope ?? policy?.envelope ?? STANDARD;
}

function inherited(res: Response): Response {
  return Object.getPrototypeOf(res) as Response;
}

/** The one function that puts JSON on the wire. Middleware that wraps a sender still sees it. */
export function writeJson(
  exchange: Exchange,
  body: unknown,
  via: Sender = exchange.res.json,
): void {
  const { res } = exchange;
  const json = via === interceptedJson ? inherited(res).json : via;
  const send = res.send === interceptedSend ? inherited(res).send : res.send;
  const direct = json === EXPRESS_JSON && send === EXPRESS_SEND && isOrdinaryJson(res);
  const text = direct ? toJsonText(body) : undefined;
  exchange.answered = exchange.sealed = true;
  if (text !== undefined) writeJsonText(res, text);
  else json.call(res, res.app.settings['json replacer'] ? body : withoutBigints(body));
  if (exchange.pendingDeadline && res.headersSent) clearImmediate(exchange.pendingDeadline);
}

export function sendFailure(
  exchange: Exchange,
  failure: Failure,
  envelope: Envelope,
  via?: Sender,
): void {
  const { res } = exchange;
  const body = envelope.failure({ ...failure, errors: toSafeDetail(failure.errors) });
  res.statusCode = failure.status;
  if (envelope.failureType) res.setHeader('Content-Type', envelope.failureType);
  writeJson(exchange, body, via);
}

function applyReply(res: Response, reply: ApiResponse | undefined): void {
  if (reply === undefined) return;
  if (reply.statusCode !== undefined) res.status(reply.statusCode);
  for (const [name, value] of Object.entries(reply.headers ?? {})) res.setHeader(name, value);
}

function writeSuccess(
  exchange: Exchange,
  result: unknown,
  declared: Declared | undefined,
  reply: ApiResponse | undefined,
  via: Sender | undefined,
): void {
  const { res } = exchange;
  applyReply(res, reply);
  if (declared?.kind === 'empty') {
    res.removeHeader('content-type');
    res.end();
    return;
  }
  if (declared?.kind === 'value' && declared.mediaType && !res.hasHeader('content-type')) {
    res.setHeader('Content-Type', declared.mediaType);
  }
  const envelope = envelopeOf(exchange);
  const meta = reply?.meta;
  if (meta && envelope.metaHeaders) {
    for (const [field, header] of Object.entries(envelope.metaHeaders)) {
      const value: unknown = Reflect.get(meta, field);
      if (value !== undefined && value !== null) res.setHeader(header, String(value));
    }
  }
  const success = { result: result ?? null, status: res.statusCode, message: reply?.message, meta };
  writeJson(exchange, envelope.success(success), via);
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

/** Checks, strips, wraps and sends a value. Every way of answering with a value ends here. */
export function sendResult(exchange: Exchange, value: unknown, via?: Sender): void {
  const { res, output } = exchange;
  if (value instanceof ApiErrorResponse) {
    const { message, errorCode: code, errors } = value;
    const status = res.statusCode >= 400 ? res.statusCode : 500;
    return sendFailure(exchange, { status, message, code, errors }, envelopeOf(exchange), via);
  }
  const reply = isApiResponse(value) ? value : undefined;
  const result = reply ? reply.result : value;
  const status = reply?.statusCode ?? res.statusCode;
  const declared = forMediaType(output?.responses?.get(status), res, reply);
  if (output?.responses && !declared && status < 300) {
    if (isBytes(result)) discardBytes(result);
    throw new ResponseMismatch(output, `status ${status} is not declared`);
  }
  exchange.answered = true;

  const mediaTypes = declared?.kind === 'download' ? declared.mediaTypes : undefined;
  // `res.json(buffer)` asks for JSON, so there the buffer is a value like any other.
  const readyMade = isBytes(result)
    ? !via || reply || mediaTypes
    : mediaTypes && typeof result === 'string';
  if (readyMade) {
    applyReply(res, reply);
    return sendBytes(exchange, result as string, mediaTypes);
  }
  if (!output?.responses) return writeSuccess(exchange, result, declared, reply, via);

  const checked = declared
    ? checkResult(output, declared, result, reply?.meta)
    : stripIfUsual(output, result);
  if (!(checked instanceof Promise)) return writeSuccess(exchange, checked, declared, reply, via);
  checked
    .then((settled) => exchange.failed || writeSuccess(exchange, settled, declared, reply, via))
    .catch((error: unknown) => exchange.fail(error));
}

function isChecked({ output, res, sealed }: Exchange): boolean {
  return output?.responses !== undefined && res.statusCode < 300 && !sealed;
}

function deliver(res: Response, body: unknown, via: Sender): Response {
  const exchange = exchangeOf(res.req, res);
  const checked = isChecked(exchange);
  const ours = isApiResponse(body) || (body instanceof ApiErrorResponse && res.statusCode >= 400);
  if (!checked && !ours) {
    via.call(res, body);
    exchange.answered = true;
    return res;
  }
  // Not thrown: the caller may be a callback, where an exception would end the process.
  try {
    const replayed = checked && !ours && !exchange.inHandler;
    sendResult(exchange, replayed ? reviveReplay(exchange, envelopeOf(exchange), body) : body, via);
  } catch (error) {
    exchange.fail(error);
  }
  return res;
}

function deliverSend(res: Response, body: unknown, via: Sender): Response {
  const exchange = exchangeOf(res.req, res);
  if (body !== undefined && isChecked(exchange)) {
    // Express would call `res.json` itself, but only after a wrapper of `send` had seen the value.
    const isValue = typeof body !== 'string' && !ArrayBuffer.isView(body);
    const isDownload = exchange.output?.responses?.get(res.statusCode)?.kind === 'download';
    if (isValue || (isDownload && !exchange.answered)) return deliver(res, body, res.json);
  }
  via.call(res, body);
  return res;
}

function interceptedJson(this: Response, body?: unknown): Response {
  return deliver(this, body, inherited(this).json);
}

function interceptedJsonp(this: Response, body?: unknown): Response {
  return deliver(this, body, inherited(this).jsonp);
}

function interceptedSend(this: Response, body?: unknown): Response {
  return deliverSend(this, body, inherited(this).send);
}

/** The shared interceptor where the method is untouched, else a new one over its wrapper. */
function over(current: Sender, original: Sender, shared: Sender, handle: typeof deliver): Sender {
  if (current === original || current === shared) return shared;
  if (Object.hasOwn(current, INTERCEPTS)) return current;
  const intercepted: Sender = function (body) {
    return handle(this, body, current);
  };
  return Object.defineProperty(intercepted, INTERCEPTS, {});
}

/**
 * Makes `res.json` understand an `ApiResponse` and, on a route that declares its responses, sends
 * every value through their check. It goes on top of any wrapper, which so sees the final body.
 */
export function interceptSenders({ res, output }: Exchange): void {
  const original = inherited(res);
  const senders = res as Record<'json' | 'jsonp' | 'send', Sender>;
  senders.json = over(res.json, original.json, interceptedJson, deliver);
  if (output?.responses === undefined) return;
  senders.jsonp = over(res.jsonp, original.jsonp, interceptedJsonp, deliver);
  senders.send = over(res.send, original.send, interceptedSend, deliverSend);
}
