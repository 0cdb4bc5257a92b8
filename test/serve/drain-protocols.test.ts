import { once } from 'node:events';
import http2 from 'node:http2';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { connect as connectTls } from 'node:tls';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createCertificate } from '../support/certificate.js';
import { createKit } from '../support/kit.js';
import { eventually, http2Client, start } from '../support/wire.js';
import { createApi, JSON_BODY, overHttp2, PATIENT } from './http2-api.js';

const TLS = createCertificate();
const { NGHTTP2_NO_ERROR } = http2.constants;

describe('shutting down', () => {
  const secure = (app) => http2.createSecureServer({ ...TLS, allowHTTP1: true }, app);

  it.each([
    ['http', http2.createServer],
    ['https', secure],
  ])('HTTP/2 over %s finishes requests, and ends streams and sessions', async (scheme, create) => {
    const kit = createApi();
    kit.addRoute({ method: 'get', path: '/declared', events: z.int() }, async function* (req) {
      yield 1;
      await once(req.signal, 'abort');
    });
    kit.addRoute({ method: 'get', path: '/by-hand' }, (_req, res) => {
      res.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: 1\n\n');
    });
    const { url, close } = await start(kit, create(kit.build()), PATIENT);
    expect(url).toMatch(new RegExp(`^${scheme}://`));
    const [busy, idle] = [1, 2].map(() => http2Client(url, { ca: TLS.cert }));
    expect((await idle.send('POST', '/echo', JSON_BODY, '{"text":""}')).status).toBe(200);
    const streams = [busy.open('GET', '/declared'), busy.open('GET', '/by-hand')];
    const pending = busy.send('GET', '/wait');
    await kit.arrived;
    await eventually(() => expect(streams.every(({ got }) => got.text)).toBe(true));

    const closing = close();
    await once(idle.session, 'close');
    for (const { done } of streams) {
      expect(await done).toMatchObject({ text: 'data: 1\n\n', code: NGHTTP2_NO_ERROR });
    }
    kit.gate.open();
    expect((await pending).text).toContain('"done"');
    await closing;
    expect(kit.logs.error).toEqual([]);
  });

  it('HTTP/2 cuts a stuck request at the deadline', async () => {
    const kit = createApi();
    const { send, close } = await overHttp2(kit, kit.build(), { gracefulShutdown: 0.05 });
    const pending = send('GET', '/wait');
    await kit.arrived;
    await close();
    expect((await pending).status).toBeUndefined();
  });

  it('an HTTP/2 server that works with streams alone finishes them', async () => {
    const server = http2.createServer();
    const { url, close } = await start(createKit(), server, PATIENT);
    const pending = http2Client(url).send('GET', '/');
    const [stream] = await once(server, 'stream');
    const closing = close();
    stream.respond();
    stream.end('raw');
    expect((await pending).text).toBe('raw');
    await closing;
  });

  it.each([
    ['HTTPS', (app) => https.createServer(TLS, app)],
    ['an HTTP/2 server with allowHTTP1', secure],
  ])('%s finishes HTTP/1 requests, and closes idle sockets', async (_, create) => {
    const kit = createApi();
    const { url, port, close } = await start(kit, create(kit.build()), PATIENT);
    const agent = new https.Agent({ ca: TLS.cert, keepAlive: true, timeout: 0 });
    const send = (path, options = {}, body = undefined) =>
      once(https.request(url + path, { agent, ...options }).end(body), 'response').then(([res]) =>
        text(res),
      );
    const pending = send('/wait');
    await kit.arrived;
    const echo = await send('/echo', { method: 'POST', headers: JSON_BODY }, '{"text":"a"}');
    expect(JSON.parse(echo).result).toEqual({ text: 'a' });
    const unused = connectTls({ port, host: '127.0.0.1', ca: TLS.cert }).resume();
    await once(unused, 'session');

    const closing = close();
    await once(unused, 'close');
    kit.gate.open();
    expect(await pending).toContain('"done"');
    await closing;
    expect(kit.logs.error).toEqual([]);
  });
});
