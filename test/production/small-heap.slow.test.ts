import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { eventually, head, rawClient } from '../support/wire.js';
import { startServer } from './own-process.js';

const MB = 1024 * 1024;
const BOUNDARY = 'a-boundary-as-long-as-a-browser-makes-it';
const PART = `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n`;
const MULTIPART = `multipart/form-data; boundary=${BOUNDARY}`;

let server;

beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.kill());

// It has survived, holds no request but this one, and has run no handler for a refused one.
afterEach(() => server.reaches({ open: 1, handled: 0, polluted: [] }));

async function post(path, body, headers = {}) {
  const response = await fetch(server.url + path, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', ...headers },
    body,
  });
  const text = await response.text();
  return { ...JSON.parse(text), status: response.status, size: text.length };
}

/** Gzip members may follow each other, so 200 MB need not be compressed to get there. */
function bomb(start) {
  return Buffer.concat([gzipSync(start), ...Array(200).fill(gzipSync(Buffer.alloc(MB, ' ')))]);
}

describe('with a 128 MB heap, the server', () => {
  it('refuses gzip that swells to 200 MB, ten at once', async () => {
    const body = bomb('[');
    expect(body.length).toBeLessThan(MB);
    const send = () => post('/any', body, { 'Content-Encoding': 'gzip' });
    for (const answer of await Promise.all(Array.from({ length: 10 }, send))) {
      expect(answer).toMatchObject({ status: 413, message: expect.stringContaining('bodyBytes') });
    }
  });

  it('refuses such gzip as an upload', async () => {
    const headers = { 'Content-Type': MULTIPART, 'Content-Encoding': 'gzip' };
    expect((await post('/upload', bomb(PART), headers)).errorCode).toBe('FILE_TOO_BIG');
  });

  it.each([
    ['arrays', '['.repeat(20_000) + ']'.repeat(20_000)],
    ['objects', `${'{"a":'.repeat(20_000)}1${'}'.repeat(20_000)}`],
  ])('refuses %s nested 20,000 deep', async (_, body) => {
    const answer = await post('/any', body);
    expect(answer).toMatchObject({ status: 400, message: expect.stringContaining('depth') });
  });

  it.each([
    ['100,000 invalid items', '/numbers', Array(100_000).fill('x')],
    ['a megabyte of {} against 40 required fields', '/records', Array(349_000).fill({})],
    ['the same behind a preprocess', '/prepared', Array(349_000).fill({})],
    ['a megabyte that a refinement of Zod 3 refuses', '/refined', Array(349_000).fill('')],
  ])('gives %s a small answer', async (_, path, items) => {
    const { status, errors, size } = await post(path, JSON.stringify(items));
    expect([status, errors.length]).toEqual([400, 100]);
    expect(size).toBeLessThan(20_000);
  });

  it('refuses __proto__', async () => {
    expect((await post('/any', '{"a":{"__proto__":{"admin":true}}}')).status).toBe(400);
  });

  it.each([
    ['body', '/any', 'application/json', '['],
    ['upload', '/upload', MULTIPART, PART],
  ])(
    'lets go of 300 clients that leave in the middle of their %s',
    async (_, path, type, start) => {
      const before = server.output();
      const request = head(`POST ${path}`, { 'Content-Type': type, 'Content-Length': 1_000_000 });
      const half = Buffer.from(request + start.padEnd(500_000));
      for (let round = 0; round < 3; round++) {
        const clients = await Promise.all(Array.from({ length: 100 }, () => rawClient(server.url)));
        await Promise.all(
          clients.map(({ socket }) => new Promise((sent) => socket.write(half, sent))),
        );
        await server.reaches({ open: 101 });
        clients.forEach(({ socket }, at) => (at % 2 ? socket.destroy() : socket.resetAndDestroy()));
        await server.reaches({ open: 1 });
      }
      // They sent 150 MB.
      await eventually(async () => expect(await server.bufferedBytes()).toBeLessThan(20 * MB));
      expect(server.output()).toBe(before);
    },
  );

  it('frees at once what clients sent before they left', async () => {
    const request = head('POST /upload', { 'Content-Type': MULTIPART, 'Content-Length': 10 * MB });
    const most = Buffer.from(request + PART.padEnd(9 * MB));
    for (let round = 0; round < 5; round++) {
      const { socket, closed } = await rawClient(server.url);
      socket.end(most);
      await closed;
    }
    await server.reaches({ open: 1 });
    // The second look comes after the sweep that the first began.
    await server.bufferedBytes();
    expect(await server.bufferedBytes()).toBeLessThan(20 * MB);
  });

  it('frees the files of a refused upload, while its client goes on sending', async () => {
    // Node 24 counts a prototype of its own among them.
    const countFiles = async () => (await (await fetch(`${server.url}/files`)).json()).result;
    const before = await countFiles();
    expect(before).toBeLessThanOrEqual(1);
    const { socket, text } = await rawClient(server.url);
    const request = head('POST /upload', { 'Content-Type': MULTIPART, 'Content-Length': MB });
    socket.write(request + `${PART}whole\r\n`.repeat(12));
    await eventually(() => expect(text()).toContain('limit of 10 files'));
    expect(await countFiles()).toBe(before);
  });

  it('makes events no faster than a slow client reads them', async () => {
    const { socket } = await rawClient(server.url);
    socket.pause().write(head('GET /events'));
    await server.reaches({ streams: 1 });
    let made;
    await eventually(async () => {
      const before = made;
      made = (await server.state()).events;
      expect(made).toBe(before);
    });
    // Of 40,000. These fit in the buffers of the kernel.
    expect(made).toBeLessThan(4000);
    socket.removeAllListeners('data');
    await eventually(async () => {
      while (socket.read() !== null);
      expect((await server.state()).events).toBeGreaterThan(made);
    });
    socket.destroy();
    await server.reaches({ streams: 0 });
  });

  it('answers 503 for a handler that hangs, and outlives its late answer', async () => {
    const response = await fetch(`${server.url}/late`);
    expect(response.status).toBe(503);
    expect(await response.json()).toMatchObject({ errorCode: 'HANDLER_TIMEOUT' });
    await server.reaches({ late: 1 });
  });

  it('logs an error after the headers, and breaks the response', async () => {
    const response = await fetch(`${server.url}/half`);
    expect(response.status).toBe(200);
    await expect(response.text()).rejects.toThrow();
    await server.logged('Too late to say');
  });
});
