import type { Response } from 'express';
import { EXPRESS_JSON } from '../express/direct-json.js';
import { unguarded, type Method } from '../express/response-methods.js';
import { ApiErrorResponse } from './api-error-response.js';
import { isApiResponse } from './api-response.js';
import { checkHeaders } from './check-headers.js';
import { sendChecked } from './conclude.js';
import { cutRecords } from './cut-record.js';
import { logDropped } from './dropped.js';
import { exchangeOf, type Exchange } from './exchange.js';
import type { Handover } from './handover.js';
import { toJsonText } from './json-text.js';
import { reviveReplay } from './replay.js';
import { envelopeOf, sendResult } from './send.js';

/** What becomes of one call of a method of `res`. `under` is the method that the guard stands over. */
export type Decision = (res: Response, name: string, given: unknown[], under: Method) => unknown;

/** How long error middleware has to answer before a failure that was sent by hand may. */
const RIVAL_WAIT_MS = 50;

function drop(exchange: Exchange, name: string, given: unknown[]): unknown {
  const callback = given.at(-1);
  if (typeof callback === 'function') process.nextTick(callback);
  // `res.json(x).end()` is a habit, and no second answer.
  const isBareEnd = name === 'end' && (given[0] === undefined || typeof given[0] === 'function');
  if (!isBareEnd || exchange.answer.isFailing) logDropped(exchange, `res.${name}()`);
  return name === 'write' ? true : exchange.res;
}

/**
 * A failure's status may come from error middleware that has lost its async context, as happens in
 * some libraries' callbacks. So that answer goes out after all, if no other has come by then.
 */
function refuse(exchange: Exchange, name: string, given: unknown[]): unknown {
  const { res, answer } = exchange;
  const handover = answer.isFailing && !res.headersSent ? answer.outrun : undefined;
  if (!handover) return drop(exchange, name, given);
  if (name === 'sendStatus' || name === 'writeHead') handover.rivalStatus = given[0] as number;
  const assigned = res.statusCode === handover.status ? 200 : res.statusCode;
  const status = name === 'redirect' ? 302 : (handover.rivalStatus ?? assigned);
  if (!(status >= 400)) return drop(exchange, name, given);
  setTimeout(
    () => handover.run(() => retry(exchange, handover, status, name, given)),
    RIVAL_WAIT_MS,
  );
  return name === 'write' ? true : res;
}

function retry(
  exchange: Exchange,
  { route }: Handover,
  status: number,
  name: string,
  [first, ...rest]: unknown[],
): void {
  const { res, answer } = exchange;
  const goesOn = answer.state === 'streaming' && res.statusCode === status;
  if (!goesOn && !answer.isOpen) return void drop(exchange, name, [first, ...rest]);
  try {
    res.statusCode = status;
    const body =
      route && GUARDED_METHODS[name] === sendsValue ? cutRecords(route.output, first) : first;
    Reflect.apply(Reflect.get(res, name) as Method, res, [body, ...rest]);
  } catch (error) {
    answer.fail(error);
  }
}

/** A wrapper may hold a finished body back, and pass it on later to the methods under it. */
function isPassingThrough({ res, answer }: Exchange): boolean {
  return !res.headersSent && (answer.state === 'writing' || answer.state === 'sent');
}

/** Not thrown: the caller may be a callback, where an exception would end the process. */
function attempt(exchange: Exchange, send: () => void): Response {
  try {
    send();
  } catch (error) {
    exchange.answer.fail(error);
  }
  return exchange.res;
}

/** Ready-made text or bytes, or a value that no declaration covers. */
function sendAsGiven(exchange: Exchange, name: string, given: unknown[], under: Method): unknown {
  const { res, answer, output } = exchange;
  if (answer.commit === undefined && output?.headers === undefined) {
    const returned = under.apply(res, given);
    answer.wrote('sent');
    return returned;
  }
  return attempt(exchange, () => {
    const claim = answer.take();
    if (name === 'sendStatus') unguarded(res, res.status).call(res, given[0]);
    // What cannot be written must fail before the commit.
    if (answer.commit && !ArrayBuffer.isView(given[0])) toJsonText(given[0]);
    sendChecked(exchange, claim, () => under.apply(res, given));
  });
}

function isChecked({ output, res }: Exchange): boolean {
  const { statusCode } = res;
  if (output?.responses === undefined) return false;
  return statusCode < 300 || output.responses.get(statusCode)?.lenient === false;
}

/** After `next()`, a record from the code that was left behind is still its route's to check. */
function reclaim(exchange: Exchange, body: unknown): void {
  const route = exchange.answer.state === 'open' ? exchange.answer.outrun?.route : undefined;
  const result = isApiResponse(body) ? body.result : body;
  if (route && cutRecords(route.output, result) !== result) exchange.enterRoute(route);
}

const sendsValue: Decision = (res, name, given, under) => {
  const exchange = exchangeOf(res.req, res);
  const { answer } = exchange;
  if (isPassingThrough(exchange)) {
    // The wrapper that holds the first answer back must not be handed a second, unchecked one.
    const sender = answer.state === 'sent' && unguarded(res, under);
    const isSecond = sender === exchange.sentThrough && sender !== EXPRESS_JSON;
    return isSecond ? drop(exchange, name, []) : under.apply(res, given);
  }
  if (!answer.takesWholeAnswer) return refuse(exchange, name, given);

  const [body] = given;
  reclaim(exchange, body);
  const checked = isChecked(exchange);
  const ours = isApiResponse(body) || (body instanceof ApiErrorResponse && res.statusCode >= 400);
  const isReadyMade =
    name === 'send' &&
    (body === undefined ||
      ((typeof body === 'string' || ArrayBuffer.isView(body)) &&
        exchange.output?.responses?.get(res.statusCode)?.kind !== 'download'));
  if (isReadyMade || !(checked || ours)) return sendAsGiven(exchange, name, given, under);
  return attempt(exchange, () => {
    const isReplay = !ours && exchange.stage !== 'handler';
    const value = isReplay ? reviveReplay(exchange, envelopeOf(exchange), body) : body;
    // Express would call `res.json` itself, but only after a wrapper of `send` had seen the value.
    sendResult(exchange, value, name === 'send' ? (res.json as Method) : under);
  });
};

/** The client must not take a hand-written stream that broke off for a whole one, nor wait for good. */
function noteStatus({ res, answer }: Exchange, status: unknown): void {
  if (answer.state === 'streaming' && (status as number) >= 400)
    setImmediate(() => answer.state === 'streaming' && res.destroy());
}

/** Under a status that is declared as empty, it goes without the line of text that Express adds. */
function redirect(exchange: Exchange, given: unknown[], under: Method): unknown {
  const { res, output } = exchange;
  if (!output) return sendAsGiven(exchange, 'redirect', given, under);
  const hasStatus = given.length === 2;
  res.location(given[hasStatus ? 1 : 0] as string).status(hasStatus ? (given[0] as number) : 302);
  return output.responses?.get(res.statusCode)?.kind === 'empty'
    ? res.end()
    : sendAsGiven(exchange, 'redirect', given, under);
}

const sendsWhole: Decision = (res, name, given, under) => {
  const exchange = exchangeOf(res.req, res);
  if (exchange.answer.takesWholeAnswer)
    return name === 'redirect'
      ? redirect(exchange, given, under)
      : sendAsGiven(exchange, name, given, under);
  if (isPassingThrough(exchange)) return under.apply(res, given);
  if (name === 'sendStatus') noteStatus(exchange, given[0]);
  return refuse(exchange, name, given);
};

/** These only start work, whose writes come through the other guards. */
const sendsLater: Decision = (res, name, given, under) => {
  const exchange = exchangeOf(res.req, res);
  const onlyRenders = name === 'render' && typeof given.at(-1) === 'function';
  const passes = onlyRenders || exchange.answer.takesWholeAnswer || isPassingThrough(exchange);
  return passes ? under.apply(res, given) : refuse(exchange, name, given);
};

/** Whoever pipes, or gives `end` a callback, may be waiting for the end, and so cannot be waited for. */
function isEndAwaited(res: Response, isFirst: boolean, given: unknown[]): boolean {
  if (res.listenerCount('unpipe') > 0) return true;
  return !isFirst && (typeof given.at(-1) === 'function' || res.listenerCount('error') > 0);
}

const sendsPiece: Decision = (res, name, given, under) => {
  const exchange = exchangeOf(res.req, res);
  const { answer } = exchange;
  const { state } = answer;
  const ends = name === 'end';
  if (res.writableEnded || (name === 'writeHead' && res.headersSent))
    return drop(exchange, name, given);
  if (state === 'writing' || state === 'sent') return under.apply(res, given);

  const isFirst = state !== 'streaming' && state !== 'relaying';
  const isOwner = state === 'open' || state === 'promised' || (answer.isFailing && !answer.outrun);
  if (isFirst && !isOwner) return refuse(exchange, name, given);
  if (
    ends &&
    (answer.commit ? state !== 'relaying' && !isEndAwaited(res, isFirst, given) : isFirst)
  )
    return sendAsGiven(exchange, name, given, under);
  if (isFirst && exchange.output?.headers && !passesHeaderCheck(exchange, name, given))
    return name === 'write' ? true : res;
  const returned = under.apply(res, given);
  answer.wrote(ends ? 'sent' : 'streaming');
  return returned;
};

/** A piece cannot be held, so an async check can only cut the response short. */
function passesHeaderCheck(exchange: Exchange, name: string, given: unknown[]): boolean {
  const { res, answer } = exchange;
  attempt(exchange, () => {
    const [status, headers] = name === 'writeHead' ? [given[0], given.at(-1)] : [res.statusCode];
    checkHeaders(exchange, status as number, headers)?.catch((error) => answer.fail(error));
  });
  return !answer.isFailing;
}

const setsStatus: Decision = (res, _name, given, under) => {
  const exchange = exchangeOf(res.req, res);
  const { answer } = exchange;
  const { state, handover } = answer;
  if (res.headersSent) noteStatus(exchange, given[0]);
  // The status of an answer that is under way stays, also in what is logged of it.
  if (res.headersSent || state === 'preparing' || state === 'committing' || state === 'relaying')
    return res;
  if (handover && answer.isFailing) {
    if (answer.outrun) return ((handover.rivalStatus = given[0] as number), res);
    handover.status = given[0] as number;
  }
  return under.apply(res, given);
};

const setsHeader: Decision = (res, name, given, under) =>
  res.headersSent ? drop(exchangeOf(res.req, res), name, given) : under.apply(res, given);

export const GUARDED_METHODS: Readonly<Record<string, Decision>> = {
  json: sendsValue,
  jsonp: sendsValue,
  send: sendsValue,
  sendStatus: sendsWhole,
  redirect: sendsWhole,
  sendFile: sendsLater,
  render: sendsLater,
  writeHead: sendsPiece,
  write: sendsPiece,
  end: sendsPiece,
  status: setsStatus,
  setHeader: setsHeader,
  setHeaders: setsHeader,
  appendHeader: setsHeader,
  removeHeader: setsHeader,
};
