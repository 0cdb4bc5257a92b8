import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { repositoryRoot } from '../support/compile.js';
import { expectValidDocument } from '../support/openapi.js';

async function documentInZone(TZ) {
  const args = ['--import', 'tsx', 'test/swagger/same-bytes.program.ts'];
  const options = { cwd: repositoryRoot, env: { ...process.env, TZ } };
  return (await promisify(execFile)(process.execPath, args, options)).stdout;
}

it('gives the same bytes in two processes, and keeps only the defaults that are constant', async () => {
  const [first, second] = await Promise.all(['UTC', 'Asia/Tokyo'].map(documentInZone));
  expect(first).toBe(second);
  expect(first.match(/"default":[^,}]*/g)).toEqual(['"default":20']);
  await expectValidDocument(JSON.parse(first));
});
