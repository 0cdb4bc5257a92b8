import { diffApis } from '../diff/diff.js';
import { FORMATS } from '../diff/print.js';
import type { Version } from '../openapi/versions.js';
import { specOf } from './document-of.js';
import { UsageError, type Terminal } from './terminal.js';

/** Prints the changes from one API to another, and gives the exit code. */
export async function runDiff(
  [before, after]: readonly string[],
  { format = 'text', openapi }: { format?: string; openapi?: Version },
  terminal: Terminal,
): Promise<number> {
  const print = FORMATS.get(format);
  if (!print) throw new UsageError('--format takes text, markdown or json.');
  const warn = (warning: string): void => terminal.err(`${warning}\n`);
  try {
    // In turn, since two versions of one app may not be able to share its database.
    const old = await specOf(before!, terminal, warn, openapi);
    const changes = diffApis(old, await specOf(after!, terminal, warn, openapi));
    terminal.out(print(changes));
    return changes.some(({ level }) => level === 'breaking') ? 1 : 0;
  } catch (error) {
    // Not thrown on, for CI must be able to tell this from a break.
    terminal.err(`expressive: ${(error as Error).message}\n`);
    return 2;
  }
}
