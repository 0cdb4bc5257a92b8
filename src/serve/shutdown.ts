import type { Lifecycle } from '../context/lifecycle.js';
import type { Log } from '../context/log.js';
import type { Connections } from './connections.js';
import { drain } from './drain.js';

/** What `onShutdown` gets when the requests have used up the deadline. */
const LAST_CHANCE_MS = 1000;
/** What the `finally` blocks of event generators get, before `onShutdown`. */
const CLOSING_MS = 1000;

export interface ShutdownPlan {
  connections: Connections;
  lifecycle: Lifecycle;
  seconds: number;
  onShutdown: (() => unknown) | undefined;
  log: Log;
}

async function isDoneWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false)));
  return Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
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

/** Takes one server down. Never rejects, and tells whether all went well. */
export async function shutDown(plan: ShutdownPlan): Promise<boolean> {
  const { connections, lifecycle, seconds, log } = plan;
  const deadline = performance.now() + seconds * 1000;
  lifecycle.draining = true;
  for (const end of [...lifecycle.streams]) log.guard('Ending an event stream', end);

  if (await isDoneWithin(seconds * 1000, drain(connections))) {
    // A generator that waits for something else than `req.signal` may never close. That is no failure.
    const patience = Math.min(CLOSING_MS, (deadline - performance.now()) / 2);
    await isDoneWithin(patience, Promise.allSettled(lifecycle.closing));
    return cleanUp(plan, deadline - performance.now());
  }
  log.error(`Requests were still open after the shutdown deadline of ${seconds} s, and were cut`);
  connections.cut();
  await cleanUp(plan, LAST_CHANCE_MS);
  return false;
}
