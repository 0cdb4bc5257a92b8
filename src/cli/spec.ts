import { fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { OpenApiDocument } from '../openapi/types.js';
import { readDataFile } from '../spec-first/load/read-file.js';
import { toYaml } from '../swagger/docs-router.js';
import type { Report } from './describe-module.js';
import { UsageError, type Terminal } from './terminal.js';

/** The module runs apart: what it prints must stay out of the document, and what it opens must end. */
function documentOf(module: string, { worker, err }: Terminal): Promise<OpenApiDocument> {
  const child = fork(worker, [resolve(module)], { stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
  for (const stream of [child.stdout!, child.stderr!]) stream.setEncoding('utf8').on('data', err);
  return new Promise((done, fail) => {
    child.on('message', (report: Report) => {
      // The module may send messages of its own, as it would to a process manager.
      if (report?.from !== 'expressive') return;
      child.kill('SIGKILL');
      if (report.document) done(report.document);
      else fail(new Error(`${module}: ${report.problem}`));
    });
    child.on('error', fail);
    child.on('close', (code) =>
      fail(new Error(`${module} ended with code ${code} before it had exported an app.`)),
    );
  });
}

export async function runSpec(
  module: string,
  { out, check }: { out?: string; check?: boolean },
  terminal: Terminal,
): Promise<void> {
  const file = out ?? (check ? 'openapi.json' : undefined);
  if (file !== undefined && !/\.(json|ya?ml)$/i.test(file))
    throw new UsageError('--out takes a .json, .yaml or .yml file.');
  if (!existsSync(module)) throw new Error(`${module}: there is no such file.`);
  const document = await documentOf(module, terminal);
  const text = /\.ya?ml$/i.test(file ?? '')
    ? toYaml(document)
    : `${JSON.stringify(document, undefined, 2)}\n`;
  if (file === undefined) return terminal.out(text);

  if (!check) {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
    return terminal.out(`Wrote ${file}\n`);
  }
  // Compared as data, so that a formatter or Windows line ends do not count as a change.
  const saved = await readDataFile(resolve(file)).catch(() => undefined);
  if (isDeepStrictEqual(saved, document)) return terminal.out(`${file} is up to date\n`);
  const state = existsSync(file) ? 'out of date' : 'missing';
  throw new Error(`${file} is ${state}. Run: expressive spec ${module} --out ${file}`);
}
