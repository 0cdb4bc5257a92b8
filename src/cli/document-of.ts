import { fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { OpenApiDocument } from '../openapi/types.js';
import type { Version } from '../openapi/versions.js';
import { loadSpec, type Spec } from '../spec-first/load/load-spec.js';
import type { Report } from './describe-module.js';
import type { Terminal } from './terminal.js';

/** The module runs apart: what it prints must stay out of the document, and what it opens must end. */
export async function documentOfModule(
  module: string,
  { worker, err }: Terminal,
  openapi?: Version,
): Promise<OpenApiDocument> {
  if (!existsSync(module)) throw new Error(`${module}: there is no such file.`);
  const args = [resolve(module), ...(openapi ? [openapi] : [])];
  const child = fork(worker, args, { stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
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

/** Reads a `<module|file>` argument. Whatever is not named as code is an OpenAPI file. */
export async function specOf(
  target: string,
  terminal: Terminal,
  warn: (warning: string) => void,
  openapi?: Version,
): Promise<Spec> {
  const isModule = /\.[cm]?[jt]sx?$/i.test(target);
  return loadSpec(isModule ? await documentOfModule(target, terminal, openapi) : target, warn);
}
