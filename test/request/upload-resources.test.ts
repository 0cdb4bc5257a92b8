import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import express from 'express';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { BOUNDARY_TYPE, fileOf, formData, multipart, part } from '../support/input-route.js';
import { createKit, listen } from '../support/kit.js';
import { rawClient } from '../support/raw-client.js';
import { createGate, start } from '../support/wire.js';

const KIB = 1024;
const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });
const form = (size) => multipart(part('name="f"; filename="a"', Buffer.alloc(size, 'x')));

/** Serves one route, and notes the requests that reach it and those that reach its handler. */
async function serveUploads(limits, route, handler: any = () => 'done') {
  const kit = createKit({ limits });
  const [arrived, handled] = [[], []];
  kit.addRoute(
    { method: 'post', path: '/', body: z.object({ f: z.file() }), ...route },
    (req, _res, next) => (arrived.push(req), next()),
    (req, res) => (handled.push(req), handler(req, res)),
  );
  const url = await listen(kit.build());
  const post = (body, headers: any = { 'Content-Type': BOUNDARY_TYPE }) =>
    fetch(url, { method: 'POST', body, headers });
  /** Announces all of a body, and sends its first bytes. */
  async function begin(body, sent, type = BOUNDARY_TYPE) {
    const client = await rawClient(url);
    await client.head('POST /', { 'Content-Type': type, 'Content-Length': body.length });
    await client.write(body.subarray(0, sent));
    return { ...client, finish: () => client.write(body.subarray(sent)).then(client.reply) };
  }
  return { ...kit, url, arrived, handled, post, begin };
}

describe('the upload budget', () => {
  function gated() {
    const gates = [];
    return { gates, handler: () => new Promise((open) => gates.push(() => open('done'))) };
  }

  it('leaves further uploads unread, and takes them in their order', async () => {
    const { gates, handler } = gated();
    const { post, arrived, handled } = await serveUploads({ uploadMemoryBytes: 2500 }, {}, handler);
    const replies = [];
    for (const size of [1000, 1001, 5000, 10]) {
      replies.push(post(form(size)));
      await until(() => expect(arrived).toHaveLength(replies.length));
    }
    const sizes = () => handled.map(({ body }) => body.f.size);
    await until(() => expect(sizes()).toEqual([1000, 1001]));
    gates[0]();
    await replies[0];
    expect(arrived.map((req) => req.readableDidRead)).toEqual([true, true, false, false]);
    gates[1]();
    // It is larger than the budget, and runs alone.
    await until(() => expect(sizes()).toEqual([1000, 1001, 5000]));
    expect(arrived[3].readableDidRead).toBe(false);
    gates[2]();
    await until(() => gates[3]());
    expect((await Promise.all(replies)).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  });

  it('counts no wait toward a deadline', async () => {
    const kit = createKit({ limits: { uploadMemoryBytes: 1, handlerMs: 100, bodyIdleMs: 100 } });
    const [route, began] = [{ method: 'post', body: z.file() }, createGate()];
    const limits = { handlerMs: false };
    kit.addRoute({ ...route, path: '/first', limits }, () => (began.open(), delay(350, 'done')));
    kit.addRoute({ ...route, path: '/second' }, ({ body }) => body.size);
    const url = await listen(kit.build());
    const first = fetch(`${url}/first`, { method: 'POST', body: fileOf(1) });
    await began;
    const client = await rawClient(url);
    const head = 'POST /second HTTP/1.1\r\nHost: a\r\nContent-Type: a/b\r\nContent-Length: 1';
    await client.write(`${head}\r\n\r\nx`);
    expect([(await client.reply()).status, (await first).status]).toEqual([200, 200]);
  });

  it('takes a rush of uploads a few at a time, and answers them all', async () => {
    const { post, handled } = await serveUploads({ uploadMemoryBytes: 40 * KIB * KIB }, {});
    const body = form(9 * KIB * KIB);
    const replies = await Promise.all(Array.from({ length: 8 }, () => post(body)));
    expect(replies.map(({ status }) => status)).toEqual(Array(8).fill(200));
    expect([handled.length, globalThis.gc]).toEqual([8, undefined]);
  });

  it('counts a compressed upload by what it inflates to', async () => {
    const { gates, handler } = gated();
    const limits = { uploadMemoryBytes: 100 * KIB };
    const { post, arrived, handled } = await serveUploads(limits, { body: z.file() }, handler);
    const headers = { 'Content-Type': 'image/png', 'Content-Encoding': 'gzip' };
    const replies = [post(gzipSync(Buffer.alloc(60 * KIB)), headers)];
    await until(() => expect(handled).toHaveLength(1));
    for (const size of [30 * KIB, 30 * KIB]) {
      replies.push(post(Buffer.alloc(size), { 'Content-Type': 'image/png' }));
      await until(() => expect(arrived).toHaveLength(replies.length));
    }
    expect(arrived.map((req) => req.readableDidRead)).toEqual([true, true, false]);
    for (const at of [0, 1, 2]) await until(() => gates[at]());
    await Promise.all(replies);
  });

  it('is given back by an upload that is refused, or whose client leaves', async () => {
    const served = await serveUploads({ uploadMemoryBytes: 100, fileBytes: 500 }, {});
    expect((await served.post(form(501))).status).toBe(400);
    const [reading, waiting] = [await served.begin(form(400), 9), await served.begin(form(400), 9)];
    await until(() => expect(served.arrived).toHaveLength(3));
    for (const { socket } of [waiting, reading]) socket.destroy();
    expect((await served.post(form(400))).status).toBe(200);
    expect([served.handled.length, served.alerts]).toEqual([1, []]);
  });

  it('is not held by a response that has begun', async () => {
    const { post } = await serveUploads({ uploadMemoryBytes: 100 }, {}, (_req, res) => {
      res.write('and so on');
    });
    expect([(await post(form(100))).status, (await post(form(100))).status]).toEqual([200, 200]);
  });

  it('is not held by slow clients, who finish later', async () => {
    const served = await serveUploads({ uploadMemoryBytes: 1000 * KIB }, {});
    const slow = await Promise.all([1, 2].map(() => served.begin(form(700 * KIB), 100)));
    await until(() => expect(served.arrived).toHaveLength(2));
    expect((await served.post(form(700 * KIB))).status).toBe(200);
    const replies = await Promise.all(slow.map(({ finish }) => finish()));
    expect(replies.map(({ status }) => status)).toEqual([200, 200]);
  });

  it('is taken from a client that has filled it and stalls', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const served = await serveUploads({ uploadMemoryBytes: 500 * KIB }, {});
    const stalled = await served.begin(form(400 * KIB), 390 * KIB);
    await until(() => expect(served.arrived[0].socket.bytesRead).toBeGreaterThan(390 * KIB));
    const large = served.post(form(300 * KIB));
    await until(() => expect(served.arrived).toHaveLength(2));
    vi.advanceTimersByTime(1000);
    // A small one need not queue behind the large one.
    expect((await served.post(form(10))).status).toBe(200);
    vi.advanceTimersByTime(3000);
    const { status, text } = await stalled.reply();
    expect([status, text]).toEqual([408, expect.stringContaining('uploadMemoryBytes')]);
    expect((await large).status).toBe(200);
  });

  it('belongs to the bootstrap', () => {
    const route = { method: 'post', path: '/', limits: { uploadMemoryBytes: 1 } };
    expect(() => createKit().addRoute(route, () => {})).toThrow(/set in bootstrap/);
    expect(() => createKit({ limits: { uploadMemoryBytes: 0 } })).toThrow(/1 or more/);
  });
});

describe('bodyIdleMs', () => {
  it.each([
    ['JSON', { body: z.any() }, Buffer.from('[1, 2, 3]'), 'application/json'],
    ['an upload', {}, form(100), BOUNDARY_TYPE],
  ])('answers 408 when %s stops, and closes', async (_name, route, body, type) => {
    const { begin, handled, alerts } = await serveUploads({ bodyIdleMs: 30 }, route);
    const client = await begin(body, 5, type);
    const ended = once(client.socket, 'end');
    const { status, text } = await client.reply();
    expect([status, JSON.parse(text).errorCode]).toEqual([408, 'REQUEST_TIMEOUT']);
    expect(text).toContain('bodyIdleMs limit of 30 ms');
    await ended;
    expect([handled, alerts]).toEqual([[], []]);
  });

  it("leaves a body that trickles to Node's own timeouts, which a server's options lower", async () => {
    const kit = createKit();
    kit.addRoute({ method: 'post', path: '/', body: z.any() }, () => 'done');
    const options = { requestTimeout: 50, headersTimeout: 50, connectionsCheckingInterval: 10 };
    const client = await rawClient((await start(kit, createServer(options, kit.build()))).url);
    await client.head('POST /', { 'Content-Type': 'application/json', 'Content-Length': 9 });
    expect((await once(client.socket, 'data'))[0]).toMatch(/^HTTP\/1.1 408/);
  });

  it('can be switched off on a route', async () => {
    const { begin } = await serveUploads({ bodyIdleMs: 1 }, { limits: { bodyIdleMs: false } });
    const client = await begin(form(100), 5);
    await delay(30);
    expect((await client.finish()).status).toBe(200);
  });

  it('does not blame a client for the time that the process was busy', async () => {
    const { begin, arrived } = await serveUploads({ bodyIdleMs: 300 }, {});
    const client = await begin(form(100), 5);
    await until(() => expect(arrived).toHaveLength(1));
    await new Promise(setImmediate);
    const reply = client.finish();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 350);
    expect((await reply).status).toBe(200);
  });
});

describe("uploads: 'disk'", () => {
  const DISK = { uploads: 'disk' };
  let folder;
  const left = () => fs.readdirSync(folder);
  const emptied = () => until(() => expect(left()).toEqual([]));

  beforeEach(() => {
    folder = fs.mkdtempSync(join(tmpdir(), 'uploads-'));
    vi.stubEnv('TMPDIR', folder);
    return () => (vi.unstubAllEnvs(), fs.rmSync(folder, { recursive: true, force: true }));
  });

  it('gives Files with a path, and removes those that were not renamed', async () => {
    const body = z.object({ f: z.array(z.file().mime('image/png')), n: z.int() });
    const limits = { uploadMemoryBytes: 1 };
    const { post } = await serveUploads(limits, { ...DISK, body }, async ({ body: { f, n } }) => {
      const seen = await Promise.all(
        f.map(async (one) => [one instanceof File, one.name, one.size, (await one.text()).length]),
      );
      const mode = fs.statSync(f[0].path).mode & 0o777;
      fs.renameSync(f[0].path, join(folder, 'kept'));
      return { seen, n, mode, shown: JSON.stringify(f[1]).includes(folder) };
    });
    const files = [3000 * KIB, 0].map((size) => ['f', fileOf(size, `../${size}`, 'image/png')]);
    const reply: any = await (await post(formData([...files, ['n', '1']]), {})).json();
    expect(reply.result).toEqual({
      seen: [3000 * KIB, 0].map((size) => [true, `${size}`, size, size]),
      n: 1,
      mode: 0o600,
      shown: false,
    });
    await until(() => expect(left()).toEqual(['kept']));
  });

  it.each([[[]], [[express.raw({ type: '*/*' })]]])(
    'takes a body that is one file, and keeps it while it is sent back, case %#',
    async (before) => {
      const route = { ...DISK, body: z.file() };
      const echo = ({ body }) => (fs.accessSync(body.path), body);
      const kit = createKit();
      kit.addRoute({ method: 'post', path: '/', ...route }, echo);
      const url = await listen(express().use([...before, kit.build()]));
      const reply = await fetch(url, { method: 'POST', body: fileOf(90 * KIB) });
      expect(await reply.text()).toHaveLength(90 * KIB);
      await emptied();
    },
  );

  it.each([
    ['a limit', { limits: { fileBytes: 200 * KIB } }, undefined, 400],
    ['the schema', { body: z.object({ f: z.file(), n: z.int() }) }, undefined, 400],
    ['a throw', {}, () => Promise.reject(new Error('no')), 500],
    ['the deadline', { limits: { handlerMs: 50 } }, () => new Promise(() => {}), 503],
  ])('leaves nothing after %s', async (_name, route, handler, status) => {
    const { post } = await serveUploads({}, { ...DISK, ...route }, handler);
    const listeners = process.listenerCount('exit');
    expect((await post(form(300 * KIB))).status).toBe(status);
    await until(() => expect([left(), process.listenerCount('exit')]).toEqual([[], listeners]));
  });

  it('leaves nothing when the client leaves, or the process exits', async () => {
    const { begin } = await serveUploads({}, DISK);
    const listeners = process.listeners('exit');
    const { socket } = await begin(form(1000), 500);
    await until(() => expect(left()).toHaveLength(1));
    socket.destroy();
    await emptied();
    await begin(form(1000), 500);
    await until(() => expect(left()).toHaveLength(1));
    process.listeners('exit').find((listener) => !listeners.includes(listener))(0);
    expect(left()).toEqual([]);
  });

  it('keeps a file for a handler whose client has left, until that is done', async () => {
    const read = createGate();
    const { begin, handled } = await serveUploads({}, DISK, async ({ body, signal }) => {
      await once(signal, 'abort').then(() => delay(60));
      read.open(await body.f.text().catch(String));
    });
    const { socket } = await begin(form(3), Infinity);
    await until(() => expect(handled).toHaveLength(1));
    socket.destroy();
    expect(await read).toBe('xxx');
    await emptied();
  });

  it('is a 500 that shows no path when the folder is missing', async () => {
    const { post, alerts } = await serveUploads({}, DISK);
    fs.rmdirSync(folder);
    const reply = await post(form(10));
    expect([reply.status, (await reply.text()).includes(folder)]).toEqual([500, false]);
    expect(alerts).toMatchObject([{ cause: { code: 'ENOENT' } }]);
  });

  it.each([
    [{ uploads: 'tape', body: z.file() }, `'memory' or 'disk'`],
    [{ ...DISK, body: z.string() }, 'holds a file'],
    [DISK, 'holds a file'],
    [{ ...DISK, body: z.file(), rawBody: true }, 'rawBody'],
  ])('is refused at startup where it cannot work, case %#', (route, fix) => {
    const declare = () => createKit().addRoute({ method: 'post', path: '/', ...route }, () => {});
    expect(declare).toThrow(fix);
  });
});
