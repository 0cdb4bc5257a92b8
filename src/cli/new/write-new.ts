import {
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

/** What stands in the way of a new file. A link does, as it could lead out of the project. */
function obstacleTo(folder: string, path: string): string | undefined {
  const parts = path.split('/');
  for (let length = 1; length <= parts.length; length++) {
    const prefix = parts.slice(0, length).join('/');
    const found = lstatSync(join(folder, prefix), { throwIfNoEntry: false });
    if (!found) return undefined;
    if (!found.isDirectory()) return prefix;
  }
  return path;
}

function checkRoom(folder: string, paths: string[]): void {
  let nearest = folder;
  while (!existsSync(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory())
    throw new Error(`${nearest === folder ? 'it' : nearest} is a file. Name a folder.`);
  const obstacles = new Set(paths.flatMap((path) => obstacleTo(folder, path) ?? []));
  if (obstacles.size > 0)
    throw new Error(
      `it already has ${[...obstacles].join(', ')}. Move what is in the way, or name another folder.`,
    );
}

/** Writes all of the files or none, and changes nothing that was there. */
export function writeNew(folder: string, files: Map<string, Buffer>): void {
  checkRoom(folder, [...files.keys()]);
  const undo: (() => void)[] = [];

  function makeFolder(path: string): void {
    if (existsSync(path)) return;
    makeFolder(dirname(path));
    mkdirSync(path);
    undo.unshift(() => rmdirSync(path));
  }

  function makeFile(path: string, bytes: Buffer): void {
    makeFolder(dirname(path));
    // This fails on a file that has appeared since the check.
    const descriptor = openSync(path, 'wx');
    undo.unshift(() => unlinkSync(path));
    try {
      writeFileSync(descriptor, bytes);
    } finally {
      closeSync(descriptor);
    }
  }

  try {
    for (const [path, bytes] of files) makeFile(join(folder, path), bytes);
  } catch (error) {
    for (const step of undo) {
      try {
        step();
      } catch {
        // A folder stays if another program has put something in it.
      }
    }
    throw error;
  }
}
