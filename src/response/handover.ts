import { AsyncLocalStorage } from 'node:async_hooks';
import type { Response } from 'express';
import type { RouteTerms } from './exchange.js';

/**
 * Before Node 24, tracking async context slows every promise of the process. So it is switched on
 * only while some request is between a handover and its answer, which takes a count of them.
 */
class Tracker {
  readonly #storage = new AsyncLocalStorage<symbol>();
  readonly #live = new Set<symbol>();

  start(): symbol {
    const token = Symbol();
    this.#live.add(token);
    return token;
  }

  run(token: symbol, task: () => void): void {
    if (this.#live.has(token)) this.#storage.run(token, task);
    else task();
  }

  isIn(token: symbol): boolean {
    return this.#storage.getStore() === token;
  }

  end(token: symbol): void {
    if (this.#live.delete(token) && this.#live.size === 0) this.#storage.disable();
  }
}

const TRACKER = new Tracker();

/**
 * A request leaving a route, with a failure or by `next()`. The code that it leaves still holds the
 * same `res` as the code that it goes to, its heirs. Only async context tells the two apart.
 */
export class Handover {
  /** The status as the failure found it, or as an heir has set it since. */
  status: number;
  /** The status that code which was left behind last asked for. */
  rivalStatus: number | undefined = undefined;
  readonly #token = TRACKER.start();

  constructor(
    res: Response,
    readonly route: RouteTerms | undefined,
  ) {
    this.status = res.statusCode;
    if (res.destroyed) this.end();
    else res.once('close', () => this.end());
  }

  run(task: () => void): void {
    TRACKER.run(this.#token, task);
  }

  isHeir(): boolean {
    return TRACKER.isIn(this.#token);
  }

  end(): void {
    TRACKER.end(this.#token);
  }
}
