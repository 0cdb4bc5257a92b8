import { once } from 'node:events';
import { envelopes } from 'expressive-kit';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { createGate, eventually, head, rawClient } from '../support/wire.js';

async function serveShedding(options) {
  const onError = vi.fn();
  const kit = createKit({ hooks: { onError } });
  const [gate, waiting] = [createGate(), []];
  const get = (path, handler, route = {}) =>
    kit.addRoute({ method: 'get', path, ...route }, handler);
  get('/', () => 'served');
  get('/bare', () => 'served', { envelope: envelopes.bare() });
  get('/wait', (req) => (waiting.push(req), gate.then(() => 'done')));
  get('/block', () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600));
  get(
    '/own-events',
    (_req, res) =>
      res.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(':\n\n') && res,
  );
  async function* quiet(req) {
    waiting.push(req);
    yield await once(req.signal, 'abort').then(() => 1);
  }
  get('/events', quiet, { events: z.int() });
  const app = kit
    .expressiveServer()
    .withLoadShedding(options)
    .withHealth()
    .withRoutes(kit.router)
    .build();
  const url = await listen(app);
  const statusOf = async (path) => (await fetch(url + path)).status;
  async function open(path) {
    const [client, count] = [await rawClient(url), waiting.length];
    client.socket.write(head(`GET ${path}`));
    await eventually(() => expect(waiting.length > count || client.text() !== '').toBe(true));
    return client;
  }
  return { ...kit, app, url, gate, waiting, onError, statusOf, open };
}

describe('withLoadShedding', () => {
  it('answers 503 past maxInFlight, with one warning and no alert', async () => {
    const { url, open, gate, statusOf, logs, alerts, onError } = await serveShedding({
      maxInFlight: 2,
    });
    const clients = [await open('/wait'), await open('/wait')];
    const reply = await fetch(url);
    expect([reply.status, reply.headers.get('retry-after')]).toEqual([503, '1']);
    expect(await reply.json()).toMatchObject({
      errorCode: 'SERVICE_UNAVAILABLE',
      message: expect.stringContaining('maxInFlight limit of 2'),
    });
    expect(await (await fetch(`${url}/bare`)).json()).toMatchObject({
      code: 'SERVICE_UNAVAILABLE',
    });
    expect([await statusOf('/health/live'), await statusOf('/health/ready')]).toEqual([200, 200]);
    expect([alerts, logs.error, logs.warn.length]).toEqual([[], [], 1]);
    expect(onError.mock.calls.map(([, , status]) => status)).toEqual([503, 503]);
    gate.open();
    for (const { text } of clients) await eventually(() => expect(text()).toContain('done'));
    expect(await statusOf('/')).toBe(200);
  });

  it('counts no event stream, declared or not', async () => {
    const { open, statusOf } = await serveShedding({ maxInFlight: 1 });
    for (const path of ['/events', '/own-events', '/events'])
      expect((await open(path)).text()).not.toContain('503');
    expect(await statusOf('/')).toBe(200);
  });

  it('counts a handler whose client has left, until it is done', async () => {
    const { open, statusOf, gate, waiting } = await serveShedding({ maxInFlight: 1 });
    (await open('/wait')).socket.destroy();
    await eventually(() => expect(waiting[0].signal.aborted).toBe(true));
    expect(await statusOf('/')).toBe(503);
    gate.open();
    await eventually(async () => expect(await statusOf('/')).toBe(200));
  });

  it('by default sheds what waited behind a stall, and then recovers', async () => {
    const { url, statusOf } = await serveShedding(undefined);
    const { socket, text } = await rawClient(url);
    socket.write(head('GET /block') + head('GET /'));
    await eventually(() =>
      expect(text()).toMatch(/ 200 .* 503 .*maxEventLoopDelayMs limit of 100/s),
    );
    await eventually(async () => expect(await statusOf('/')).toBe(200));
  });

  it('is in the document', async () => {
    const { app } = await serveShedding({ maxInFlight: 1 });
    expect(JSON.stringify(await documentOf(app))).toContain('SERVICE_UNAVAILABLE');
  });

  it.each([{ maxInFlight: 0 }, { maxInFlight: NaN }, { maxEventLoopDelayMs: '5' }, { max: 1 }])(
    'throws at startup on %j',
    (options) =>
      expect(() => createKit().expressiveServer().withLoadShedding(options)).toThrow(
        /withLoadShedding/,
      ),
  );
});
