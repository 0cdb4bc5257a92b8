import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import type { Log } from './log.js';

/** The temporary files of one bootstrap. Those that are left when the process exits go with it. */
export class TemporaryFiles {
  readonly #paths = new Set<string>();
  readonly #log: Log;

  constructor(log: Log) {
    this.#log = log;
  }

  /** A path for a new file. Nothing in it comes from a client. */
  add(): string {
    const path = resolve(tmpdir(), `expressive-upload-${randomUUID()}`);
    if (this.#paths.size === 0) process.on('exit', this.#removeAll);
    this.#paths.add(path);
    return path;
  }

  /** A file that was renamed is no longer there, which is no failure. */
  async remove(path: string): Promise<void> {
    await fs.promises.rm(path, { force: true }).catch(this.#report);
    this.#paths.delete(path);
    if (this.#paths.size === 0) process.off('exit', this.#removeAll);
  }

  readonly #removeAll = (): void => {
    for (const path of this.#paths) {
      try {
        fs.rmSync(path, { force: true });
      } catch (error) {
        this.#report(error);
      }
    }
  };

  readonly #report = (error: unknown): void =>
    this.#log.error('A temporary file could not be removed', error);
}
