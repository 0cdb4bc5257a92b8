import type { Request } from 'express';

const LIFECYCLE = Symbol.for('expressive-kit.lifecycle');

/** What requests may know about their server's shutdown. `serve()` keeps it on the server. */
export interface Lifecycle {
  draining: boolean;
  /** Each ends a response that would otherwise stay open for good. */
  streams: Set<() => void>;
}

export function attachLifecycle(server: object): Lifecycle {
  const lifecycle: Lifecycle = { draining: false, streams: new Set() };
  Reflect.set(server, LIFECYCLE, lifecycle);
  return lifecycle;
}

export function lifecycleOf(req: Request): Lifecycle | undefined {
  const socket = req.socket as { server?: { [LIFECYCLE]?: Lifecycle } } | undefined;
  return socket?.server?.[LIFECYCLE];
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
