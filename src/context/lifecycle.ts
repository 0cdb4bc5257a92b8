import type { Request } from 'express';
import { PendingWork } from './pending-work.js';

const LIFECYCLE = Symbol.for('expressive-kit.lifecycle');

/** What requests may know about their server's shutdown. `serve()` keeps it on the server. */
export interface Lifecycle {
  /** False from the start of a shutdown, which may be seconds before it drains. */
  ready: boolean;
  draining: boolean;
  /** Each ends a response that would otherwise stay open for good. */
  streams: Set<() => void>;
  /** Generators that are running their `finally` blocks. */
  closing: PendingWork;
  /** What requests still have to do, though their connections may be gone. */
  work: PendingWork;
  /** Handlers whose clients have left, and that give no sign of whether they still run. */
  unsure: PendingWork;
}

type Holder = { [LIFECYCLE]?: Lifecycle };

/** Puts one lifecycle on a server and its apps. Returns it, and the way to take it off again. */
export function attachLifecycle(holders: readonly object[]): [Lifecycle, detach: () => void] {
  const lifecycle: Lifecycle = {
    ready: true,
    draining: false,
    streams: new Set(),
    closing: new PendingWork(),
    work: new PendingWork(),
    unsure: new PendingWork(),
  };
  for (const holder of holders as Holder[]) holder[LIFECYCLE] = lifecycle;
  const detach = (): void => {
    for (const holder of holders as Holder[]) {
      if (holder[LIFECYCLE] === lifecycle) delete holder[LIFECYCLE];
    }
  };
  return [lifecycle, detach];
}

/** The app's counts where it is also reached another way, such as a port for probes alone. */
export function lifecycleOf(req: Request): Lifecycle | undefined {
  const socket = req.socket as { server?: Holder } | undefined;
  return socket?.server?.[LIFECYCLE] ?? (req.app as Holder | undefined)?.[LIFECYCLE];
}

/** Calls `end` when the request's server shuts down. Returns the way to stop waiting for that. */
export function onDrain(req: Request, end: () => void): () => void {
  const lifecycle = lifecycleOf(req);
  if (lifecycle?.draining) {
    const soon = setImmediate(end);
    return () => clearImmediate(soon);
  }
  lifecycle?.streams.add(end);
  return () => void lifecycle?.streams.delete(end);
}

/** Waits for a request's work, and has a shutdown wait for it too, up to its deadline. */
export async function beforeShutdown(req: Request, work: unknown): Promise<void> {
  await (lifecycleOf(req)?.work.track(work) ?? work);
}

/** The same for a generator's `finally` blocks, which may never run and so get only a moment. */
export async function whileClosing(req: Request, closing: unknown): Promise<void> {
  await (lifecycleOf(req)?.closing.track(closing) ?? closing);
}
