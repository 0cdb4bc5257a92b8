import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { expectValidDocument } from '../../support/openapi.js';

// What the app of fixtures/app.mjs has to do under every host.

const hash = (bytes) => createHash('sha256').update(Buffer.from(bytes)).digest('hex');
const BOOK = { id: 1, title: 'Über' };
const JSON_TYPE = { 'content-type': 'application/json' };
const PIECES = Buffer.concat(Array.from({ length: 8 }, (_, at) => Buffer.alloc(50_000, 248 + at)));

export const PATIENTLY = { timeout: 15_000 };

export function clientOf(url: string) {
  const ask = (path, init = {}) =>
    fetch(url + path, { signal: AbortSignal.timeout(20_000), ...init });
  const read = async (path, init?) => {
    const response = await ask(path, init);
    const { result, errorCode }: any = await response.json();
    return [response.status, errorCode ?? result];
  };
  const post = (path, body?, headers = {}) => read(path, { method: 'POST', body, headers });
  return { ask, read, post, seen: async () => (await read('/seen'))[1] };
}

function form(bytes: Buffer, edition = '2'): FormData {
  const body = new FormData();
  body.set('cover', new File([bytes], 'cover.png'));
  body.set('edition', edition);
  return body;
}

const STOPS: Record<string, (client: ReturnType<typeof clientOf>, project: string) => unknown> = {
  async json({ ask, read, post }) {
    expect(await read('/books/7?filter[year]=1999')).toEqual([200, { id: 7, title: 'Of 1999' }]);
    expect(await post('/books', JSON.stringify(BOOK), JSON_TYPE)).toEqual([201, BOOK]);
    expect(await post('/old', '{"n":1}', JSON_TYPE)).toEqual([200, { n: 1 }]);
    expect(await (await ask('/later')).json()).toBe('later');
    expect((await ask('/nothing', { method: 'POST' })).status).toBe(204);
    const head = await ask('/books/7', { method: 'HEAD' });
    expect([head.status, await head.text()]).toEqual([200, '']);
  },
  async bodies({ post }) {
    const text = JSON.stringify(BOOK, null, 1);
    const zipped = { ...JSON_TYPE, 'content-encoding': 'gzip' };
    expect(await post('/books', gzipSync(text), zipped)).toEqual([201, BOOK]);
    expect(await post('/signed', text, JSON_TYPE)).toEqual([200, text]);
    expect(await post('/optional')).toEqual([200, { given: false }]);
  },
  async dependencies({ post, seen }) {
    expect(await post('/titles/free')).toEqual([200, ['open', '/titles/{title}']]);
    expect(await post('/titles/taken')).toEqual([409, 'TAKEN']);
    expect((await seen()).commits).toBe(1);
  },
  async failures({ ask, read, post }) {
    expect(await read('/books/0')).toEqual([404, 'NOT_FOUND']);
    expect((await read('/books/x'))[0]).toBe(400);
    expect((await post('/books', '{}', JSON_TYPE))[0]).toBe(400);
    expect(await read('/nowhere')).toEqual([404, 'NOT_FOUND']);
    const wrong = await ask('/books', { method: 'PUT' });
    expect([wrong.status, wrong.headers.get('allow')]).toEqual([405, 'POST']);
    expect((await read('/private'))[0]).toBe(401);
    const headers = { authorization: 'Bearer ada' };
    expect(await read('/private', { headers })).toEqual([200, 'inside']);
    expect((await read('/stuck'))[0]).toBe(503);
  },
  async uploads({ post }) {
    const bytes = randomBytes(300_000);
    const arrived = { edition: 2, name: 'cover.png', hash: hash(bytes) };
    expect(await post('/covers', form(bytes))).toEqual([200, arrived]);
    expect((await post('/covers', form(bytes, 'x')))[0]).toBe(400);
    expect(await post('/covers', form(randomBytes(600_000)))).toEqual([400, 'FILE_TOO_BIG']);
    for (const type of ['image/png', 'text/plain']) {
      expect(await post('/whole', bytes, { 'content-type': type })).toEqual([200, hash(bytes)]);
    }
  },
  async disk({ post, seen }) {
    const bytes = randomBytes(300_000);
    const arrived = { edition: 2, name: 'cover.png', hash: hash(bytes), stored: hash(bytes) };
    expect(await post('/on-disk', form(bytes))).toEqual([200, arrived]);
    expect(await post('/on-disk', form(randomBytes(600_000)))).toEqual([400, 'FILE_TOO_BIG']);
    const [path] = (await seen()).files;
    await expect.poll(() => existsSync(path), PATIENTLY).toBe(false);
  },
  async downloads({ ask }) {
    expect(hash(await (await ask('/stream')).arrayBuffer())).toBe(hash(PIECES));
    const web = await ask('/web');
    expect([web.status, await web.text()]).toEqual([201, 'hello']);
    const file = await ask('/file');
    expect(file.headers.get('content-disposition')).toContain('all.bin');
    expect(hash(await file.arrayBuffer())).toBe(hash(PIECES));
    const broken = await ask('/broken')
      .then(async (response) => (await response.arrayBuffer()) && response.status)
      .catch((error) => error.name);
    // A cut connection, or the failure of an adapter or its gateway.
    expect(['TypeError', 500, 502]).toContain(broken);
  },
  async events({ ask }) {
    const response = await ask('/count');
    expect(response.headers.get('content-type')).toContain('text/event-stream');
    expect(await response.text()).toBe([1, 2, 3].map((n) => `data: {"n":${n}}\n\n`).join(''));
  },
  async middleware({ ask, read }) {
    const origin = 'https://app.example.com';
    const headers = { origin, 'access-control-request-method': 'POST' };
    const preflight = await ask('/books', { method: 'OPTIONS', headers });
    expect(Object.fromEntries(preflight.headers)).toMatchObject({
      'access-control-allow-origin': origin,
      'x-content-type-options': 'nosniff',
      'x-request-id': expect.any(String),
    });
    expect(await read('/limited')).toEqual([200, 'within']);
    expect(await read('/limited')).toEqual([429, 'TOO_MANY_REQUESTS']);
  },
  async specFirst({ ask, read }) {
    const pet = { tag: expect.stringMatching(/^[A-Z]{3}$/) };
    expect(await (await ask(`/pets/${randomUUID()}`)).json()).toEqual(pet);
    expect((await read('/pets/1'))[0]).toBe(400);
  },
  async docs({ ask }, project) {
    const document: any = await (await ask('/api-docs/openapi.json')).json();
    await expectValidDocument(document);
    expect(document.paths['/limited'].get.responses).toHaveProperty('429');
    expect(parse(await (await ask('/api-docs/openapi.yaml')).text())).toEqual(document);
    expect(await (await ask('/api-docs/')).text()).toContain('swagger-ui-bundle.js');
    for (const file of ['swagger-ui-bundle.js', 'swagger-ui.css', 'favicon-32x32.png']) {
      const served = await (await ask(`/api-docs/${file}`)).arrayBuffer();
      const installed = readFileSync(join(project, 'node_modules/swagger-ui-dist', file));
      expect(hash(served), file).toBe(hash(installed));
    }
  },
  async records({ seen }) {
    // The one that is open is the one that asks.
    await expect.poll(async () => (await seen()).open, PATIENTLY).toBe(1);
    const { warnings, errors, lines, outcomes } = await seen();
    expect(warnings).toContainEqual(expect.stringContaining('GET /plain was added without'));
    expect(errors).toEqual([
      expect.stringContaining('HandlerTimeoutError'),
      expect.stringContaining('The disk failed'),
    ]);
    expect(Math.min(lines, outcomes)).toBeGreaterThan(30);
  },
};

export async function tour(url: string, project: string): Promise<void> {
  const failures = [];
  for (const [name, visit] of Object.entries(STOPS)) {
    try {
      await visit(clientOf(url), project);
    } catch (error) {
      const line = /tour\.ts:\d+/.exec(error.stack);
      failures.push(`${name} (${line}): ${error.message} ${JSON.stringify(error.actual) ?? ''}`);
    }
  }
  if (failures.length > 0) throw new Error(failures.join('\n'));
}
