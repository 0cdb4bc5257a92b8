import { setTimeout as delay } from 'node:timers/promises';
import type { Lifecycle } from '../context/lifecycle.js';
import type { Log } from '../context/log.js';
import type { PendingWork } from '../context/pending-work.js';
import type { Connections } from './connections.js';
import { drain } from './drain.js';

/** What `onShutdown` gets when the requests have used up the deadline. */
const LAST_CHANCE_MS = 1000;
/** What the `finally` blocks of event generators get, before `onShutdown`. */
const CLOSING_MS = 1000;
const POLL_MS = 10;

export interface ShutdownPlan {
  connections: Connections;
  lifecycle: Lifecycle;
  /** Alerts, and the tasks of `silently`. */
  background: PendingWork;
  delaySeconds: number;
  seconds: number;
  onShutdown: (() => unknown) | undefined;
  /** Aborts on a second signal, after which no handler is waited for. */
  givenUp: AbortSignal;
  log: Log;
}

async function isDoneWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false)));
  return Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
}

/** Asking now and then spares each piece of work a promise to tell of its end. */
async function holdsBy(time: number, isDone: () => boolean): Promise<boolean> {
  while (!isDone()) {
    if (performance.now() >= time) return false;
    await delay(Math.min(POLL_MS, time - performance.now()));
  }
  return true;
}

async function cleanUp({ onShutdown, log }: ShutdownPlan, ms: number): Promise<boolean> {
  try {
    if (await isDoneWithin(ms, Promise.resolve(onShutdown?.()))) return true;
    log.error('onShutdown did not finish in time');
  } catch (error) {
    log.error('onShutdown failed', error);
  }
  return false;
}

/** Gives background work half of the time that is left. It may need what `onShutdown` closes. */
async function windDown(plan: ShutdownPlan, deadline: number): Promise<boolean> {
  const { lifecycle, background, log } = plan;
  const now = performance.now();
  const halfway = (now + deadline) / 2;
  // A generator that waits for something else than `req.signal` may never close. That is no failure.
  await holdsBy(Math.min(now + CLOSING_MS, halfway), () => lifecycle.closing.count === 0);
  await holdsBy(halfway, () => background.count + lifecycle.unsure.count === 0);
  const succeeded = await cleanUp(plan, deadline - performance.now());
  if (!(await holdsBy(halfway, () => background.count === 0)))
    log.warn(`The shutdown left behind alerts or silently() tasks: ${background.count} still ran`);
  return succeeded;
}

/** Takes one server down. Never rejects, and tells whether all went well. */
export async function shutDown(plan: ShutdownPlan): Promise<boolean> {
  const { connections, lifecycle, delaySeconds, seconds, log } = plan;
  lifecycle.ready = false;
  if (delaySeconds > 0) await delay(delaySeconds * 1000);
  const deadline = performance.now() + seconds * 1000;
  lifecycle.draining = true;
  for (const end of [...lifecycle.streams]) log.guard('Ending an event stream', end);

  // A server closes before its last socket does, and that is what starts a request's clean-up.
  const isIdle = (): boolean =>
    plan.givenUp.aborted || connections.sockets.size + lifecycle.work.count === 0;
  const late = `after the shutdown deadline of ${seconds} s`;
  if (!(await isDoneWithin(seconds * 1000, drain(connections)))) {
    log.error(`Requests were still open ${late}, and were cut`);
    connections.cut();
  } else if (!(await holdsBy(deadline, isIdle))) {
    log.error(`Handlers or their clean-ups were still running ${late}`);
  } else {
    return windDown(plan, deadline);
  }
  await cleanUp(plan, LAST_CHANCE_MS);
  return false;
}
