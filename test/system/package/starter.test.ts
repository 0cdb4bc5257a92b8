import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { MANIFEST, run, useWorkspace } from './consumer.js';

const { pack } = useWorkspace();
const QUIETLY = ['--no-audit', '--no-fund', '--prefer-offline'];
const VENDORED = `vendor/${MANIFEST.name}-${MANIFEST.version}.tgz`;
const SOON = { timeout: 60_000, interval: 100 };
let workspace: string;
let project: string;

beforeAll(async () => {
  const tarball = await pack();
  workspace = dirname(tarball);
  project = join(workspace, 'My first API');
  const npx = ['--yes', '--prefer-offline', '--package', tarball];
  await run(workspace, 'npx', ...npx, 'expressive', 'new', 'My first API');
  // The project must need nothing of where it came from.
  rmSync(tarball);
  await run(project, 'npm', 'install', ...QUIETLY);
});

/** Runs a script that serves, in a process group of its own, since npm passes no signal on. */
function serving(script: string, variables = {}) {
  const { CI, NODE_ENV, ENV, API_TOKEN, ...inherited } = process.env;
  const env = { ...inherited, ...variables, PORT: '0', HOST: '127.0.0.1' };
  const child = spawn('npm', ['run', script], { cwd: project, env, detached: true });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    process.kill(-child.pid, 'SIGKILL');
    await closed;
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  /** The address that it announces at its first start, or at a later one. */
  return (start = 0) =>
    vi.waitFor(() => {
      const url = [...output.matchAll(/The docs are at (\S+)\/api-docs/g)][start]?.[1];
      expect(url, output).toBeDefined();
      return url;
    }, SOON);
}

async function expectNotesApi(url: string, token: string) {
  const post = (headers = {}) =>
    fetch(`${url}/notes`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', ...headers },
      body: JSON.stringify({ title: 'Buy milk' }),
    });
  expect((await post()).status).toBe(401);
  expect((await post({ Authorization: `Bearer ${token}` })).status).toBe(201);
  expect(await (await fetch(`${url}/notes/1`)).json()).toMatchObject({
    result: { title: 'Buy milk', author: 'owner' },
  });
  expect((await fetch(`${url}/notes/2`)).status).toBe(404);
  expect(await (await fetch(`${url}/api-docs`)).text()).toContain('swagger-ui');
  expect((await fetch(`${url}/health/ready`)).status).toBe(200);
}

/** Changes a file of the project until the test ends. */
function edit(path: string, from: string, to: string) {
  const before = readFileSync(join(project, path), 'utf8');
  expect(before).toContain(from);
  writeFileSync(join(project, path), before.replace(from, to));
  onTestFinished(() => writeFileSync(join(project, path), before));
}

describe('a project that expressive new made from the tarball', () => {
  it('has the very build that made it', async () => {
    const installed = join(project, 'node_modules/expressive-kit/dist');
    expect(await run(workspace, 'diff', '-r', 'source/dist', installed)).toBe('');
  });

  it('passes npm test', async () => {
    expect(await run(project, 'npm', 'test')).toMatch(/pass 4\n.*fail 0\n/);
  });

  it('passes npm run check, until a change needs npm run client', async () => {
    expect(await run(project, 'npm', 'run', 'check')).toContain('client/api.ts is up to date');
    edit('src/app.ts', 'Notes API', 'Memos API');
    edit('client/api.ts', '', '');
    await expect(run(project, 'npm', 'run', 'check')).rejects.toThrow('out of date');
    await run(project, 'npm', 'run', 'client');
    expect(readFileSync(join(project, 'client/api.ts'), 'utf8')).toContain('Memos API');
  });

  it('serves under npm run dev, and restarts on a change', async () => {
    const address = serving('dev');
    await expectNotesApi(await address(), 'dev-token');
    edit('src/notes/routes.ts', 'No such note', 'Not a note');
    const response = await fetch(`${await address(1)}/notes/9`);
    expect(await response.json()).toMatchObject({ message: 'Not a note' });
  });

  it('serves under npm start what npm run build made, and refuses the token of dev.env', async () => {
    await run(project, 'npm', 'run', 'build');
    const url = await serving('start', { API_TOKEN: 'secret' })();
    await expectNotesApi(url, 'secret');
    const headers = { Authorization: 'Bearer dev-token' };
    expect((await fetch(`${url}/notes/1`, { method: 'DELETE', headers })).status).toBe(401);
  });

  it('installs from a clone, with npm ci', async () => {
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.test'];
    await run(project, 'git', 'init', '--quiet');
    await run(project, 'git', 'add', '.');
    await run(project, 'git', ...identity, 'commit', '--no-gpg-sign', '--message', 'Start');
    await run(workspace, 'git', 'clone', '--quiet', project, 'clone');
    const clone = join(workspace, 'clone');
    expect([VENDORED, 'node_modules'].map((path) => existsSync(join(clone, path)))).toEqual([
      true,
      false,
    ]);
    await run(clone, 'npm', 'ci', ...QUIETLY);
    expect(await run(clone, 'npm', 'test')).toMatch(/pass 4\n/);
  });

  it('is what the command makes from a checkout, and from such a project', async () => {
    await run(workspace, 'node', 'source/dist/command/cli.mjs', 'new', 'from-checkout');
    await run(project, 'node_modules/.bin/expressive', 'new', '../from-project');
    const vendored = (folder) => readFileSync(join(workspace, folder, VENDORED));
    for (const folder of ['from-checkout', 'from-project'])
      expect(vendored(folder).equals(vendored('My first API')), folder).toBe(true);
  });

  it('is not overwritten by a second run', async () => {
    await expect(run(project, 'node_modules/.bin/expressive', 'new', '.')).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^expressive: .+ it already has .*package\.json.+\n$/),
    });
  });
});
