import type { Request } from 'express';
import { tooSlow } from './refusals.js';

/** Times the silence of a client whose body is being read. */
export interface IdleWatch {
  restart(): void;
  stop(): void;
}

export function watchIdle(
  req: Request,
  ms: number | false,
  fail: (error: Error) => void,
): IdleWatch | undefined {
  if (ms === false || req.complete) return undefined;
  let timer: NodeJS.Timeout | undefined;
  let verdict: NodeJS.Immediate | undefined;

  function refuse(): void {
    if (req.complete) return;
    fail(tooSlow(req, `No more of the body came within the bodyIdleMs limit of ${ms} ms`));
  }
  // After a busy spell timers run first, while bytes that came in time still wait in the socket.
  const expire = (): void => void (verdict = setImmediate(refuse));
  const watch: IdleWatch = {
    restart() {
      clearImmediate(verdict);
      timer = timer?.refresh() ?? setTimeout(expire, ms).unref();
    },
    stop() {
      clearImmediate(verdict);
      clearTimeout(timer);
      timer = undefined;
    },
  };
  watch.restart();
  return watch;
}
