import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { get } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import compression from 'compression';
import { ApiResponse, NotFoundError } from 'expressive-kit';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { listen } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';

const CSV = 'id,name\n1,Zoë\n';
const response = z.file().mime('text/csv');
const bytes = () => new TextEncoder().encode(CSV);

async function download(route, ...handlers) {
  const kit = oneRoute(route, ...handlers);
  const url = `${await listen(kit.app)}/thing`;
  return { ...kit, url, fetch: (init?) => fetch(url, init) };
}

const SOURCES = {
  'a Buffer': () => Buffer.from(CSV),
  'a view into a larger buffer': () => new TextEncoder().encode(`xx${CSV}`).subarray(2),
  'an ArrayBuffer': () => bytes().buffer,
  'a Blob': () => new Blob([CSV]),
  'a Node stream': () => Readable.from([CSV.slice(0, 3), CSV.slice(3)]),
  'a web stream': () => new Blob([CSV]).stream(),
};

describe.each(Object.entries(SOURCES))('%s', (_name, source) => {
  it.each([
    ['return', () => source()],
    ['an ApiResponse', (_req, res) => res.json(new ApiResponse(source()))],
    ['res.send', (_req, res) => res.send(source())],
  ])('goes out by %s under the declared type, with no envelope', async (_way, handler) => {
    const reply = await (await download({ response }, handler)).fetch();
    expect(reply.headers.get('content-type')).toMatch(/^text\/csv/);
    expect(await reply.text()).toBe(CSV);
  });

  it('is plain bytes on a route that declares nothing', async () => {
    const reply = await (await download({}, source)).fetch();
    expect(reply.headers.get('content-type')).toBe('application/octet-stream');
    expect(await reply.text()).toBe(CSV);
  });
});

describe('the type of a download', () => {
  const png = () => new Blob(['.'], { type: 'image/png' });

  it.each([
    ['text takes the declared one', response, () => CSV, 'text/csv; charset=utf-8'],
    ['so does res.send(text)', response, (_q, res) => res.send(CSV), 'text/csv; charset=utf-8'],
    [
      'a Blob picks among those declared',
      z.file().mime(['image/gif', 'image/png']),
      png,
      'image/png',
    ],
    ['a Blob fills a wildcard', z.file().mime('image/*'), png, 'image/png'],
    ['a Blob fills the widest wildcard', z.file().mime('*/*'), png, 'image/png'],
    ['a Blob decides where none is declared', z.file(), png, 'image/png'],
    ['a Blob cannot overrule the declaration', z.file().mime('image/gif'), png, 'image/gif'],
    ['a wildcard is never sent', z.file().mime('image/*'), bytes, 'application/octet-stream'],
    ['the handler can set it', z.file(), (_q, res) => (res.type('png'), bytes()), 'image/png'],
  ])('%s', async (_name, schema, handler, type) => {
    const reply = await (await download({ response: schema }, handler)).fetch();
    expect(reply.headers.get('content-type')).toBe(type);
  });
});

describe('a File', () => {
  const file = () => new File([CSV], '報告.html');

  it('is an attachment under its name, whose extension does not choose the type', async () => {
    const { headers } = await (await download({ response }, file)).fetch();
    expect(headers.get('content-disposition')).toMatch(/^attachment;.*%E5%A0%B1%E5%91%8A\.html/);
    expect(headers.get('content-type')).toBe('text/csv');
    expect(headers.get('content-length')).toBe(`${bytes().length}`);
  });

  it.each([
    ['content-disposition', 'inline'],
    ['content-type', 'image/png'],
  ])("keeps the handler's own %s", async (name, value) => {
    const handler = () => new ApiResponse(file(), { headers: { [name]: value } });
    expect((await (await download({}, handler)).fetch()).headers.get(name)).toBe(value);
  });
});

describe('a download that fails', () => {
  it.each([
    ['a JSON value', () => ({ passwordHash: 'SECRET' }), 500],
    ['a stream of objects', () => Readable.from([{ passwordHash: 'SECRET' }]), 500],
    ['a missing file', () => createReadStream(`${import.meta.filename}.missing`), 500],
    ['a thrown error', (_q, res) => (res.attachment('a.csv'), new NotFoundError()), 404],
  ])('answers %s in the envelope', async (_name, handler, status) => {
    const reply = await (await download({ response }, handler)).fetch();
    expect([reply.status, reply.headers.get('content-disposition')]).toEqual([status, null]);
    expect(await reply.json()).toMatchObject({ status: 'error', errors: null });
  });

  it('closes a stream that came under an undeclared status', async () => {
    const live = new PassThrough();
    const kit = await download({ response }, () => ApiResponse.created(live));
    expect((await kit.fetch()).status).toBe(500);
    expect(live.destroyed).toBe(true);
  });

  it('cuts the connection once bytes are out, so that the client cannot take it for whole', async () => {
    const source = new PassThrough();
    source.write('id\n');
    const kit = await download({ response }, () => source);
    const reply = await kit.fetch();
    source.destroy(new Error('The disk is gone'));
    await expect(reply.text()).rejects.toThrow();
    expect(kit.logs.error).toEqual([expect.stringContaining('The disk is gone')]);
  });
});

describe('a stream', () => {
  it("is read at the client's pace, and closed when the client leaves", async () => {
    const chunk = Buffer.alloc(65_536);
    let read = 0;
    let outgoing;
    const source = new Readable({ read: () => source.push((read++, chunk)) });
    const { url, logs } = await download({}, (_req, res) => ((outgoing = res), source));
    const [reply] = await once(get(url), 'response');
    await vi.waitUntil(() => outgoing.socket.writableLength > 0, 30_000);
    expect(outgoing.socket.writableLength).toBeLessThan(4 * chunk.length);
    const before = read;
    reply.resume();
    await vi.waitUntil(() => read > before + 10, 30_000);
    reply.destroy();
    await vi.waitUntil(() => source.destroyed, 30_000);
    expect(logs.error).toEqual([]);
  });

  it('is not read for HEAD', async () => {
    const source = new PassThrough();
    const reply = await (await download({ response }, () => source)).fetch({ method: 'HEAD' });
    expect([reply.status, reply.headers.get('content-type')]).toEqual([200, 'text/csv']);
    expect(source.destroyed).toBe(true);
  });

  it('passes through compression whole', async () => {
    const lines = Array.from({ length: 40 }, (_, line) => `${line},`.repeat(10_000));
    const reply = await (
      await download({ response }, compression(), () => Readable.from(lines))
    ).fetch();
    expect(reply.headers.get('content-encoding')).toBe('gzip');
    expect(await reply.text()).toBe(lines.join(''));
  });
});

it("leaves Express's res.sendFile its ranges", async () => {
  const send = (_req, res) => res.sendFile(import.meta.filename, { dotfiles: 'allow' });
  const reply = await (
    await download({ response: z.file() }, send)
  ).fetch({ headers: { range: 'bytes=0-5' } });
  expect(reply.status).toBe(206);
  expect(await reply.text()).toBe(readFileSync(import.meta.filename, 'utf8').slice(0, 6));
});
