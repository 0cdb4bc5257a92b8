import type { Request } from 'express';

/** Calls `then` once, when the response is out or its client has left. */
export function afterResponse(req: Request, then: () => void): void {
  const res = req.res!;
  // A pipelined response that waits for the socket is not told when that closes.
  const socket = res.socket === null ? req.socket : undefined;
  if (res.destroyed || socket?.destroyed) return then();
  const ended = (): void => {
    res.off('finish', ended).off('close', ended);
    socket?.off?.('close', ended);
    then();
  };
  res.on('finish', ended).on('close', ended);
  socket?.on?.('close', ended);
}
