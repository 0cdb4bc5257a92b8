import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function isAnotherProcess(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process is there.
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** PGlite lets a second process write to its folder, which corrupts it. Gives the way to unlock. */
export function lockFolder(folder: string): () => void {
  const file = join(folder, 'lock');
  mkdirSync(folder, { recursive: true });
  if (existsSync(file)) {
    const pid = Number(readFileSync(file, 'utf8'));
    if (isAnotherProcess(pid)) {
      throw new Error(`${folder} is in use by process ${pid}. Stop that, or set DATA_DIR.`);
    }
    rmSync(file);
  }
  writeFileSync(file, String(process.pid), { flag: 'wx' });
  return () => rmSync(file, { force: true });
}
