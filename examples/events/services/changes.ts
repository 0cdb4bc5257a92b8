import type { Notice } from '../model.js';
import { KEPT_CHANGES } from '../store/changes.js';
import type { Store } from '../store/index.js';

/** A follower that is this far behind gets one `sync` instead, so a slow one costs little memory. */
const MAX_BACKLOG = 1000;

export async function changeService(store: Store) {
  const followers = new Set<(notice: Notice) => void>();
  // In memory, so that followers cost the database nothing, and can connect while it is down.
  const recent: Notice[] = [];

  function publish(notice: Notice): void {
    if (notice.id && recent.some(({ id }) => id === notice.id)) return;
    if (recent.push(notice) > KEPT_CHANGES) recent.shift();
    followers.forEach((tell) => tell(notice));
  }

  // Listening comes first, so a change in between may come twice, but cannot be missed.
  await store.onChange(publish);
  const logged = await store.loggedChanges();
  [...logged, ...recent.splice(0)].forEach(publish);

  function missedSince(lastId: string | undefined): Notice[] {
    const at = lastId ? recent.findIndex(({ id }) => id === lastId) : -1;
    return at === -1 ? [{ type: 'sync', id: recent.at(-1)?.id }] : recent.slice(at + 1);
  }

  return {
    /**
     * Starts with what came after `lastId`, or with `sync` if that is not known. Then it gives each
     * change that any replica commits, until `signal` aborts.
     */
    async *follow(signal: AbortSignal, lastId?: string): AsyncGenerator<Notice, void, undefined> {
      let backlog = missedSince(lastId);
      let wake = () => {};
      const tell = (notice: Notice) => {
        if (backlog.length < MAX_BACKLOG) backlog.push(notice);
        else backlog = [{ type: 'sync', id: notice.id }];
        wake();
      };
      followers.add(tell);
      signal.addEventListener('abort', () => wake(), { once: true });
      try {
        while (!signal.aborted) {
          const notice = backlog.shift();
          if (notice) yield notice;
          else await new Promise<void>((resolve) => (wake = resolve));
        }
      } finally {
        followers.delete(tell);
      }
    },
  };
}
