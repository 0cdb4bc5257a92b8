import { once } from 'node:events';
import { connect, createServer } from 'node:http2';
import { text } from 'node:stream/consumers';
import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import { SWG } from 'expressive-kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { BOUNDARY_TYPE, chunked, multipart, part, serveRoute } from '../support/input-route.js';
import { rawClient } from '../support/raw-client.js';

const MIB = 1024 * 1024;
const JSON_TYPE = 'application/json';
const UPLOAD = { body: z.object({ f: z.array(z.file()) }) };
const filePart = (size) => part('name="f"; filename="a"', Buffer.alloc(size, 'x'));

/** Sends the start of a chunked body, and never its end. */
async function begin(url, type, bytes, headers = {}) {
  const client = await rawClient(url);
  await client.head('POST /', { 'Content-Type': type, 'Transfer-Encoding': 'chunked', ...headers });
  await client.chunk(bytes);
  return client;
}

describe('a refusal comes while the body is still on its way', () => {
  it.each([
    ['fileBytes', 100, [filePart(200)], 400],
    ['files', 1, [filePart(1), filePart(20)], 400],
    ['uploadBytes', 100, [filePart(80), filePart(80)], 413],
    ['parameters', 1, [filePart(1), filePart(20)], 400],
  ])('past %s', async (limit, size, parts, status) => {
    const { url } = await serveRoute({ ...UPLOAD, limits: { [limit]: size } });
    const reply = await (await begin(url, BOUNDARY_TYPE, Buffer.concat(parts))).reply();
    expect(reply.status).toBe(status);
    expect(reply.text).toContain(limit);
  });

  it('past bodyBytes', async () => {
    const { url } = await serveRoute({ body: z.any(), limits: { bodyBytes: 10 } });
    expect((await (await begin(url, JSON_TYPE, '['.repeat(11))).reply()).status).toBe(413);
  });

  it.each([
    [{ body: z.any() }, JSON_TYPE],
    [UPLOAD, BOUNDARY_TYPE],
  ])('for a Content-Length past the limit, before any byte, case %#', async (route, type) => {
    const client = await rawClient((await serveRoute(route)).url);
    await client.head('POST /', { 'Content-Type': type, 'Content-Length': 100 * MIB });
    expect((await client.reply()).status).toBe(413);
  });

  it('for gzip that swells', async () => {
    const { url } = await serveRoute({ body: z.any() });
    const start = gzipSync(Buffer.alloc(20 * MIB)).subarray(0, 10_000);
    const client = await begin(url, JSON_TYPE, start, { 'Content-Encoding': 'gzip' });
    expect((await client.reply()).status).toBe(413);
  });

  it('for gzip that goes on and inflates to nothing', async () => {
    const { post } = await serveRoute({ body: z.any(), limits: { bodyBytes: 100 } });
    const emptyBlock = deflateRawSync('', { finishFlush: constants.Z_SYNC_FLUSH });
    const bytes = Buffer.concat([gzipSync('').subarray(0, 10), ...Array(1000).fill(emptyBlock)]);
    expect((await post(chunked(bytes), JSON_TYPE, { 'content-encoding': 'gzip' })).status).toBe(
      413,
    );
  });
});

describe('a caller who is refused', () => {
  const options = {
    security: { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify: () => false } },
  };
  const forbid = (_req, res) => res.status(403).json({});

  it.each([
    ['by declared security', { security: ['bearer'] }, [], 401],
    ["by the route's middleware", {}, [forbid], 403],
  ])('%s has no byte of the upload read', async (_name, route, middlewares, status) => {
    const readAtAnswer = [];
    const watch = (req, res, next) => {
      const { writeHead } = res;
      res.writeHead = (...all) => (
        readAtAnswer.push(req.readableDidRead),
        writeHead.apply(res, all)
      );
      next();
    };
    const served = await serveRoute(
      { ...UPLOAD, ...route },
      { options, middlewares, before: [watch] },
    );
    const client = await begin(served.url, BOUNDARY_TYPE, filePart(1000));
    expect((await client.reply()).status).toBe(status);
    expect([readAtAnswer, served.calls]).toEqual([[false], []]);
  });
});

describe.each(['keep-alive', 'close'])(
  'a client that sends megabytes, with Connection: %s',
  (Connection) => {
    const big = Buffer.alloc(12 * MIB, 'x');

    it.each([
      ['JSON', { body: z.any() }, JSON_TYPE, big, 413, {}],
      ['gzip', { body: z.any() }, JSON_TYPE, big, 400, { 'Content-Encoding': 'gzip' }],
      ['a wrong type', { body: z.any() }, 'text/plain', big, 415, {}],
      ['a file', UPLOAD, BOUNDARY_TYPE, multipart(filePart(20 * MIB)), 400, {}],
    ])(
      'can finish %s and then read its refusal',
      async (_name, route, type, bytes, status, more) => {
        const { url, alerts } = await serveRoute(route);
        const client = await begin(url, type, bytes, { Connection, ...more });
        await client.write('0\r\n\r\n');
        expect((await client.reply()).status).toBe(status);
        if (Connection === 'keep-alive') {
          await client.head('GET /nothing');
          expect((await client.reply()).status).toBe(404);
        }
        expect(alerts).toEqual([]);
      },
    );

    it('can finish a body of a stated length', async () => {
      const client = await rawClient((await serveRoute({ body: z.any() })).url);
      await client.head('POST /', {
        'Content-Type': JSON_TYPE,
        'Content-Length': big.length,
        Connection,
      });
      await client.write(big);
      expect((await client.reply()).status).toBe(413);
    });
  },
);

describe('a client that leaves', () => {
  it.each([
    ['mid-body', { body: z.any() }, JSON_TYPE, '12', false],
    ['mid-upload', UPLOAD, BOUNDARY_TYPE, filePart(100), false],
    ['before its body is read', { body: z.any() }, JSON_TYPE, '12', true],
  ])(
    '%s ends the request with no handler and no alert',
    async (_name, route, type, bytes, waits) => {
      const arrived = vi.fn((req, _res, next) =>
        waits ? req.once('close', () => next()) : next(),
      );
      const { url, calls, logs, alerts } = await serveRoute(route, { before: [arrived] });
      const { socket } = await begin(url, type, bytes);
      await vi.waitFor(() => expect(arrived).toHaveBeenCalled(), 30_000);
      socket.destroy();
      await vi.waitFor(() => expect(logs.debug.join()).toContain('client left'), 30_000);
      expect([calls, alerts, logs.error]).toEqual([[], [], []]);
    },
  );
});

describe('over HTTP/2, which has no chunked encoding', () => {
  it('a body with no length is read, and so is the lack of one', async () => {
    const { app, serve } = await serveRoute({ body: z.int().optional() });
    const { url, close } = await serve(createServer(app), {
      port: 0,
      hostname: '127.0.0.1',
      silent: true,
    });
    const session = connect(url);
    onTestFinished(() => (session.destroy(), close()));
    async function post(body?) {
      const headers = { ':method': 'POST', 'content-type': JSON_TYPE };
      const stream = session.request(headers, { endStream: body === undefined }).end(body);
      const [[response]] = await Promise.all([once(stream, 'response'), text(stream)]);
      return response[':status'];
    }
    expect([await post('1'), await post('"x"'), await post()]).toEqual([200, 400, 200]);
  });
});
