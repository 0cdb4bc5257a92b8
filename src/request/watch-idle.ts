import type { Request } from 'express';
import { queuesByLimits, type DeadlineQueue, type Waiter } from '../context/deadline-queue.js';
import type { Limits } from '../context/limits.js';
import { tooSlow } from './refusals.js';

const queueOf = queuesByLimits('bodyIdleMs');

/** Times the silence of a client whose body is being read. */
class IdleWatch implements Waiter {
  due = 0;
  earlier: Waiter | undefined = undefined;
  later: Waiter | undefined = undefined;
  #verdict: NodeJS.Immediate | undefined = undefined;

  constructor(
    private readonly req: Request,
    private readonly queue: DeadlineQueue,
    private readonly fail: (error: Error) => void,
  ) {
    queue.add(this);
  }

  restart(): void {
    this.stop();
    this.queue.add(this);
  }

  stop(): void {
    if (this.#verdict) clearImmediate(this.#verdict);
    this.queue.remove(this);
  }

  /** After a busy spell timers run first, while bytes that came in time still wait in the socket. */
  expire(): void {
    const { req, queue, fail } = this;
    this.#verdict = setImmediate(() => {
      if (req.complete) return;
      fail(tooSlow(req, `No more of the body came within the bodyIdleMs limit of ${queue.ms} ms`));
    });
  }
}

export function watchIdle(
  req: Request,
  limits: Limits,
  fail: (error: Error) => void,
): IdleWatch | undefined {
  if (limits.bodyIdleMs === false || req.complete) return undefined;
  return new IdleWatch(req, queueOf(limits), fail);
}
