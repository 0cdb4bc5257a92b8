import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadClient } from '../../support/generated-client.js';
import { expectValidDocument } from '../../support/openapi.js';
import { ROOT } from '../../support/running-program.js';
import { MANIFEST, run, useWorkspace } from './consumer.js';

const { pack, install } = useWorkspace();
let tarball: string;
let project: string;

beforeAll(async () => {
  tarball = await pack();
  project = await install('app', tarball);
});

async function tourBothWays(folder: string) {
  const imported = await run(folder, 'node', 'by-import.mjs');
  await expectValidDocument(JSON.parse(imported));
  // Node 20.19 can require an ES module, which would hide a dependency that has no CommonJS build.
  const strict = '--no-experimental-require-module';
  expect(await run(folder, 'node', strict, 'by-require.cjs')).toBe(imported);
}

describe('the packed tarball, installed in an empty project', () => {
  it('holds the build, the licence and the README, and no more', () => {
    const files = readdirSync(join(project, 'node_modules/expressive-kit'));
    const own = files.filter((name) => name !== 'node_modules');
    expect(own.sort()).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
  });

  it('works through import and through require', () => tourBothWays(project));

  it('shares errors, responses and routers between its ESM and CommonJS copies', async () => {
    expect(await run(project, 'node', 'two-copies.mjs')).toContain('both ways');
  });

  it('installs the expressive command, which reads a TypeScript module', async () => {
    const command = join(project, 'node_modules/.bin/expressive');
    const document = JSON.parse(await run(project, command, 'spec', 'library.ts'));
    await expectValidDocument(document);
    expect(Object.keys(document.paths)).toEqual(['/books/{id}', '/books', '/covers']);
  });

  it('writes a client of that module', async () => {
    const command = join(project, 'node_modules/.bin/expressive');
    const createClient = loadClient(await run(project, command, 'client', 'library.ts'));
    expect(Object.keys(createClient())).toHaveLength(3);
  });

  it('has a test client that works under node:test', async () => {
    expect(await run(project, 'node', '--test', 'by-node-test.mjs')).toMatch(/pass 1\b/);
  });

  it("works in Jest's default CommonJS mode", async () => {
    const folder = await install('jest-app', tarball, 'jest@30');
    const report = await run(folder, 'node_modules/.bin/jest', '--json', '--no-cache');
    expect(JSON.parse(report)).toMatchObject({ success: true, numPassedTests: 1 });
  });

  it('works with the lowest Express and Zod that its peer ranges allow', async () => {
    const peers = ['express', 'zod'].map((name) => [
      name,
      /\d+\.\d+\.\d+/.exec(MANIFEST.peerDependencies[name])[0],
    ]);
    const folder = await install('old-app', tarball, ...peers.map((peer) => peer.join('@')));
    const ours = createRequire(join(folder, 'node_modules/expressive-kit/package.json'));
    for (const [name, version] of peers) expect(ours(`${name}/package.json`).version).toBe(version);
    await tourBothWays(folder);
  });

  it("switches off the install analytics that Swagger UI's package brings", async () => {
    // Scarf's own decision, on the listing that its install script asks npm for. It sends nothing.
    const scarf = createRequire(join(project, 'package.json'))('@scarf/scarf/report.js');
    // npm's cache of that listing drops `scarfSettings`, but is written only after the scripts.
    rmSync(join(project, 'node_modules/.package-lock.json'));
    const tree = JSON.parse(await run(project, 'npm', 'ls', '@scarf/scarf', '--json', '--long'));
    const decide = () =>
      new Promise((resolve, reject) => {
        scarf.processDependencyTreeOutput(resolve, reject)(null, JSON.stringify(tree));
      });
    await expect(decide()).rejects.toThrow('disabled via a package.json in the dependency chain');
    delete tree.dependencies['expressive-kit'].scarfSettings;
    await expect(decide()).resolves.toMatchObject({ parent: { name: 'swagger-ui-dist' } });
  });
});

describe.each([
  ['5', 'node_modules/typescript'],
  ['6', '.ci/tools/node_modules/typescript6'],
  ['7', '.ci/tools/node_modules/typescript7'],
])('a TypeScript %s user, with no further install', (_, compiler) => {
  it.each([
    ['NodeNext as ESM', 'module', 'NodeNext', 'NodeNext'],
    ['NodeNext as CommonJS', 'commonjs', 'NodeNext', 'NodeNext'],
    ['bundler resolution', 'module', 'ESNext', 'bundler'],
  ])('checks our types and emits declarations under %s', async (_, type, module, resolution) => {
    const tsc = join(ROOT, compiler, 'bin/tsc');
    expect(existsSync(tsc), 'Run npm ci --prefix .ci/tools').toBe(true);
    const folder = mkdtempSync(join(project, 'typed-'));
    const compilerOptions = {
      module,
      moduleResolution: resolution,
      target: 'ES2022',
      strict: true,
      skipLibCheck: false,
      declaration: true,
      outDir: 'out',
    };
    copyFileSync(join(project, 'library.ts'), join(folder, 'library.ts'));
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    expect(await run(folder, 'node', tsc)).toBe('');
    // TypeScript 7 keeps the destructuring: `{ router, addRoute }: import(…)`.
    const named = /addRoute( })?: import\("expressive-kit"\)/;
    expect(readFileSync(join(folder, 'out/library.d.ts'), 'utf8')).toMatch(named);
  });
});
