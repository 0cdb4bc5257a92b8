import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { expectNoChangeInAnyForm } from '../diff/changes.js';
import { expressive } from '../support/command.js';
import { ROOT, runProgram } from '../support/running-program.js';
import { object, replying, spec, writeFiles } from '../support/spec.js';

const giving = (schema) => spec({ '/pets': { get: replying(schema) } });
const fileOf = (content, name = 'openapi.json') => writeFiles({ [name]: content });
const named = (more = {}) => giving(object({ name: { type: 'string', ...more } }));

describe('expressive diff', () => {
  it('exits 1 on a break, and 0 on anything less', async () => {
    const [full, empty] = [fileOf(named({ pattern: '^a' })), fileOf(giving(object({})))];
    expect(await expressive('diff', full, empty)).toEqual({
      code: 1,
      out: expect.stringContaining('GET /pets: The field "name" of the 200 response was removed.'),
      err: '',
    });
    expect(await expressive('diff', full, full)).toEqual({
      code: 0,
      out: 'No changes.\n',
      err: '',
    });
    expect(await expressive('diff', empty, full, '--format', 'markdown')).toMatchObject({
      code: 0,
      out: expect.stringContaining('### Safe'),
    });
    const { code, out } = await expressive(
      'diff',
      full,
      fileOf(named({ pattern: '^b' })),
      '--format=json',
    );
    expect([code, JSON.parse(out).changes[0].level]).toEqual([0, 'unknown']);
  });

  it('reads Swagger 2.0 in YAML, and warns on standard error', async () => {
    const old = fileOf(
      `swagger: '2.0'
info: { title: Pets, version: '1' }
produces: [application/json]
paths: { /pets: { get: { responses: { 200: { description: OK, schema: { type: string } } } } } }`,
      'swagger.yaml',
    );
    const stray = fileOf({ ...giving({ type: 'string' }), tagz: [] });
    expect(await expressive('diff', old, stray)).toEqual({
      code: 0,
      out: 'No changes.\n',
      err: expect.stringContaining('tagz'),
    });
  });

  it('reads a module, and keeps what it prints out of the report', async () => {
    vi.stubEnv('TAKEN_PORT', '0');
    const module = join(ROOT, 'test/cli/fixtures/listening.ts');
    const { code, out, err } = await expressive(
      'diff',
      module,
      fileOf(spec({})),
      '--format',
      'json',
    );
    expect([code, JSON.parse(out).changes], err).toMatchObject([1, [{ operation: 'GET /pets' }]]);
  });

  it.each([
    ['missing.json', undefined, 'no such file'],
    ['openapi.json', '{ "openapi": ', 'not valid JSON'],
    ['openapi.yaml', '', 'no OpenAPI'],
    ['package.json', '{ "name": "pets" }', 'no OpenAPI'],
    ['app.cjs', 'throw new Error("No database")', 'No database'],
  ])('exits 2 if it cannot read %s: %s', async (name, content, reason) => {
    const bad = content === undefined ? name : fileOf(content, name);
    const sides = [fileOf(named()), bad];
    const result = await expressive('diff', ...(content ? sides : sides.reverse()));
    expect(result).toEqual({ code: 2, out: '', err: expect.stringContaining(reason) });
    expect(result.err).toContain(name);
  });

  it.each([
    [['a'], 'takes two modules or files'],
    [['a', 'b', '--format', 'html'], 'text, markdown or json'],
  ])('exits 2 on %j', async (args, reason) => {
    expect(await expressive('diff', ...args)).toEqual({
      code: 2,
      out: '',
      err: expect.stringContaining(reason),
    });
  });
});

describe('an example has no change against itself, or its 3.0 and 3.2 forms', () => {
  it.each(['quick-start', 'oapi-only', 'spec-first'])('%s', async (name) => {
    const program = await runProgram(`examples/${name}/main.ts`);
    expect(await program.firstAnswer('/api-docs'), program.output()).toBe(200);
    await expectNoChangeInAnyForm(
      await (await fetch(`${program.url}/api-docs/openapi.json`)).json(),
    );
  });

  it('events', async () => {
    const { out } = await expressive('spec', join(ROOT, 'examples/events/contract.ts'));
    await expectNoChangeInAnyForm(JSON.parse(out));
  });
});
