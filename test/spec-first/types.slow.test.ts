import { expect, it } from 'vitest';
import { compile } from '../support/compile.js';

it('types handlers by openapi-typescript’s operations', { timeout: 180_000 }, async () => {
  expect(await compile(['--project', 'test/spec-first/fixtures'])).toEqual({ code: 0, output: '' });
});
