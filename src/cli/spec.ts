import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { toYaml } from '../openapi/to-yaml.js';
import type { Version } from '../openapi/versions.js';
import { readDataFile } from '../spec-first/load/read-file.js';
import { documentOfModule } from './document-of.js';
import { UsageError, type Terminal } from './terminal.js';

function savedIn(file: string): unknown {
  try {
    return readDataFile(resolve(file));
  } catch {
    return undefined;
  }
}

export async function runSpec(
  module: string,
  { out, check, openapi }: { out?: string; check?: boolean; openapi?: Version },
  terminal: Terminal,
): Promise<void> {
  const file = out ?? (check ? 'openapi.json' : undefined);
  if (file !== undefined && !/\.(json|ya?ml)$/i.test(file))
    throw new UsageError('--out takes a .json, .yaml or .yml file.');
  const document = await documentOfModule(module, terminal, openapi);
  const text = /\.ya?ml$/i.test(file ?? '')
    ? await toYaml(document)
    : `${JSON.stringify(document, undefined, 2)}\n`;
  if (file === undefined) return terminal.out(text);

  if (!check) {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
    return terminal.out(`Wrote ${file}\n`);
  }
  // Compared as data, so that a formatter or Windows line ends do not count as a change.
  const saved = savedIn(file);
  if (isDeepStrictEqual(saved, document)) return terminal.out(`${file} is up to date\n`);
  const state = existsSync(file) ? 'out of date' : 'missing';
  const flag = openapi ? ` --openapi ${openapi}` : '';
  throw new Error(`${file} is ${state}. Run: expressive spec ${module} --out ${file}${flag}`);
}
