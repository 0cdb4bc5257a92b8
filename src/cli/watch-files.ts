import { unwatchFile, watchFile } from 'node:fs';

/** Polled, since an editor may save by replacing a file, and a mounted volume may send no events. */
const POLLING = { interval: 200, persistent: false };

/** Calls `reload` whenever one of the files changes. It gives the files to watch from then on. */
export function watchFiles(
  first: readonly string[],
  reload: () => Promise<readonly string[]>,
): void {
  let watched: readonly string[] = [];
  let turn = Promise.resolve();
  function follow(files: readonly string[]): void {
    for (const file of watched) if (!files.includes(file)) unwatchFile(file, onChange);
    for (const file of files) if (!watched.includes(file)) watchFile(file, POLLING, onChange);
    watched = files;
  }
  function onChange(now: { mtimeMs: number }, before: { mtimeMs: number }): void {
    // Node reports a missing file once, though nothing has changed.
    if (now.mtimeMs + before.mtimeMs > 0) turn = turn.then(reload).then(follow);
  }
  follow(first);
}
