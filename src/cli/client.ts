import { existsSync, readFileSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { writeClient } from '../client/write-client.js';
import type { Version } from '../openapi/versions.js';
import type { Spec } from '../spec-first/load/load-spec.js';
import { specOf } from './document-of.js';
import { UsageError, type Terminal } from './terminal.js';

/** The build copies the folder, so that this path holds in `dist/` too. */
export function readRuntimeFile(name: string): string {
  return readFileSync(new URL(`../client/runtime/${name}.ts`, import.meta.url), 'utf8');
}

/** A reference that leads nowhere would leave a hole in the types. Lesser faults are warnings. */
async function wholeSpecOf(target: string, terminal: Terminal, openapi?: Version): Promise<Spec> {
  const warnings: string[] = [];
  const spec = await specOf(target, terminal, (warning) => warnings.push(warning), openapi);
  const hole = warnings.find((warning) => warning.startsWith('[SPEC_REF_'));
  if (hole) throw new Error(hole);
  for (const warning of warnings) terminal.err(`${warning}\n`);
  return spec;
}

export async function runClient(
  target: string,
  { out, check, openapi }: { out?: string; check?: boolean; openapi?: Version },
  terminal: Terminal,
): Promise<void> {
  const file = out ?? (check ? 'api.ts' : undefined);
  if (file !== undefined && !/(?<!\.d)\.[cm]?ts$/i.test(file))
    throw new UsageError('--out takes a .ts, .mts or .cts file.');
  if (file !== undefined && resolve(file) === resolve(target))
    throw new UsageError('--out names the module itself. Give the client a file of its own.');
  const text = writeClient(await wholeSpecOf(target, terminal, openapi), readRuntimeFile);
  if (file === undefined) return terminal.out(text);

  if (!check) {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
    return terminal.out(`Wrote ${file}\n`);
  }
  const saved = existsSync(file) ? await readFile(file, 'utf8') : undefined;
  // Git may have changed the line ends.
  if (saved?.replaceAll('\r\n', '\n') === text) return terminal.out(`${file} is up to date\n`);
  const state = saved === undefined ? 'missing' : 'out of date';
  throw new Error(`${file} is ${state}. Run: expressive client ${target} --out ${file}`);
}
