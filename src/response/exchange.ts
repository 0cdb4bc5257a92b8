import type { Request, Response } from 'express';
import type { Hooks } from '../context/hooks.js';
import type { Log } from '../context/log.js';
import { closeWithoutSocket } from '../express/stub-socket.js';
import type { Part } from '../http/parts.js';
import { Answer, type Commit } from './answer.js';
import type { Envelope } from './envelope.js';
import { restoreHeaders, type SavedHeaders } from './headers.js';
import { echoesAbort } from './is-abort.js';
import type { Output } from './output.js';

/** Registered, so that the ESM and CommonJS copies of the package see one state. */
const EXCHANGE = Symbol.for('expressive-kit.exchange');

export type Carrier = Request & { [EXCHANGE]?: Exchange };

/** The part of an `ErrorPolicy` that an answer needs. */
export interface Policy {
  log: Log;
  envelope: Envelope;
}

/** How a declared route answers. */
export interface RouteTerms {
  policy: Policy;
  envelope: Envelope;
  output: Output;
}

/** The time that is left for an answer. */
export interface Deadline {
  readonly ms: number;
  stop(): void;
  /** Gives the whole time again. */
  restart(): void;
}

/** What a test puts in place of a request's credential and dependencies. */
export interface StandIns {
  caller?: unknown;
  dependencies: ReadonlyMap<object, unknown>;
}

/** What the toolkit knows about one request and its response. */
export class Exchange {
  readonly answer = new Answer(this);
  /** Of the built app, or of the declared route that the request reached. */
  policy: Policy | undefined = undefined;
  /** Overrides the policy's envelope for this request, its errors included. */
  envelope: Envelope | undefined = undefined;
  /** The rules for a success. Set only while a declared route has the request. */
  output: Output | undefined = undefined;
  /** How far the request came in the last declared route that it reached. */
  stage: 'admission' | 'middlewares' | 'handler' | undefined = undefined;
  /** Takes back what validation did to the request, should the handler pass it on. */
  undo: (() => void) | undefined = undefined;
  valid: Partial<Record<Part, unknown>> = {};
  /** The schemes by which security let the request in, and the caller that each found. */
  callers: { schemes: readonly { name: string }[]; found: readonly unknown[] } | undefined =
    undefined;
  /** What `req.deps` is. */
  deps: object | undefined = undefined;
  /** The dependencies' own record of this request. */
  scope: Commit | undefined = undefined;
  /** Set by the test client alone, and never from anything that a request carries. */
  standIns: StandIns | undefined = undefined;
  /** `WWW-Authenticate`, for a 401. */
  challenge: string | undefined = undefined;
  /** What the headers were before a success changed them, should it fail after all. */
  savedHeaders: SavedHeaders | undefined = undefined;
  /** The hooks that wait for the outcome: an app's, a router's, a helper's. `null` once they know. */
  watchers: { hooks: Hooks; log: Log }[] | null | undefined = undefined;
  deadline: Deadline | undefined = undefined;
  /** Its upload waits for memory or for the disk, which counts toward no deadline. */
  waitsForTurn = false;
  /** How many promises of its middlewares and handler are pending. */
  running = 0;
  /** Sends the headers of an event stream that is still quiet, which is no reason for a 503. */
  openStream: (() => void) | undefined = undefined;
  /** The sender that was handed the finished body. */
  sentThrough: unknown = undefined;
  /** Puts our guards on top of each method of `res`, whatever has wrapped it since. */
  guard: ((res: Response) => void) | undefined = undefined;

  #controller: AbortController | undefined = undefined;
  #route: RouteTerms | undefined = undefined;
  #outerPolicy: Policy | undefined = undefined;
  #outerEnvelope: Envelope | undefined = undefined;

  constructor(
    readonly req: Request,
    readonly res: Response,
  ) {
    closeWithoutSocket(res);
  }

  /** Also after a route on a plain app has passed the request on. */
  get log(): Log | undefined {
    return (this.policy ?? this.#route?.policy)?.log;
  }

  /** Made on first use: most handlers never read it. */
  get signal(): AbortSignal {
    if (this.#controller) return this.#controller.signal;
    const controller = (this.#controller = new AbortController());
    const { res } = this;
    const abortIfCut = (): void => {
      if (!res.writableEnded) controller.abort();
    };
    if (res.destroyed) abortIfCut();
    else res.once('close', abortIfCut);
    return controller.signal;
  }

  abort(reason?: unknown): void {
    (this.#controller ??= new AbortController()).abort(reason);
  }

  /** Whether an error is only the echo of `req.signal`. */
  isAbort(error: unknown): boolean {
    const signal = this.#controller?.signal;
    return signal?.aborted === true && echoesAbort(error, signal.reason);
  }

  raiseGuards(): void {
    this.guard?.(this.res);
  }

  enterRoute(route: RouteTerms): void {
    this.#outerPolicy = this.policy;
    this.#outerEnvelope = this.envelope;
    this.#route = route;
    this.policy = route.policy;
    this.envelope = route.envelope;
    this.output = route.output;
    // Set now, so that it holds for every way of answering.
    if (this.res.statusCode === 200) this.res.statusCode = route.output.status;
  }

  /** For a failure, which keeps the route's envelope but nothing that was meant for a success. */
  leaveRoute(): RouteTerms | undefined {
    const { res, savedHeaders } = this;
    if (!res.headersSent) {
      if (savedHeaders) restoreHeaders(res, savedHeaders);
      if (res.statusCode === this.output?.status) res.statusCode = 200;
    }
    this.undo = this.output = this.savedHeaders = undefined;
    return this.#route;
  }

  /** Leaves the request as the route found it, for the routes after it. */
  passOn(): RouteTerms | undefined {
    if (this.output === undefined) return undefined;
    this.undo?.();
    this.undo = undefined;
    // An answer that is under way is still the route's.
    if (this.answer.state !== 'open' && !this.answer.isFailing) return undefined;
    this.policy = this.#outerPolicy;
    this.envelope = this.#outerEnvelope;
    return this.leaveRoute();
  }
}

export function exchangeOf(req: Carrier, res: Response = req.res!): Exchange {
  return (req[EXCHANGE] ??= new Exchange(req, res));
}
