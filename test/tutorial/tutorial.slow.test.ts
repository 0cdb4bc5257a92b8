import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { ROOT } from '../support/running-program.js';
import { followTutorial } from './follow.js';

// This test has no registry and no curl. test/system/package/tutorial.test.ts has both.
const SOURCE = ['src', 'examples/starter', 'package.json', 'tsconfig.json', 'tsdown.config.ts'];
const INSTALLED = [
  'express',
  'zod',
  '@electric-sql/pglite',
  '@types/node',
  'tsx',
  '.bin/tsc',
  '.bin/tsx',
];

const folder = mkdtempSync(join(tmpdir(), 'expressive-tutorial-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function link(target: string, path: string) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  symlinkSync(target, join(folder, path));
}

async function buildPackage(): Promise<string> {
  const cwd = join(folder, 'package');
  for (const path of SOURCE) cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
  link(join(ROOT, 'node_modules'), 'package/node_modules');
  await promisify(execFile)('npm', ['run', 'build'], { cwd });
  return cwd;
}

followTutorial(async () => {
  // The reader's project is made inside this folder, and so finds these packages.
  const built = await buildPackage();
  link(built, 'node_modules/expressive-kit');
  link(join(built, 'dist/command/cli.mjs'), 'node_modules/.bin/expressive');
  for (const name of INSTALLED) link(join(ROOT, 'node_modules', name), `node_modules/${name}`);

  // The reader copies the tarball, but here nothing installs it.
  writeFileSync(join(folder, `expressive-kit-${manifest.version}.tgz`), '');

  const tools = join(folder, 'tools');
  mkdirSync(tools);
  const tool = (name: string, script: string) =>
    writeFileSync(join(tools, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  tool('curl', `exec node "${join(ROOT, 'test/tutorial/curl.mjs')}" "$@"`);
  tool('npm', `[ "$1" = install ] || PATH="\${PATH#*:}" exec npm "$@"`);
  // The real one would turn to the registry for a program that it does not find.
  tool('npx', `name=$1; shift; exec "${join(folder, 'node_modules/.bin')}/$name" "$@"`);
  return { folder, tools: [tools] };
});
