import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { ROOT } from '../support/running-program.js';

const HEAVY =
  /node_modules\/(ajv|yaml|busboy|swagger-ui|zod-to-json-schema|express-rate-limit|jiti|openapi-sampler|@apidevtools)/;

describe.each(['index.ts', 'plain/index.ts'])('importing src/%s', (file) => {
  const entry = pathToFileURL(join(ROOT, 'src', file)).href;
  let printed;

  beforeAll(async () => {
    const cwd = mkdtempSync(join(tmpdir(), 'expressive-import-'));
    writeFileSync(join(cwd, '.env'), 'SET_BY_DOTENV=1\n');
    const tsx = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
    const watcher = join(ROOT, 'test/package/fixtures/watch-import.mjs');
    printed = await promisify(execFile)(process.execPath, ['--import', tsx, watcher, entry], {
      cwd,
    }).finally(() => rmSync(cwd, { recursive: true }));
  });

  it('prints nothing, starts nothing, and changes nothing that is shared', () => {
    expect(printed.stderr).toBe('');
    expect(JSON.parse(printed.stdout)).toMatchObject({ started: [], changed: [] });
  });

  it('loads no heavy library', () => {
    const { scripts } = JSON.parse(printed.stdout);
    expect(scripts).toContain(entry);
    expect(scripts.filter((url) => HEAVY.test(url))).toEqual([]);
  });
});
