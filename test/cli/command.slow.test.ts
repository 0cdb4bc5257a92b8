import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { Server } from 'node:net';
import { dirname, join } from 'node:path';
import express from 'express';
import request from 'supertest';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { parse } from 'yaml';
import { describeModule } from '../../src/cli/describe-module.js';
import { expressive } from '../support/command.js';
import { listen } from '../support/kit.js';
import { expectValidDocument } from '../support/openapi.js';
import { ROOT } from '../support/running-program.js';
import { replying, spec, writeFiles } from '../support/spec.js';

const LISTENING = join(ROOT, 'test/cli/fixtures/listening.ts');
const NURSERY = join(ROOT, 'examples/spec-first/openapi.yaml');
const EXPRESS = `require(${JSON.stringify(join(ROOT, 'node_modules/express'))})`;

describe('expressive', () => {
  it('prints its help and its version', async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(await expressive('mock', '--help')).toMatchObject({
      code: 0,
      out: expect.stringContaining('expressive spec <module>'),
    });
    expect(await expressive('-v')).toEqual({ code: 0, out: `${version}\n`, err: '' });
  });

  it.each([
    [[], 'Name a command'],
    [['spek'], 'Did you mean "spec"?'],
    [['new'], 'takes one folder'],
    [['new', ''], 'takes one folder'],
    [['new', 'a', 'b'], 'takes one folder'],
    [['new', 'a', '--openapi', '3.0'], 'has no option --openapi'],
    [['spec'], 'takes one module'],
    [['spec', 'a', '--openapi', '2.0'], '--openapi takes 3.0, 3.1 or 3.2'],
    [['mock', 'a', 'b'], 'takes one file'],
    [['spec', 'a', '--port', '1'], 'has no option --port'],
    [['spec', 'a', '--output', 'b'], '--output'],
    [['spec', 'a', '--out', 'b.txt'], '.json, .yaml or .yml'],
    [['mock', 'a', '--port', '70000'], '0 to 65535'],
  ])('exits 2 on %j', async (args, message) => {
    expect(await expressive(...args)).toEqual({
      code: 2,
      out: '',
      err: expect.stringContaining(message),
    });
  });
});

describe('expressive spec', () => {
  it('prints only the document of a module that logs, never ends, and wants a taken port', async () => {
    vi.stubEnv('TAKEN_PORT', new URL(await listen(express())).port);
    const { code, out, err } = await expressive('spec', LISTENING);
    expect(code, err).toBe(0);
    await expectValidDocument(JSON.parse(out));
    expect(Object.keys(JSON.parse(out).paths)).toEqual(['/pets']);
  });

  it('writes the version that is asked for', async () => {
    const module = writeFiles({ 'app.cjs': `module.exports = ${EXPRESS}();` });
    const { out } = await expressive('spec', module, '--openapi', '3.0');
    await expectValidDocument(JSON.parse(out), '3.0');
  });

  it('writes a file, and tells when it is out of date', async () => {
    const module = writeFiles({ 'app.cjs': `module.exports = ${EXPRESS}();` });
    const out = join(dirname(module), 'api/openapi.YML');
    const check = () => expressive('spec', module, '--check', '--out', out);

    expect(await check()).toMatchObject({ code: 1, err: expect.stringContaining('is missing') });
    expect((await expressive('spec', module, '--out', out)).code).toBe(0);
    const written = readFileSync(out, 'utf8');
    await expectValidDocument(parse(written));
    writeFileSync(out, written.replaceAll('\n', '\r\n'));
    expect((await check()).code).toBe(0);
    writeFileSync(out, written.replace('title: API', 'title: Old'));
    expect(await check()).toMatchObject({
      code: 1,
      err: expect.stringContaining('out of date. Run: expressive spec'),
    });
    expect(readFileSync(out, 'utf8')).toContain('title: Old');
  });

  it.each([
    ['throw new Error("No database")', 'No database'],
    ['process.exit(3)', 'ended with code 3'],
  ])('exits 1 with one line for a module that does %s', async (source, message) => {
    const { code, err } = await expressive('spec', writeFiles({ 'app.cjs': source }), '--check');
    expect([code, err.trimEnd().split('\n')]).toEqual([1, [expect.stringContaining(message)]]);
  });

  it('exits 1 for a missing module', async () => {
    expect(await expressive('spec', 'gone.js')).toMatchObject({
      code: 1,
      err: 'expressive: gone.js: there is no such file.\n',
    });
  });

  it.each([
    ['app.cjs', `exports.app = ${EXPRESS}();`],
    [
      'app.cjs',
      `exports.default = ${EXPRESS}(); exports.default.listen(1, function () { this.close(); });`,
    ],
    ['app.ts', `const app: unknown = ${EXPRESS}(); export default Promise.resolve(app);`],
    ['app.cjs', `module.exports = () => ${EXPRESS}();`],
    ['app.ts', `export async function createApp(): Promise<unknown> { return ${EXPRESS}(); }`],
    ['app.ts', `export default () => { throw new Error(); }; export const app = ${EXPRESS}();`],
  ])('finds the app of %s: %s', async (name, source) => {
    const { listen: before } = Server.prototype;
    const { document, problem } = await describeModule(writeFiles({ [name]: source }));
    expect([problem, document?.openapi, Server.prototype.listen]).toEqual([
      undefined,
      '3.1.0',
      before,
    ]);
  });

  it.each([
    ['exports.router = () => {}', 'exports no Express app'],
    [`module.exports = ${EXPRESS}.Router();`, 'exports no Express app'],
    ['module.exports = () => ({})', 'exports no Express app'],
    ['exports.createApp = async () => { throw new Error("No database"); }', 'No database'],
    ['throw "text"', 'text'],
  ])('has no document for %s', async (source, message) => {
    expect((await describeModule(writeFiles({ 'app.cjs': source }))).problem).toContain(message);
  });
});

describe('expressive mock', () => {
  it('serves a validating mock with Swagger UI until it is told to stop', async () => {
    const { CI, NODE_ENV, ...env } = process.env;
    const args = ['--import', 'tsx', 'src/cli/main.ts', 'mock', NURSERY, '--port', '0'];
    const child = spawn(process.execPath, args, { cwd: ROOT, env: { ...env, HOST: '127.0.0.1' } });
    onTestFinished(() => void child.kill('SIGKILL'));
    const [line] = await once(child.stdout, 'data');
    const api = request(/at (http\S+)/.exec(line)[1]);

    await api
      .get('/plants/1')
      .expect(200, { id: 0, name: 'Lavender', light: 'sun' })
      .expect('Access-Control-Allow-Origin', '*');
    await api.get('/plants/0').expect(400);
    await api.get('/api-docs').expect(/<title>Plant nursery/);
    child.kill('SIGTERM');
    expect((await once(child, 'close'))[0]).toBe(0);
  });

  it('reloads a file and its parts with --watch, and outlives a broken save', async () => {
    const part = (example) => JSON.stringify({ example });
    const file = writeFiles({
      'api.json': spec({ '/': { get: replying({ $ref: 'part.json' }) } }),
      'part.json': part(1),
    });
    const args = ['--import', 'tsx', 'src/cli/main.ts', 'mock', file, '--port', '0', '--watch'];
    const child = spawn(process.execPath, args, {
      cwd: ROOT,
      env: { ...process.env, HOST: '127.0.0.1' },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    let errors = '';
    child.stderr.on('data', (text) => (errors += text));
    const [line] = await once(child.stdout, 'data');
    const api = request(/at (http\S+)/.exec(line)[1]);
    const patiently = { timeout: 20_000, interval: 300 };

    await api.get('/').expect('1');
    await vi.waitFor(() => {
      writeFileSync(join(dirname(file), 'part.json'), part(2));
      return api.get('/').expect('2');
    }, patiently);
    writeFileSync(file, '{');
    await vi.waitFor(() => expect(errors).toMatch(/SPEC_SYNTAX.*goes on as it was/), patiently);
    await api.get('/').expect('2');
    await api.get('/gone').expect(404);
    await vi.waitFor(() => expect(errors).toContain('/gone 404'), patiently);
  });

  it('exits 1 with one line for a bad file or a taken port', async () => {
    const { port } = new URL(await listen(express()));
    vi.stubEnv('HOST', '127.0.0.1');
    const swagger = await expressive('mock', writeFiles({ 'old.yaml': 'swagger: "1.2"' }));
    expect(swagger).toEqual({
      code: 1,
      out: '',
      err: expect.stringMatching(/^expressive: \[SPEC_VERSION\] .*old\.yaml: .*\n$/),
    });
    expect(await expressive('mock', NURSERY, '--port', port)).toMatchObject({ code: 1, out: '' });
  });
});
