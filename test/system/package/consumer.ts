import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import { ROOT } from '../../support/running-program.js';

export const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

const GENERATED = ['.git', 'node_modules', 'dist', 'coverage', '.scratch', '.data'];

/** Runs a command and gives its stdout. A failure's message holds all that it printed. */
export async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  // `npm run` puts the checkout's own tools on these, and a user has none of them.
  const { NODE_PATH, INIT_CWD, PATH, ...inherited } = process.env;
  const path = PATH.split(':').filter((folder) => !folder.endsWith('node_modules/.bin'));
  // Whatever the package says, no test reports an install.
  const env = { ...inherited, PATH: path.join(':'), SCARF_ANALYTICS: 'false' };
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    error.message += error.stdout;
    throw error;
  }
}

/** A folder outside the checkout, for one test file. */
export function useWorkspace() {
  const workspace = mkdtempSync(join(tmpdir(), 'expressive-package-'));
  afterAll(() => rmSync(workspace, { recursive: true, force: true }));

  /** The source as a fresh clone has it, so that packing has to build. */
  function copySource(): string {
    const source = join(workspace, 'source');
    cpSync(ROOT, source, {
      recursive: true,
      filter: (path) => !GENERATED.includes(basename(path)),
    });
    return source;
  }

  async function pack(): Promise<string> {
    const source = copySource();
    symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
    await run(source, 'npm', 'pack', '--pack-destination', workspace);
    return join(workspace, `${MANIFEST.name}-${MANIFEST.version}.tgz`);
  }

  /** A new project that holds the fixtures, and installs only what is named. */
  async function install(name: string, ...packages: string[]): Promise<string> {
    const project = join(workspace, name);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), JSON.stringify({ name, version: '1.0.0' }));
    await run(
      project,
      'npm',
      'install',
      '--no-audit',
      '--no-fund',
      '--prefer-offline',
      ...packages,
    );
    cpSync(new URL('fixtures', import.meta.url), project, { recursive: true });
    return project;
  }

  return { copySource, pack, install };
}
