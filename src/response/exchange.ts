import { inspect } from 'node:util';
import type { NextFunction, Request, Response } from 'express';
import type { Hooks } from '../context/hooks.js';
import { describeRequest, type Log } from '../context/log.js';
import type { Part } from '../http/parts.js';
import type { Envelope } from './envelope.js';
import type { Output } from './output.js';

/** Registered, so that the ESM and CommonJS copies of the package see one state. */
const EXCHANGE = Symbol.for('expressive-kit.exchange');

export type Carrier = Request & { [EXCHANGE]?: Exchange };

/** Whether Express takes an argument of `next` for an error: not if falsy, or one of its commands. */
export function isErrorSignal(signal: unknown): boolean {
  return Boolean(signal) && signal !== 'route' && signal !== 'router';
}

/** The part of an `ErrorPolicy` that an answer needs. */
export interface Policy {
  log: Log;
  envelope: Envelope;
}

/** What the toolkit knows about one request and its response. */
export class Exchange {
  /** Of the built app, or of the declared route that the request reached. */
  policy: Policy | undefined = undefined;
  /** Overrides the policy's envelope for this request, its errors included. */
  envelope: Envelope | undefined = undefined;
  /** The rules for a success. Set only while a declared route has the request. */
  output: Output | undefined = undefined;
  /** Where a failure goes that has no `next` at hand, such as a refused `res.json`. */
  next: NextFunction | undefined = undefined;
  /** Takes back what validation did to the request, should the handler pass it on. */
  undo: (() => void) | undefined = undefined;
  valid: Partial<Record<Part, unknown>> = {};
  /** `WWW-Authenticate`, for a 401. */
  challenge: string | undefined = undefined;
  /** The route whose security and body parsing the request has passed, on its way to middlewares. */
  admitted: Output | undefined = undefined;
  /** The route's middlewares have run. */
  inHandler = false;
  /** A value was handed over for sending, though it may not be on the wire yet. */
  answered = false;
  /** The body is checked and wrapped: the interceptors under this one let it through. */
  sealed = false;
  failed = false;
  timedOut = false;
  /** The hooks have been told of this request, or must not be. */
  hooked = false;
  /** The hooks that wait for the outcome: an app's, a router's, a helper's. */
  watchers: { hooks: Hooks; log: Log }[] | undefined = undefined;
  controller: AbortController | undefined = undefined;
  /** Sends the headers of an event stream that is still quiet, which is no reason for a 503. */
  openStream: (() => void) | undefined = undefined;
  /** Starts the deadline's timer at the end of this turn, and until then keeps all of this alive. */
  pendingDeadline: NodeJS.Immediate | undefined = undefined;

  #outerPolicy: Policy | undefined = undefined;
  #outerEnvelope: Envelope | undefined = undefined;

  constructor(
    readonly req: Request,
    readonly res: Response,
  ) {}

  /** Made on first use: most handlers never read it. */
  get signal(): AbortSignal {
    if (this.controller) return this.controller.signal;
    const controller = (this.controller = new AbortController());
    const { res } = this;
    const abortIfCut = (): void => {
      if (!res.writableEnded) controller.abort();
    };
    if (res.destroyed) abortIfCut();
    else res.once('close', abortIfCut);
    return controller.signal;
  }

  abort(reason?: unknown): void {
    (this.controller ??= new AbortController()).abort(reason);
  }

  /** Whether an error is only the echo of `req.signal`. */
  isAbort(error: unknown): boolean {
    const signal = this.controller?.signal;
    if (!signal?.aborted) return false;
    const name = (error as Error | undefined)?.name;
    return error === signal.reason || name === 'AbortError' || name === 'CanceledError';
  }

  enterRoute(policy: Policy, envelope: Envelope, output: Output): void {
    this.#outerPolicy = this.policy;
    this.#outerEnvelope = this.envelope;
    this.policy = policy;
    this.envelope = envelope;
    this.output = output;
    // Set now, so that it holds for every way of answering.
    if (this.res.statusCode === 200) this.res.statusCode = output.status;
  }

  /** The route's envelope stays, for the error that may be the reason for leaving. */
  leaveRoute(): void {
    const { res } = this;
    if (res.statusCode === this.output?.status && !res.headersSent) res.statusCode = 200;
    this.undo = this.output = this.next = undefined;
    this.inHandler = false;
  }

  /** Leaves the request as the route found it, for the routes after it. */
  passOn(): void {
    if (this.output === undefined) return;
    this.undo?.();
    this.leaveRoute();
    this.policy = this.#outerPolicy;
    this.envelope = this.#outerEnvelope;
  }

  /** Hands a failure to the error middleware. Only the first goes there; later ones are logged. */
  fail(thrown: unknown, next = this.next ?? this.req.next): void {
    const error = isErrorSignal(thrown) ? thrown : new Error(`${inspect(thrown)} was thrown`);
    if (this.failed) {
      if (this.isAbort(error)) return;
      this.policy?.log.error(`${describeRequest(this.req)} failed again`, error);
      return;
    }
    this.failed = true;
    this.leaveRoute();
    this.answered = this.sealed = false;
    next?.(error);
  }
}

export function exchangeOf(req: Carrier, res: Response = req.res!): Exchange {
  return (req[EXCHANGE] ??= new Exchange(req, res));
}
