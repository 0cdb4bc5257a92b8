import type { Limits } from './limits.js';

/** What waits in a queue. It is its own link, so that joining and leaving allocate nothing. */
export interface Waiter {
  due: number;
  earlier: Waiter | undefined;
  later: Waiter | undefined;
  expire(): void;
}

/** One timer for all that wait the same time: they fall due in the order in which they came. */
export class DeadlineQueue {
  #first: Waiter | undefined = undefined;
  #last: Waiter | undefined = undefined;
  #timer: NodeJS.Timeout | undefined = undefined;

  constructor(readonly ms: number) {}

  add(waiter: Waiter): void {
    waiter.due = performance.now() + this.ms;
    waiter.earlier = this.#last;
    if (this.#last) this.#last.later = waiter;
    else this.#first = waiter;
    this.#last = waiter;
    if (this.#timer === undefined) this.#arm(this.ms);
  }

  remove(waiter: Waiter): void {
    const { earlier, later } = waiter;
    if (earlier === undefined && this.#first !== waiter) return;
    if (earlier) earlier.later = later;
    else this.#first = later;
    if (later) later.earlier = earlier;
    else this.#last = earlier;
    waiter.earlier = waiter.later = undefined;
  }

  #arm(ms: number): void {
    this.#timer = setTimeout(() => this.#fire(), ms);
    this.#timer.unref();
  }

  #fire(): void {
    const now = performance.now();
    try {
      for (let waiter = this.#first; waiter && waiter.due <= now; waiter = this.#first) {
        this.remove(waiter);
        waiter.expire();
      }
    } finally {
      if (this.#first) this.#arm(Math.ceil(this.#first.due - now));
      else this.#timer = undefined;
    }
  }
}

/** Gives the queue for one of a route's time limits, which must not be off. */
export function queuesByLimits(
  name: 'handlerMs' | 'bodyIdleMs',
): (limits: Limits) => DeadlineQueue {
  const queues = new WeakMap<Limits, DeadlineQueue>();
  return (limits) => {
    let queue = queues.get(limits);
    if (!queue) queues.set(limits, (queue = new DeadlineQueue(limits[name] as number)));
    return queue;
  };
}
