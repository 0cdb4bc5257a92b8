import type { Change } from '../model.js';
import type { Store } from '../store/index.js';

/** A follower that is this far behind gets one `sync` instead, so a slow one costs little memory. */
const MAX_BACKLOG = 1000;

export async function changeService(store: Store) {
  const followers = new Set<(change: Change) => void>();
  await store.onChange((change) => followers.forEach((tell) => tell(change)));

  return {
    /** Starts with `sync`, then gives each change that any replica commits, until `signal` aborts. */
    async *follow(signal: AbortSignal): AsyncGenerator<Change, void, undefined> {
      let backlog: Change[] = [{ type: 'sync' }];
      let wake = () => {};
      const tell = (change: Change) => {
        if (backlog.length < MAX_BACKLOG) backlog.push(change);
        else backlog = [{ type: 'sync' }];
        wake();
      };
      followers.add(tell);
      signal.addEventListener('abort', () => wake(), { once: true });
      try {
        while (!signal.aborted) {
          const change = backlog.shift();
          if (change) yield change;
          else await new Promise<void>((resolve) => (wake = resolve));
        }
      } finally {
        followers.delete(tell);
      }
    },
  };
}
