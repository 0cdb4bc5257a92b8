import { once } from 'node:events';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createCertificate } from '../support/certificate.js';
import { head, http2Client, rawClient } from '../support/wire.js';
import { startServer } from './own-process.js';

const PATIENT = { gracefulShutdown: 50 };

async function start(options = {}) {
  const server = await startServer(options);
  onTestFinished(() => server.kill());
  return server;
}

async function stuckRequest(server) {
  const { socket, closed } = await rawClient(server.url);
  socket.write(head('GET /wait/1'));
  await server.reaches({ waiting: 1 });
  return { closed };
}

describe('a server in its own process', () => {
  it('loses none of 200 requests in flight at SIGTERM, on two servers, and exits 0', async () => {
    const server = await start({ ...PATIENT, servers: 2 });
    const ids = Array.from({ length: 200 }, (_, id) => `${id}`);
    const results = ids.map(async (id, at) => {
      const response = await fetch(`${server.urls[at % 2]}/wait/${id}`);
      return ((await response.json()) as any).result;
    });
    await server.reaches({ waiting: 200 });
    server.kill('SIGTERM');
    await server.logged('shutting down');
    expect(server.output()).not.toContain('onShutdown');
    server.release();
    expect(await Promise.all(results)).toEqual(ids);
    expect(await server.ended).toBe(0);
    expect(
      server
        .output()
        .match(/onShutdown \d/g)
        .sort(),
    ).toEqual(['onShutdown 0', 'onShutdown 1']);
  });

  it.each(['rejection', 'exception'])(
    'loses no request to a stray %s, and exits 1',
    async (how) => {
      const server = await start({ ...PATIENT, servers: 2 });
      const replies = Array.from({ length: 20 }, (_, id) => fetch(`${server.url}/wait/${id}`));
      await server.reaches({ waiting: 20 });
      await fetch(`${server.url}/crash/${how}`);
      await server.logged('shutting down');
      server.release();
      expect((await Promise.all(replies)).map(({ status }) => status)).toEqual(Array(20).fill(200));
      expect(await server.ended).toBe(1);
      expect(
        server
          .output()
          .match(/^(Un\w+ \w+(?=: \w*Error)|Alerted|onShutdown)/gm)
          .sort(),
      ).toEqual(['Alerted', expect.stringContaining(how), 'onShutdown', 'onShutdown']);
    },
  );

  it('handles SIGINT with no option given, and shows no countdown to a pipe', async () => {
    const server = await start();
    server.kill('SIGINT');
    expect(await server.ended).toBe(0);
    expect(server.output().trim().split('\n')).toEqual([
      `Listening on ${server.url}`,
      `SIGINT: shutting down ${server.url} within 5 s`,
      'onShutdown 0',
    ]);
  });

  it('cuts a stuck request at the deadline, and exits 1', async () => {
    const server = await start({ gracefulShutdown: 0.2 });
    const { closed } = await stuckRequest(server);
    server.kill('SIGTERM');
    expect([await server.ended, await closed]).toEqual([1, '']);
    expect(server.output()).toContain('deadline of 0.2 s');
  });

  it('exits 1 on a second signal, without waiting for the deadline', async () => {
    const server = await start({ gracefulShutdown: 600 });
    const { closed } = await stuckRequest(server);
    server.kill('SIGTERM');
    await server.logged('shutting down');
    server.kill('SIGTERM');
    expect([await server.ended, await closed]).toEqual([1, '']);
  });

  const tls = createCertificate();
  const JSON_BODY = { 'content-type': 'application/json' };

  it('serves HTTPS, and shuts down', async () => {
    const server = await start({ ...PATIENT, protocol: 'https', tls });
    const options = { method: 'POST', headers: JSON_BODY, ca: tls.cert };
    const [response] = await once(
      https.request(`${server.url}/echo`, options).end('"a"'),
      'response',
    );
    expect(await text(response)).toBe('{"status":"ok","result":"a"}');
    server.kill('SIGTERM');
    expect(await server.ended).toBe(0);
  });

  it.each(['h2c', 'h2'])('serves %s, and shuts down with a request in flight', async (protocol) => {
    const server = await start({ ...PATIENT, protocol, tls });
    const { send, session } = http2Client(server.url, { ca: tls.cert });
    const pending = send('GET', '/wait/1');
    expect((await send('POST', '/echo', JSON_BODY, '"a"')).text).toBe(
      '{"status":"ok","result":"a"}',
    );
    server.kill('SIGTERM');
    await once(session, 'goaway');
    server.release();
    expect((await pending).status).toBe(200);
    expect(await server.ended).toBe(0);
  });
});
