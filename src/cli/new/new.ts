import { createRequire } from 'node:module';
import { basename, delimiter, dirname, resolve, sep } from 'node:path';
import { UsageError, type Terminal } from '../terminal.js';
import { projectFiles } from './project-files.js';
import { writeNew } from './write-new.js';

/** npm puts the project's path into PATH, tsx cuts it at a `?`, and Node imports nothing through a `\`. */
const UNUSABLE = [delimiter, '?', '\\'].filter((character) => character !== sep);

/** The package finds itself by its own name, wherever it lies and however it was installed. */
function ownRoot(): string {
  return dirname(createRequire(import.meta.url).resolve('expressive-kit/package.json'));
}

/** As a shell's `cd` takes it. */
function quoted(folder: string): string {
  const path = folder.startsWith('-') ? `./${folder}` : folder;
  if (/^[\p{L}\p{N}_./-]+$/u.test(path)) return path;
  // cmd.exe knows only double quotes, in which other shells still expand some characters.
  return /["$`!]/.test(path) ? `'${path.replaceAll("'", "'\\''")}'` : `"${path}"`;
}

export function runNew(folder: string, terminal: Terminal, root = ownRoot()): void {
  if (folder.trim() === '') throw new UsageError('new takes one folder.');
  const full = resolve(folder);
  try {
    const unusable = UNUSABLE.find((character) => full.includes(character));
    if (unusable)
      throw new Error(
        `npm's scripts fail where the path has a "${unusable}". Name another folder.`,
      );
    writeNew(full, projectFiles(basename(full), root));
  } catch (cause) {
    throw new Error(`No project was made in ${full}: ${(cause as Error).message}`, { cause });
  }
  const enter = full === resolve() ? [] : [`cd ${quoted(folder)}`];
  const steps = [...enter, 'npm install', 'npm run dev'];
  terminal.out(`Made a project in ${full}. To start it:\n\n  ${steps.join('\n  ')}\n\n`);
}
