import type { ServerResponse } from 'node:http';
import { http } from '../startup/node-http.js';

// The adapters for Lambda give a response a stub for a socket, and no server. So nothing tells it to
// close, and destroying it does nothing: timers and temporary files would outlive the request, and a
// broken download would hang until the function's time ran out.

/** Makes a response on such a stub end as Node's own do. Any other is left alone. */
export function closeWithoutSocket(res: ServerResponse): void {
  if (!res.socket || typeof res.socket.emit === 'function') return;
  if (!(res instanceof http.ServerResponse)) return;
  let closed = false;
  res.once('close', () => (closed = true));

  function close(): void {
    res.destroyed = true;
    if (!closed) res.emit('close');
  }
  res.once('finish', () => process.nextTick(close));
  res.destroy = (error = new Error('The response was cut')) => {
    if (res.destroyed || res.writableEnded) return res;
    res.destroyed = true;
    process.nextTick(() => {
      // The adapter listens for this, and fails the invocation.
      if (res.listenerCount('error') > 0) res.emit('error', error);
      close();
    });
    return res;
  };
}
