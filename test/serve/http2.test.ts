import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import compression from 'compression';
import express from 'express';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { createGate, eventually, http2Client } from '../support/wire.js';
import { createApi, JSON_BODY, overHttp2 } from './http2-api.js';

const { NGHTTP2_CANCEL, NGHTTP2_NO_ERROR } = http2.constants;

describe('an app under HTTP/2', () => {
  it('reads JSON with a length, without one, and compressed', async () => {
    const { send } = await overHttp2(createApi());
    const body = '{"text":"é"}';
    const answers = await Promise.all([
      send('POST', '/echo', { ...JSON_BODY, 'content-length': Buffer.byteLength(body) }, body),
      send('POST', '/echo', JSON_BODY, body),
      send('POST', '/echo', { ...JSON_BODY, 'content-encoding': 'gzip' }, gzipSync(body)),
    ]);
    for (const answer of answers) expect(answer.text).toBe(`{"status":"ok","result":${body}}`);
  });

  it('refuses in the envelope', async () => {
    const { send } = await overHttp2(createApi());
    const answers = await Promise.all([
      send('POST', '/echo', JSON_BODY, '{}'),
      send('POST', '/echo', JSON_BODY, ' '.repeat(3 * 1024 * 1024)),
      send('GET', '/echo'),
      send('GET', '/nope'),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([400, 413, 405, 404]);
    for (const answer of answers) expect(JSON.parse(answer.text).status).toBe('error');
    expect(await send('HEAD', '/nope')).toMatchObject({ status: 404, text: '' });
  });

  it('takes an upload, and streams a download', async () => {
    const kit = createKit();
    const body = z.object({ file: z.file() });
    kit.addRoute({ method: 'post', path: '/', body }, (req) => req.body.file.stream());
    const form = new FormData();
    form.set('file', new File(['x'.repeat(500_000)], 'a.txt'));
    const encoded = new Response(form);
    const headers = { 'content-type': encoded.headers.get('content-type') };
    const { send } = await overHttp2(kit);
    expect((await send('POST', '/', headers, await encoded.text())).text).toHaveLength(500_000);
  });

  it("keeps Express's request, its parsers and its sub-apps working", async () => {
    const kit = createKit();
    const inner = express().post('/:id', express.json(), (req, res) => {
      const { hostname, protocol, ip, query, params, body, httpVersion } = req;
      const pseudo = Object.keys(req.headers).filter((name) => name.startsWith(':'));
      res
        .cookie('a', '1')
        .json({ hostname, protocol, ip, query, params, body, httpVersion, pseudo });
    });
    const chain = kit.expressiveServer().withHelmet().withRequestId().withMorgan();
    const { send } = await overHttp2(kit, chain.withRoutes('/inner', inner).build());
    const answer = await send('POST', '/inner/7?q=1', JSON_BODY, '[1]');
    expect(JSON.parse(answer.text)).toEqual({
      hostname: '127.0.0.1',
      protocol: 'http',
      ip: '127.0.0.1',
      query: { q: '1' },
      params: { id: '7' },
      body: [1],
      httpVersion: '2.0',
      pseudo: [],
    });
    expect(answer.headers['set-cookie']).toEqual(['a=1; Path=/']);
    await eventually(() => expect(kit.logs.info.at(-1)).toContain('POST /inner/7?q=1 200'));
  });

  it('works behind compression, and for a piped response', async () => {
    const kit = createKit();
    kit.addRoute({ method: 'get', path: '/' }, compression(), (_req, res) => {
      Readable.from(Array(200).fill('x'.repeat(1000))).pipe(res.type('text'));
    });
    const { session } = await overHttp2(kit);
    const chunks = await session.request({ 'accept-encoding': 'gzip' }).toArray();
    expect(gunzipSync(Buffer.concat(chunks))).toHaveLength(200_000);
  });

  it('needs no serve(), and changes no shared prototype', async () => {
    const classes = [http.IncomingMessage, http.ServerResponse, http2.Http2ServerRequest];
    const shared = [
      ...classes.map(({ prototype }) => prototype),
      express.request,
      express.response,
    ];
    const snapshot = () => shared.map((prototype) => Reflect.ownKeys(prototype));
    const before = snapshot();
    const server = http2.createServer(createApi().build()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { send, session } = http2Client(`http://127.0.0.1:${(server.address() as any).port}`);
    expect((await send('POST', '/echo', JSON_BODY, '{"text":""}')).status).toBe(200);
    expect(snapshot()).toEqual(before);
    session.close();
    await new Promise((closed) => server.close(closed));
  });

  it('may be mounted in a plain app, given serve()', async () => {
    const kit = createApi();
    const { send } = await overHttp2(kit, express().use('/v1', kit.build()));
    expect((await send('POST', '/v1/echo', JSON_BODY, '{"text":""}')).status).toBe(200);
  });

  it('aborts req.signal when the client cancels', async () => {
    const kit = createApi();
    const { stream } = (await overHttp2(kit)).open('GET', '/wait');
    const signal = await kit.arrived;
    stream.close(NGHTTP2_CANCEL);
    await eventually(() => expect(signal.aborted).toBe(true));
    kit.gate.open();
  });

  it('does not take a cancelled body for a whole one', async () => {
    const kit = createKit();
    const reading = createGate();
    kit.addRoute({ method: 'post', path: '/', body: false }, (req, _res) => {
      reading.open({ body: text(req).catch((error) => error) });
    });
    const { open, session } = await overHttp2(kit);
    open('POST', '/').stream.write('half');
    const { body } = await reading;
    session.destroy();
    expect(await body).toBeInstanceOf(Error);
  });

  it('breaks the stream on an error after the headers', async () => {
    const kit = createKit();
    kit.addRoute({ method: 'get', path: '/' }, (_req, res) => {
      res.write('half');
      throw new Error('lost');
    });
    const { send } = await overHttp2(kit);
    expect((await send('GET', '/')).code).not.toBe(NGHTTP2_NO_ERROR);
  });

  it('answers 503 at handlerMs', async () => {
    const { send } = await overHttp2(createApi({ limits: { handlerMs: 20 } }));
    expect(JSON.parse((await send('GET', '/wait')).text).errorCode).toBe('HANDLER_TIMEOUT');
  });

  it('gives up on a body that has not arrived at requestTimeout, but not on a handler', async () => {
    const kit = createKit();
    const gate = createGate();
    kit.addRoute({ method: 'post', path: '/', body: z.int() }, (req) => gate.then(() => req.body));
    const { server, open, send } = await overHttp2(kit);
    server.requestTimeout = 1000;
    const whole = send('POST', '/', JSON_BODY, '1');
    expect((await open('POST', '/', JSON_BODY).done).code).not.toBe(NGHTTP2_NO_ERROR);
    gate.open();
    expect((await whole).status).toBe(200);
  });
});
