import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { AWKWARD } from '../client/awkward-api.js';
import { compile } from '../support/compile.js';
import { clientSource, STRICTEST } from '../support/generated-client.js';
import { ROOT } from '../support/running-program.js';

const EXAMPLES = join(ROOT, 'node_modules/@readme/oas-examples');
const folder = mkdtempSync(join(tmpdir(), 'clients-'));
const files = [join(folder, 'awkward-calls.ts')];

async function write(name, document) {
  files.push(join(folder, `${name}.ts`));
  writeFileSync(files.at(-1), await clientSource(document));
}

beforeAll(async () => {
  cpSync(join(ROOT, 'test/client/programs/awkward-calls.ts'), files[0]);
  await write('awkward-api', AWKWARD);
  for (const version of ['2.0', '3.0', '3.1']) {
    const within = join(EXAMPLES, version, 'json');
    for (const name of readdirSync(within).filter((name) => name.endsWith('.json')))
      await write(`${version}-${name}`, join(within, name));
  }
});

afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ['5', 'node_modules/typescript', []],
  ['6', '.ci/tools/node_modules/typescript6', ['--ignoreConfig']],
  ['7', '.ci/tools/node_modules/typescript7', ['--ignoreConfig']],
])('the clients of other files compile on TypeScript %s', async (major, typescript, options) => {
  expect(files.length).toBeGreaterThan(55);
  expect((await compile(['--version'], typescript)).output).toContain(`Version ${major}.`);
  const result = await compile([...STRICTEST, ...options, ...files], typescript);
  expect(result).toEqual({ code: 0, output: '' });
});
