import { execFileSync } from 'node:child_process';
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Workspace {
  folder: string;
  /** Arguments of setpriv that choose the user who owns the folder. */
  user: string[];
  /** Writes a file that only that user can read, and gives its path. */
  write(name: string, text: string): string;
  remove(): void;
}

function idOfNobody(flag: '-u' | '-g'): number {
  return Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
}

/** A private temporary folder for the servers. Under root they run as `nobody`: PostgreSQL refuses root, and none needs it. */
export function createWorkspace(): Workspace {
  const owner = process.getuid?.() === 0 && { uid: idOfNobody('-u'), gid: idOfNobody('-g') };
  const handOver = (path: string): string => {
    if (owner) chownSync(path, owner.uid, owner.gid);
    return path;
  };
  const folder = handOver(mkdtempSync(join(tmpdir(), 'events-cluster-')));
  return {
    folder,
    user: owner ? [`--reuid=${owner.uid}`, `--regid=${owner.gid}`, '--clear-groups'] : [],
    write(name, text) {
      const path = join(folder, name);
      writeFileSync(path, text, { mode: 0o600, flag: 'wx' });
      return handOver(path);
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
