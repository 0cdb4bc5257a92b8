import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import type { NextFunction } from 'express';
import type { Exchange } from './exchange.js';
import { Handover } from './handover.js';
import { dropCaching, restoreHeaders, type SavedHeaders } from './headers.js';

/**
 * The one state of a request's answer. Only this file moves it; the others ask.
 *
 * | from                     | to         | when                                                |
 * | ------------------------ | ---------- | --------------------------------------------------- |
 * | open*                    | promised   | a helper, or a generator of events, starts its work |
 * | open*, promised          | preparing  | a value, or a held call of `res`, is taken          |
 * | open*, promised          | streaming  | the user's code writes a piece                      |
 * | open*, promised          | sent       | the user's code sends ready-made text or bytes      |
 * | preparing, promised      | relaying   | the value is a stream                               |
 * | preparing, relaying      | committing | it is checked, and dependencies have work left      |
 * | preparing, relaying      | writing    | it is checked, and they have none                   |
 * | committing               | writing    | that work is done                                   |
 * | writing, streaming       | sent       | the last byte is handed over                        |
 * | any but committing, sent | failing    | a throw, `next(error)` or a refused result          |
 * | committing               | failing    | the commit fails                                    |
 * | any but committing, sent | expired    | the deadline passes before the headers are out      |
 * | any but committing, sent | writing    | our error middleware answers                        |
 * | failing                  | open       | error middleware lets a declared route go on        |
 *
 * (*) To error middleware, and to nobody else, `failing` and `expired` are as `open`.
 */
export type State =
  | 'open'
  | 'promised'
  | 'preparing'
  | 'relaying'
  | 'streaming'
  | 'committing'
  | 'writing'
  | 'sent'
  | 'failing'
  | 'expired';

/** The time for which one middleware or handler has the request. */
export interface Turn {
  readonly next: NextFunction;
  /** How many failures there had been when it began. */
  readonly round: number;
  readonly before: Turn | undefined;
  /** It has passed the request on, or a failure has taken the request from it. */
  ended: boolean;
  /** Whether its function can reach `res`, and so may answer at any time. */
  reachesResponse: (() => boolean) | undefined;
}

/** The round in which an answer was begun. A failure makes it void. */
export type Claim = number;

/** Work that comes between "checked" and "sent", and that can still fail. */
export interface Commit {
  /** Resolves when no handler is running. */
  settled(): Promise<void>;
  /** Does the work, or undoes it if the answer has a failure's status. */
  close(status: number): Promise<void>;
  /** Undoes it. Gives the error to answer with, and never rejects. */
  abort(error: unknown): Promise<unknown>;
}

/** Whether Express takes an argument of `next` for an error: not if falsy, or one of its commands. */
export function isErrorSignal(signal: unknown): boolean {
  return Boolean(signal) && signal !== 'route' && signal !== 'router';
}

function asFailure(thrown: unknown): unknown {
  return isErrorSignal(thrown) ? thrown : new Error(`${inspect(thrown)} was thrown`);
}

export class Answer {
  readonly #exchange: Exchange;
  #state: State = 'open';
  #round = 0;
  #turn: Turn | undefined = undefined;
  #handover: Handover | undefined = undefined;
  #commit: Commit | undefined = undefined;
  /** What must not tell of work that is then undone, as it was before that work. */
  #beforeWork: SavedHeaders | undefined = undefined;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
  }

  get state(): State {
    return this.#state;
  }

  get commit(): Commit | undefined {
    return this.#commit;
  }

  /** The handover that the running code was left behind by, if it was. */
  get outrun(): Handover | undefined {
    return this.#handover?.isHeir() === false ? this.#handover : undefined;
  }

  get handover(): Handover | undefined {
    return this.#handover;
  }

  get isFailing(): boolean {
    return this.#state === 'failing' || this.#state === 'expired';
  }

  /** Whether the code that is running may start an answer. */
  get isOpen(): boolean {
    if (this.#exchange.res.headersSent) return false;
    return this.#state === 'open' || (this.isFailing && !this.outrun);
  }

  /** A whole answer also beats one that is only promised. */
  get takesWholeAnswer(): boolean {
    return this.isOpen || (this.#state === 'promised' && !this.#exchange.res.headersSent);
  }

  /** Whether no failure has come since the turn began. */
  isCurrent(turn: Turn): boolean {
    return turn.round === this.#round;
  }

  holds(claim: Claim, state: State): boolean {
    return claim === this.#round && this.#state === state;
  }

  begin(next: NextFunction): Turn {
    const before = this.#turn;
    this.#turn = { next, round: this.#round, before, ended: false, reachesResponse: undefined };
    return this.#turn;
  }

  /** What a guarded function's `next` does. `leaves` says that it is the last of its route. */
  pass(turn: Turn, signal: unknown, leaves: boolean): void {
    const isError = isErrorSignal(signal);
    // An older turn that has not ended is a wrapper, through which the failure is on its way out.
    if (isError && (turn.ended || this.isCurrent(turn))) return this.fail(signal, turn);
    if (turn.ended || (!isError && this.#state === 'expired')) return;
    turn.ended = true;
    if (isError || !(signal || leaves)) return turn.next(signal);
    const route = this.#exchange.passOn();
    if (route?.output.responses === undefined || this.#state !== 'open') return turn.next(signal);
    this.#handOver(route).run(() => turn.next(signal));
  }

  /** An earlier failure was dealt with, or the request would not have reached a route's layer. */
  recover(): void {
    if (this.#state !== 'failing') return;
    this.#state = 'open';
    this.#endHandover();
  }

  hold(commit: Commit): void {
    const { res } = this.#exchange;
    this.#commit = commit;
    this.#beforeWork = new Map(
      ['set-cookie', 'location'].map((name) => [name, res.getHeader(name)]),
    );
    this.#exchange.raiseGuards();
  }

  /** For a commit that no answer will run. */
  release(): Commit | undefined {
    const commit = this.#commit;
    this.#commit = undefined;
    return commit;
  }

  promise(): Claim {
    this.#state = 'promised';
    return this.#round;
  }

  take(): Claim {
    this.#state = 'preparing';
    return this.#round;
  }

  relay(): void {
    this.#state = 'relaying';
    this.#exchange.raiseGuards();
  }

  /** Notes that the user's code has written a piece, or all, of its own answer. */
  wrote(state: 'streaming' | 'sent'): void {
    const from = this.#state;
    const isUsers = from === 'open' || from === 'promised' || this.isFailing;
    if (isUsers || (state === 'sent' && (from === 'streaming' || from === 'relaying')))
      this.#leave(state);
  }

  /** Sends the answer that is checked: at once, or after the commit. */
  conclude(write: () => void): void {
    const commit = this.#commit;
    if (commit === undefined) return this.write(write);
    const [claim, state, { res }] = [this.#round, this.#state, this.#exchange];
    const { statusCode } = res;
    const run = async (): Promise<void> => {
      if (!this.holds(claim, state) || this.#commit !== commit) return;
      // The deadline stops here: a 503 for work that is then committed would be a lie.
      this.#leave('committing');
      this.#commit = undefined;
      await commit.close(statusCode);
      res.statusCode = statusCode;
      this.write(write);
    };
    commit
      .settled()
      .then(run)
      .catch((error: unknown) => this.#dispatch(asFailure(error), undefined, 'failing'));
  }

  /** Runs what puts an answer on the wire. The calls of `res` that it makes all pass. */
  write(write: () => void): void {
    this.#state = 'writing';
    write();
    if (this.#state === 'writing') this.#leave('sent');
  }

  /** For our error middleware. Tells whether the request is still its to answer. */
  seize(error: unknown): boolean {
    const { res } = this.#exchange;
    if (this.#state === 'committing' || (this.#state === 'sent' && res.headersSent)) return false;
    this.#exchange.leaveRoute();
    const commit = this.release();
    if (commit) void this.#undo(commit, error, () => false);
    this.#leave('sent');
    return true;
  }

  /** Hands a failure to the error middleware, unless it comes from a turn that one has overtaken. */
  fail(thrown: unknown, turn?: Turn): void {
    const error = asFailure(thrown);
    const isLate = this.#state === 'committing' || (turn !== undefined && !this.isCurrent(turn));
    if (isLate) this.#logRepeat(error);
    else this.#dispatch(error, turn, 'failing');
  }

  /** Fails an answer that was being prepared, unless another failure came first. */
  abandon(claim: Claim, thrown: unknown): void {
    if (claim === this.#round) this.fail(thrown);
    else this.#logRepeat(thrown);
  }

  expire(error: Error): void {
    this.#dispatch(error, undefined, 'expired');
  }

  #logRepeat(error: unknown): void {
    const exchange = this.#exchange;
    if (!exchange.isAbort(error)) exchange.log?.about(exchange.req).error('failed again', error);
  }

  /** Ends the turns down to the one that failed. Those under it are wrappers, which pass it on. */
  #dispatch(error: unknown, from: Turn | undefined, state: 'failing' | 'expired'): void {
    const exchange = this.#exchange;
    let [turn, isRivalled] = [undefined as Turn | undefined, false];
    for (let each = this.#turn; each; each = each.before) {
      isRivalled ||= each.reachesResponse?.() === true;
      if (each.ended || turn) continue;
      each.ended = true;
      if (from === undefined || from.ended) turn = each;
    }
    const next = turn?.next ?? exchange.req.next ?? from?.next;
    const round = ++this.#round;
    // An answer that is whole stands, and the failure is only to be reported.
    if (this.#state === 'sent' && exchange.res.headersSent) return next?.(error);

    const hadAnswer = this.#state !== 'open' && !this.isFailing;
    if (this.#state !== 'expired') this.#state = state;
    const route = exchange.leaveRoute();
    if (hadAnswer && !exchange.res.headersSent) {
      dropCaching(exchange.res);
      restoreHeaders(exchange.res, this.#beforeWork ?? new Map());
    }
    exchange.raiseGuards();
    // With no turn, the request was with code that we do not run, and which holds `res`.
    const handover = isRivalled || !turn ? this.#handOver(route) : this.#endHandover();
    const deliver = (failure: unknown): void =>
      void (handover ? handover.run(() => next?.(failure)) : next?.(failure));
    const commit = this.release();
    if (commit === undefined) return deliver(error);
    if (state === 'expired') deliver(error);
    void this.#undo(
      commit,
      error,
      (failure) => round === this.#round && state === 'failing' && deliver(failure),
    );
  }

  /** A dependency may turn the failure into another, if the handler is not still at work. */
  async #undo(
    commit: Commit,
    error: unknown,
    deliver: (failure: unknown) => unknown,
  ): Promise<void> {
    const undone = commit.abort(error);
    const isSettled = await Promise.race([commit.settled().then(() => true), nextTurn(false)]);
    const answered = isSettled ? await undone : error;
    const isDelivered = deliver(answered) !== false;
    const failure = await undone;
    if (failure !== (isDelivered ? answered : error)) this.#logRepeat(failure);
  }

  #handOver(route: Handover['route']): Handover {
    this.#endHandover();
    return (this.#handover = new Handover(this.#exchange.res, route));
  }

  #endHandover(): undefined {
    this.#handover?.end();
    this.#handover = undefined;
  }

  /** Moves to a state in which nobody else can start an answer, and no deadline applies. */
  #leave(state: 'streaming' | 'committing' | 'sent'): void {
    this.#state = state;
    this.#exchange.deadline?.stop();
    this.#endHandover();
  }
}
