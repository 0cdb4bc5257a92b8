import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../support/running-program.js';
import { run } from '../package/consumer.js';
import { bareFolder, NODE, start, useProject } from './project.js';
import { tour } from './tour.js';

const project = useProject();

// An entry that ends in .cjs takes the package's CommonJS build.
test.each([
  ['esbuild', 'serve.mjs', 'out.mjs', ''],
  ['esbuild', 'serve.mjs', 'out.mjs', 'minify'],
  ['esbuild', 'serve.mjs', 'out.cjs', ''],
  ['esbuild', 'serve.cjs', 'out.cjs', 'minify'],
  ['webpack', 'serve.mjs', 'out.mjs', ''],
  ['webpack', 'serve.mjs', 'out.cjs', 'minify'],
  ['rollup', 'serve.mjs', 'out.mjs', ''],
  ['rolldown', 'serve.mjs', 'out.mjs', 'minify'],
  ['rolldown', 'serve.cjs', 'out.cjs', ''],
  ['vite', 'serve.mjs', 'out.mjs', 'minify'],
  ['bun', 'serve.mjs', 'out.mjs', 'minify'],
  ['bun', 'serve.cjs', 'out.cjs', ''],
  ['ncc', 'serve.mjs', 'out.cjs', ''],
])('%s makes %s into %s, which runs alone %s', async (bundler, entry, output, minify) => {
  const folder = bareFolder();
  await run(project.folder, NODE, 'bundle.mjs', bundler, entry, join(folder, output), minify);
  expect(readdirSync(folder).filter((file) => !/\.(yaml|txt)$/.test(file))).toEqual([output]);
  await tour((await start(folder, NODE, output)).url, project.folder);
});

test.each(['serve.mjs', 'serve.cjs'])('@vercel/nft finds all that %s needs', async (entry) => {
  const folder = bareFolder();
  await run(project.folder, NODE, 'bundle.mjs', 'nft', entry, join(folder, entry));
  await tour((await start(folder, NODE, entry)).url, project.folder);
});

test('Scalar is found by @vercel/nft, and by a bundle that it is installed beside', async () => {
  const script = 'node_modules/@scalar/api-reference/dist/browser/standalone.js';
  const [traced, bundled] = [bareFolder(), bareFolder()];
  for (const folder of [project.folder, bundled]) cpSync(join(ROOT, script), join(folder, script));
  await run(project.folder, NODE, 'bundle.mjs', 'nft', 'scalar.mjs', join(traced, 'scalar.mjs'));
  await run(project.folder, NODE, 'bundle.mjs', 'bun', 'scalar.mjs', join(bundled, 'scalar.mjs'));
  for (const folder of [traced, bundled]) {
    const { url } = await start(folder, NODE, 'scalar.mjs');
    const served = await (await fetch(`${url}/api-docs/scalar.js`)).text();
    expect(served.endsWith(readFileSync(join(ROOT, script), 'utf8'))).toBe(true);
  }
});
