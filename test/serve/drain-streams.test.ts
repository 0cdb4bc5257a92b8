import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import compression from 'compression';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { createGate, eventually, head, rawClient, start } from '../support/wire.js';

const PATIENT = { gracefulShutdown: 50 };

describe('an event stream at shutdown', () => {
  it('finishes an async clean-up before onShutdown', async () => {
    const kit = createKit();
    const order = [];
    kit.addRoute({ method: 'get', path: '/', events: z.int() }, async function* (req) {
      try {
        yield 1;
        await once(req.signal, 'abort');
      } finally {
        await delay(250);
        order.push('finally');
      }
    });
    const onShutdown = () => order.push('onShutdown');
    const { url, close } = await start(kit, kit.build(), { ...PATIENT, onShutdown });
    await fetch(url);
    await close();
    expect(order).toEqual(['finally', 'onShutdown']);
  });

  it('ends when it is declared, and its generator cleans up', async () => {
    const kit = createKit();
    const cleanedUp = createGate();
    kit.addRoute({ method: 'get', path: '/', events: z.int() }, async function* (req) {
      try {
        yield 1;
        await once(req.signal, 'abort');
      } finally {
        cleanedUp.open();
      }
    });
    const { url, close } = await start(kit, kit.build(), PATIENT);
    const response = await fetch(url);
    await close();
    expect(await response.text()).toBe('data: 1\n\n');
    await cleanedUp;
    expect(kit.logs.error).toEqual([]);
  });

  it.each([
    ['declared', { events: z.int() }],
    ['hand-written', {}],
  ])('ends when it is %s and opens only after the shutdown began', async (_, declared: any) => {
    const kit = createKit();
    const [arrived, gate] = [createGate(), createGate()];
    const wait = (_req, _res, next) => (arrived.open(), gate.then(next));
    async function* generator(req) {
      yield 1;
      await once(req.signal, 'abort');
    }
    const byHand = (_req, res) => void res.type('text/event-stream').write(':\n\n');
    const handler = declared.events ? generator : byHand;
    kit.addRoute({ method: 'get', path: '/', ...declared }, wait, handler);
    const { url, close } = await start(kit, kit.build(), PATIENT);
    const pending = fetch(url);
    await arrived;
    const closing = close();
    gate.open();
    const response = await pending;
    expect(response.headers.get('content-type')).toMatch(/^text\/event-stream/);
    await Promise.all([response.text(), closing]);
    expect(kit.logs.error).toEqual([]);
  });

  it.each([
    ['writeHead', (res) => res.writeHead(200, { 'content-type': 'text/event-stream' }), []],
    ['setHeader', (res) => res.setHeader('Content-Type', 'text/event-stream'), []],
    ['compression', (res) => res.type('text/event-stream'), [compression({ threshold: 0 })]],
  ])('ends when written by hand with %s, and may be written to', async (_, open, middlewares) => {
    const kit = createKit();
    let signal;
    kit.addRoute({ method: 'get', path: '/' }, ...middlewares, (req, res) => {
      open(res).write('data: 1\n\n');
      res.flush?.();
      ({ signal } = req);
      signal.addEventListener('abort', () => res.write('data: late\n\n'));
    });
    const { url, close } = await start(kit, kit.build(), PATIENT);
    const response = await fetch(url);
    await close();
    expect(await response.text()).toBe('data: 1\n\n');
    expect(signal.aborted).toBe(true);
    expect(kit.logs.error).toEqual([]);
  });

  it('is cut before the deadline when its client has stopped reading', async () => {
    const kit = createKit();
    let response;
    kit.addRoute({ method: 'get', path: '/' }, (_req, res) => {
      response = res.type('text/event-stream');
      res.write(`data: ${'x'.repeat(32 * 1024 * 1024)}\n\n`);
    });
    const { url, close } = await start(kit, kit.build(), PATIENT);
    (await rawClient(url)).socket.pause().write(head('GET /'));
    await eventually(() => expect(response?.headersSent).toBe(true));
    await close();
    expect(kit.logs.error).toEqual([]);
  });

  it('is told from another response in pieces, which may finish', async () => {
    const kit = createKit();
    const gate = createGate();
    kit.addRoute({ method: 'get', path: '/' }, async (_req, res) => {
      res.set('X-Content-Type', 'text/event-stream').type('text').write('first, ');
      await gate;
      res.end('last');
    });
    const { url, close } = await start(kit, kit.build(), PATIENT);
    const idle = await rawClient(url);
    const response = await fetch(url);
    const closing = close();
    await idle.closed;
    gate.open();
    expect(await response.text()).toBe('first, last');
    await closing;
  });
});
