import { diffApis } from '../diff/diff.js';
import { FORMATS } from '../diff/print.js';
import type { Api } from '../diff/types.js';
import { loadSpec } from '../spec-first/load/load-spec.js';
import { documentOfModule, isModule } from './document-of.js';
import { UsageError, type Terminal } from './terminal.js';

async function apiOf(target: string, terminal: Terminal): Promise<Api> {
  const given = isModule(target) ? await documentOfModule(target, terminal) : target;
  return loadSpec(given, (warning) => terminal.err(`${warning}\n`));
}

/** Prints the changes from one API to another, and gives the exit code. */
export async function runDiff(
  [before, after]: readonly string[],
  { format = 'text' }: { format?: string },
  terminal: Terminal,
): Promise<number> {
  const print = FORMATS.get(format);
  if (!print) throw new UsageError('--format takes text, markdown or json.');
  // In turn, since two versions of one app may not be able to share its database.
  const changes = diffApis(await apiOf(before!, terminal), await apiOf(after!, terminal));
  terminal.out(print(changes));
  return changes.some(({ level }) => level === 'breaking') ? 1 : 0;
}
