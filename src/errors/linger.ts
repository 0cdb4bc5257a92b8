import type { Request } from 'express';

const LINGER_MS = 10_000;

/**
 * Lets a refused client finish sending, into the void. Closing a socket that has unread data resets
 * it, and the client would lose the answer that says why.
 */
export function discardRestOfBody(req: Request): void {
  const { socket } = req;
  if (req.complete || req.httpVersionMajor !== 1 || typeof socket?.destroySoon !== 'function')
    return;
  // Its `close` may be past, and then only the timer would let go of the request.
  if (socket.destroyed) return;

  const { destroySoon } = socket;
  let closing = false;
  // Node calls this once the answer is out, when the connection is not to be kept alive.
  socket.destroySoon = () => {
    closing = true;
    // A client that has stopped sending has nothing to finish, and may wait for the end.
    if (req.res?.statusCode === 408) socket.end();
  };
  const timer = setTimeout(() => req.complete || socket.destroy(), LINGER_MS).unref();
  const release = (): void => {
    clearTimeout(timer);
    socket.off('close', release);
    socket.destroySoon = destroySoon;
    if (closing) socket.destroySoon();
  };
  socket.once('close', release);
  req.once('end', release).resume();
}
