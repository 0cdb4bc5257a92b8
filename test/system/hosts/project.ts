import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished } from 'vitest';
import { ROOT, runServer } from '../../support/running-program.js';
import { useWorkspace } from '../package/consumer.js';
import { SPEC_FILES } from './fixtures/app.mjs';

const HOSTS = join(ROOT, '.ci/hosts/node_modules');
export const BUN = join(HOSTS, 'bun/bin/bun.exe');
export const DENO = join(HOSTS, 'deno/deno');
export const EXPRESS_4 = join(HOSTS, 'express4');
export const NODE = process.execPath;

// The first two keep the runtimes from calling their makers.
Object.assign(process.env, { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', BUN });

function addSpecFiles(folder: string): string {
  for (const [name, text] of Object.entries(SPEC_FILES)) writeFileSync(join(folder, name), text);
  return folder;
}

/** A user's project with the packed package. It finds the hosts' packages in the folder above. */
export function useProject() {
  const { pack, install } = useWorkspace();
  const project = { folder: '' };
  beforeAll(async () => {
    expect(existsSync(HOSTS), 'Run npm ci --prefix .ci/hosts').toBe(true);
    project.folder = addSpecFiles(await install('app', await pack(), 'express', 'zod'));
    symlinkSync(HOSTS, join(project.folder, '../node_modules'));
    cpSync(new URL('fixtures', import.meta.url), project.folder, { recursive: true });
  });
  return project;
}

/** A folder with no node_modules in or above it, until the test ends. */
export function bareFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'expressive-bundle-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return addSpecFiles(folder);
}

export async function start(cwd: string, command: string, ...args: string[]) {
  const server = await runServer(cwd, command, ...args);
  expect(await server.firstAnswer('/health/live'), server.output()).toBe(200);
  return server;
}
