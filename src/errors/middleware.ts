import type { ErrorRequestHandler, Request, Response } from 'express';
import type { MappableError } from '../context/hooks.js';
import { routesAt } from '../express/matching-routes.js';
import type { Envelope } from '../response/envelope.js';
import { exchangeOf, type Exchange } from '../response/exchange.js';
import { addHeaders, dropCaching } from '../response/headers.js';
import { prepareFailure } from '../response/send.js';
import type { ApiError } from './api-error.js';
import { InternalError } from './classes.js';
import { withCheckedData } from './define-error.js';
import { discardRestOfBody } from './linger.js';
import { mapError, toError } from './map-error.js';
import type { ErrorMapper, ErrorPolicy } from './policy.js';
import { reportFailure } from './report.js';

/** These describe the body that the handler meant to send, not the error. */
const STALE_HEADERS = [
  'content-type',
  'content-length',
  'content-encoding',
  'content-disposition',
  'content-language',
  'content-range',
  'transfer-encoding',
  'etag',
  'last-modified',
];

type Writer = (exchange: Exchange, answer: ApiError, policy: ErrorPolicy) => void;

/** A request refused on its way to a route is still answered as that route's document says. */
export function envelopeFor({ req, envelope }: Exchange, policy: ErrorPolicy): Envelope {
  if (envelope) return envelope;
  const ahead = routesAt<{ envelope: Envelope }>(req).find(
    ({ record, methods }) => record && methods.includes(req.method),
  );
  return ahead?.record?.envelope ?? policy.envelope;
}

const writeEnvelope: Writer = (exchange, answer, policy) => {
  const { httpStatusCode: status, message, errorCode: code, data: errors } = answer;
  prepareFailure(exchange, { status, message, code, errors }, envelopeFor(exchange, policy))();
};

export function sendText(res: Response, status: number, text: string): void {
  res.status(status).set('X-Content-Type-Options', 'nosniff').type('text/plain').send(text);
}

const writeText: Writer = ({ res }, answer) => sendText(res, answer.httpStatusCode, answer.message);

function cutConnection(res: Response): void {
  if (res.writableEnded) return;
  // Node holds a tick's writes back; what the handler wrote should leave before the cut.
  setImmediate(() => res.destroy());
  res.end = (() => res) as Response['end'];
}

/** The one place where an error becomes a response. */
export function answerError(
  thrown: unknown,
  req: Request,
  res: Response,
  policy: ErrorPolicy,
  { mapper, write = writeEnvelope }: { mapper?: ErrorMapper; write?: Writer } = {},
): void {
  const exchange = exchangeOf(req, res);
  const error = toError(thrown);
  const isOurs = exchange.answer.seize(error);
  if (res.destroyed && exchange.isAbort(error)) {
    policy.log.about(req).debug('stopped: the client left');
    return;
  }
  const respond = (cause: MappableError, answer: ApiError): void => {
    reportFailure(exchange, policy, cause, answer);
    if (!isOurs) return;
    if (res.headersSent) cutConnection(res);
    else sendError(exchange, answer, policy, write);
  };
  const mapped = mapError(error, policy, mapper);
  // Data that breaks its class's declaration is the server's fault, and no mapper's to judge.
  withCheckedData(
    mapped,
    (answer) => respond(error, answer),
    (fault) => respond(fault, new InternalError(policy.defaultErrorMessage)),
  );
}

function sendError(exchange: Exchange, answer: ApiError, policy: ErrorPolicy, write: Writer): void {
  const { req, res } = exchange;
  discardRestOfBody(req);
  // Only those that are set: removing a framing header also stops Node from adding its own.
  for (const name of STALE_HEADERS) if (res.hasHeader(name)) res.removeHeader(name);
  if (answer.httpStatusCode >= 500) dropCaching(res);
  if (req.httpVersionMajor === 1) res.statusMessage = '';
  if (answer.httpStatusCode === 401 && exchange.challenge) {
    res.setHeader('WWW-Authenticate', exchange.challenge);
  }
  const send = (what: ApiError): void => exchange.answer.write(() => write(exchange, what, policy));
  try {
    addHeaders(res, answer.headers);
    send(answer);
  } catch (failure) {
    // A header that is not valid, or a user's envelope that throws.
    policy.log.about(req).error('could not be sent its error', failure);
    if (res.headersSent) return cutConnection(res);
    const fallback = new InternalError(policy.defaultErrorMessage);
    try {
      send(fallback);
    } catch {
      exchange.answer.write(() =>
        res.writeHead(500, { 'Content-Type': 'application/json' }).end(JSON.stringify(fallback)),
      );
    }
  }
}

export function apiErrorHandler(policy: ErrorPolicy, mapper?: ErrorMapper): ErrorRequestHandler {
  return (error, req, res, _next) => answerError(error, req, res, policy, { mapper });
}

export function textErrorHandler(policy: ErrorPolicy): ErrorRequestHandler {
  return (error, req, res, _next) => answerError(error, req, res, policy, { write: writeText });
}
