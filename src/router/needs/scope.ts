import { setTimeout as delay } from 'node:timers/promises';
import { beforeShutdown } from '../../context/lifecycle.js';
import type { DependencyRecord } from '../../declaration/dependency.js';
import { ApiError } from '../../errors/api-error.js';
import type { TextPart } from '../../http/parts.js';
import type { Commit } from '../../response/answer.js';
import type { Exchange } from '../../response/exchange.js';

export type Steps = Generator<unknown> | AsyncGenerator<unknown>;
export type Parts = Partial<Record<TextPart, unknown>>;

/** A stream whose client has left gets this long to wind down, before its dependencies do. */
const WIND_DOWN_MS = 100;

/** By its methods, since a compiler's stand-in for a generator is no real one. */
export function isSteps(value: unknown): value is Steps {
  const { next, throw: fail, return: stop } = (value ?? {}) as Partial<Steps>;
  return typeof next === 'function' && typeof fail === 'function' && typeof stop === 'function';
}

async function finish(steps: Steps, failure?: { error: unknown }): Promise<void> {
  const { done } = await (failure ? steps.throw(failure.error) : steps.next());
  if (done) return;
  await steps.return(undefined);
  throw new TypeError('A dependency yielded twice. It must yield its value once');
}

/** The dependencies of one request: their input, their values, and their work that is left. */
export class Scope implements Commit {
  readonly values = new Map<DependencyRecord, unknown>();
  #parts: Map<DependencyRecord, Parts> | undefined = undefined;
  #running: Promise<unknown> | undefined = undefined;
  #open: Steps[] = [];
  #onUnwound: (() => void) | undefined = undefined;

  constructor(private readonly exchange: Exchange) {}

  partsOf(dependency: DependencyRecord): Parts | undefined {
    return this.#parts?.get(dependency);
  }

  keep(dependency: DependencyRecord, part: TextPart, value: unknown): void {
    const parts = this.partsOf(dependency) ?? {};
    parts[part] = value;
    (this.#parts ??= new Map()).set(dependency, parts);
  }

  /** Notes a route's dependencies and handler at work. The promise never rejects. */
  track(running: Promise<unknown>): void {
    this.#running = this.#running ? Promise.all([this.#running, running]) : running;
  }

  /** Runs a generator up to its `yield`. From here on, the answer waits for the rest of it. */
  async open(steps: Steps): Promise<unknown> {
    const { req, res, answer } = this.exchange;
    if (answer.commit !== this) {
      answer.hold(this);
      void beforeShutdown(req, new Promise<void>((resolve) => (this.#onUnwound = resolve)));
      if (res.destroyed) void this.#onClose();
      else res.once('close', () => void this.#onClose());
    }
    const { done, value } = await steps.next();
    if (done) throw new TypeError('A dependency ended without a yield. It must yield its value');
    this.#open.push(steps);
    return value;
  }

  async settled(): Promise<void> {
    // The first wait lets a handler that is still in its first turn be tracked.
    for (let seen: unknown = await null; seen !== this.#running;) {
      seen = this.#running;
      await seen;
    }
  }

  async close(status: number): Promise<void> {
    const error = status >= 400 ? new ApiError(`The route answered ${status}`, status) : undefined;
    const failure = await this.#unwind(error && { error });
    if (failure && (!error || failure.error !== error)) throw failure.error;
  }

  async abort(error: unknown): Promise<unknown> {
    await this.settled();
    return (await this.#unwind({ error }))!.error || error;
  }

  /** A failure stands though a dependency swallows it, unless that throws another. */
  async #unwind(given: { error: unknown } | undefined): Promise<typeof given> {
    const [open, onUnwound] = [this.#open.reverse(), this.#onUnwound];
    this.#open = [];
    let failure = given;
    for (const steps of open) {
      await finish(steps, failure).catch((error: unknown) => (failure = { error }));
    }
    this.values.clear();
    onUnwound?.();
    return failure;
  }

  /** For a response that has ended, or been left, with no answer of ours still to come. */
  async #onClose(): Promise<void> {
    const { req, res, answer, log } = this.exchange;
    await this.settled();
    const isStreaming = answer.state === 'promised' || answer.state === 'relaying';
    if (isStreaming && answer.commit === this) await delay(WIND_DOWN_MS);
    if (answer.commit !== this || answer.state === 'preparing') return;
    answer.release();
    const left = new DOMException('The client left before its answer', 'AbortError');
    const error = res.headersSent
      ? await this.close(res.statusCode).then(
          () => left,
          (thrown: unknown) => thrown,
        )
      : await this.abort(left);
    if (error !== left) log?.about(req).error('failed in a dependency, after its end', error);
  }
}

export function scopeOf(exchange: Exchange): Scope {
  return (exchange.scope ??= new Scope(exchange)) as Scope;
}
