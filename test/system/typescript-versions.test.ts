import { expect, it } from 'vitest';
import { compile } from '../support/compile.js';

it.each(['6', '7'])('infers the same types on TypeScript %s', async (major) => {
  const typescript = `.ci/tools/node_modules/typescript${major}`;
  expect((await compile(['--version'], typescript)).output).toContain(`Version ${major}.`);
  expect(await compile(['-p', 'test/types/programs'], typescript)).toEqual({ code: 0, output: '' });
});
