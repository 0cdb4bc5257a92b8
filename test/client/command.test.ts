import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/cli/run.js';
import { ref, replying, spec, writeFiles } from '../support/spec.js';

async function client(...args) {
  const printed = { out: '', err: '' };
  const out = (text) => void (printed.out += text);
  const err = (text) => void (printed.err += text);
  return { code: await run(['client', ...args], { out, err, worker: '' }), ...printed };
}

const petsOf = (schema) => spec({ '/pets': { get: replying(schema) } });

describe('expressive client', () => {
  it('writes a file, and tells when it is out of date', async () => {
    const file = writeFiles({
      'api.json': petsOf({ $ref: 'pet.yaml' }),
      'pet.yaml': 'enum: [cat]',
    });
    const out = join(dirname(file), 'web/api.ts');
    const check = () => client(file, '--out', out, '--check');

    expect(await check()).toMatchObject({ code: 1, err: expect.stringContaining('is missing') });
    expect(existsSync(out)).toBe(false);
    expect(await client(file, '--out', out)).toEqual({ code: 0, out: `Wrote ${out}\n`, err: '' });
    const written = readFileSync(out, 'utf8');
    expect([written, (await client(file)).out]).toEqual([
      expect.stringContaining("'cat'"),
      written,
    ]);
    writeFileSync(out, written.replaceAll('\n', '\r\n'));
    expect((await check()).code).toBe(0);
    writeFileSync(join(dirname(file), 'pet.yaml'), 'enum: [dog]');
    expect(await check()).toMatchObject({ code: 1, err: expect.stringContaining('out of date') });
    expect((await client(file, '--check')).err).toContain('api.ts is missing');
  });

  it.each([
    ['{"openapi":', 'SPEC_SYNTAX'],
    ['{}', 'SPEC_VERSION'],
    [petsOf(ref('Gone')), 'SPEC_REF_DANGLING'],
  ])('exits 1 with one line for %j, and leaves the file as it was', async (content, code) => {
    const file = writeFiles({ 'api.json': content, 'api.ts': 'as it was' });
    const out = join(dirname(file), 'api.ts');
    const err = expect.stringMatching(new RegExp(`^expressive: \\[${code}] .*\n$`));
    expect(await client(file, '--out', out)).toEqual({ code: 1, out: '', err });
    expect(readFileSync(out, 'utf8')).toBe('as it was');
  });

  it('only warns of a fault that leaves the types whole', async () => {
    const file = writeFiles({ 'api.json': petsOf({ type: 'string', pattern: '(' }) });
    const { code, out, err } = await client(file);
    expect([code, out, err]).toEqual([
      0,
      expect.stringContaining('Result<string'),
      expect.stringContaining('pattern'),
    ]);
  });

  it.each([
    [['app.ts', '--out', 'api.js'], '.ts, .mts or .cts'],
    [['app.ts', '--out', './app.ts'], 'the module itself'],
    [[], 'module or file'],
  ])('exits 2 on %j', async (args, message) => {
    expect(await client(...args)).toMatchObject({ code: 2, err: expect.stringContaining(message) });
  });
});
