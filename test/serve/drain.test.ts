import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { connect } from 'node:net';
import { describe, expect, it, vi } from 'vitest';
import { createKit, listen } from '../support/kit.js';
import { createGate, eventually, head, rawClient, start } from '../support/wire.js';

async function setUp(options = {}) {
  const kit = createKit();
  const gate = createGate();
  const arrived = [];
  kit.addRoute({ method: 'get', path: '/wait/:name' }, async (req) => {
    arrived.push(req.params.name);
    await gate;
    return req.params.name;
  });
  kit.addRoute({ method: 'get', path: '/big' }, () => {
    arrived.push('big');
    return Buffer.alloc(32 * 1024 * 1024);
  });
  const app = kit.expressiveServer().withHealth().withRoutes(kit.router).build();
  const running = await start(kit, app, { gracefulShutdown: 50, ...options });
  const arrival = (count) => eventually(() => expect(arrived).toHaveLength(count));
  const portClosed = () => eventually(() => expect(running.server.listening).toBe(false));
  return { ...kit, ...running, app, gate, arrival, portClosed };
}

describe('close()', () => {
  it('stops accepting, lets a request finish, and then runs onShutdown', async () => {
    const onShutdown = vi.fn();
    const { url, close, gate, arrival, portClosed, logs } = await setUp({ onShutdown });
    const pending = fetch(`${url}/wait/a`);
    await arrival(1);
    const closing = close();
    await portClosed();
    await expect(fetch(url)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
    expect(onShutdown).not.toHaveBeenCalled();

    gate.open();
    const response = await pending;
    expect(response.headers.get('connection')).toBe('close');
    expect(await response.json()).toEqual({ status: 'ok', result: 'a' });
    await Promise.all([closing, close()]);
    expect(onShutdown).toHaveBeenCalledOnce();
    expect(logs.error).toEqual([]);
  });

  it('closes idle, unused and upgraded sockets while a request goes on', async () => {
    const { url, server, close, gate, arrival } = await setUp();
    server.on('upgrade', (_req, socket) => socket.write('HTTP/1.1 101 Switching\r\n\r\n'));
    const [idle, unused, upgraded] = await Promise.all([1, 2, 3].map(() => rawClient(url)));
    idle.socket.write(head('GET /health/live'));
    upgraded.socket.write(head('GET /', { Connection: 'Upgrade', Upgrade: 'chat' }));
    await eventually(() => expect(idle.text() + upgraded.text()).toMatch(/200 OK[^]*101/));
    const pending = fetch(`${url}/wait/a`);
    await arrival(1);

    const closing = close();
    await Promise.all([idle.closed, unused.closed, upgraded.closed]);
    gate.open();
    expect((await pending).status).toBe(200);
    await closing;
  });

  it('answers a request whose head was half sent: readiness with 503, liveness with 200', async () => {
    const { url, server, close, portClosed } = await setUp();
    const sockets = [];
    server.on('connection', (socket) => sockets.push(socket));
    const [ready, live] = [await rawClient(url), await rawClient(url)];
    ready.socket.write('GET /health/ready HTTP/1.1\r\n');
    live.socket.write('GET /health/live HTTP/1.1\r\n');
    await eventually(() => expect(sockets.filter(({ bytesRead }) => bytesRead)).toHaveLength(2));
    const idle = await rawClient(url);
    const closing = close();
    await Promise.all([portClosed(), idle.closed]);

    for (const { socket } of [ready, live]) socket.write('Host: test\r\n\r\n');
    expect(await ready.closed).toMatch(/^HTTP\/1.1 503[^]*Connection: close[^]*shutting down/);
    expect(await live.closed).toMatch(/^HTTP\/1.1 200/);
    await closing;
  });

  it('turns readiness to 503 on another port of the same app, until it is over', async () => {
    const { url, app, close, gate, arrival } = await setUp();
    const probe = `${await listen(app)}/health/ready`;
    const pending = fetch(`${url}/wait/a`);
    await arrival(1);
    const closing = close();
    expect((await fetch(probe)).status).toBe(503);
    gate.open();
    await Promise.all([pending, closing]);
    expect((await fetch(probe)).status).toBe(200);
  });

  it('leaves another server of the same app ready', async () => {
    const first = await setUp();
    const second = await start(first, first.app);
    await first.close();
    expect((await fetch(`${second.url}/health/ready`)).status).toBe(200);
  });

  it('answers every pipelined request, sent before or after', async () => {
    const { url, close, gate, arrival, portClosed } = await setUp();
    const [early, late] = [await rawClient(url), await rawClient(url)];
    early.socket.write(head('GET /wait/a') + head('GET /wait/b'));
    late.socket.write(head('GET /wait/c'));
    await arrival(3);
    const closing = close();
    await portClosed();
    late.socket.write(head('GET /wait/d'));
    await arrival(4);
    gate.open();
    expect(await early.closed).toMatch(/"a"[^]*"b"/);
    expect(await late.closed).toMatch(/"c"[^]*"d"/);
    await closing;
  });

  it('accepts the connections that wait in the queue of the port', async () => {
    const { port, close } = await setUp();
    const answers = Array.from({ length: 30 }, () => {
      const socket = connect(port, '127.0.0.1');
      socket.write(head('GET /health/live'));
      return once(socket, 'data').finally(() => socket.destroy());
    });
    // The connects go out on the next tick, and the server has had no turn to accept one.
    await new Promise(process.nextTick);
    await close();
    for (const [chunk] of await Promise.all(answers)) expect(`${chunk}`).toMatch(/^HTTP\/1.1 200/);
  });

  it('fails no request of clients that keep their connections busy', async () => {
    const { url, close, gate, arrival } = await setUp();
    gate.open();
    const statuses = [];
    async function client() {
      const agent = new Agent({ keepAlive: true });
      for (let open = true; open;) {
        const [response] = await once(get(`${url}/wait/a`, { agent }), 'response');
        await once(response.resume(), 'end');
        statuses.push(response.statusCode);
        open = response.headers.connection !== 'close';
      }
    }
    const clients = Promise.all(Array.from({ length: 8 }, client));
    await eventually(() => expect(statuses.length).toBeGreaterThan(100));
    await Promise.all([close(), clients]);
    await arrival(statuses.length);
    expect(new Set(statuses)).toEqual(new Set([200]));
  });

  it('lets a slow client read the whole of a large response', async () => {
    const { url, close, arrival } = await setUp();
    const [slow, idle] = [await rawClient(url), await rawClient(url)];
    slow.socket.pause().write(head('GET /big'));
    await arrival(1);
    const closing = close();
    await idle.closed;
    slow.socket.resume();
    expect((await slow.closed).split('\r\n\r\n')[1]).toHaveLength(32 * 1024 * 1024);
    await closing;
  });

  it('cuts a stuck request at the deadline, and still runs onShutdown', async () => {
    const onShutdown = vi.fn();
    const { url, close, arrival, logs } = await setUp({ gracefulShutdown: 0.1, onShutdown });
    const client = await rawClient(url);
    client.socket.write(head('GET /wait/a'));
    await arrival(1);
    await close();
    expect(await client.closed).toBe('');
    expect(onShutdown).toHaveBeenCalledOnce();
    expect(logs.error).toEqual([expect.stringContaining('deadline of 0.1 s')]);
  });

  it('does not mind a server that was closed already', async () => {
    const { server, close, logs } = await setUp();
    await once(server.close(), 'close');
    await close();
    expect(logs.error).toEqual([]);
  });
});
