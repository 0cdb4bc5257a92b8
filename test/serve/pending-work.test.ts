import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { start } from '../support/wire.js';

const PATIENT = { gracefulShutdown: 50 };
const never = () => new Promise(() => {});

describe('shutdownDelay', () => {
  it('keeps serving while readiness is 503, and takes nothing from the deadline', async () => {
    const kit = createKit();
    kit.addRoute({ method: 'get', path: '/' }, () => 'served');
    const app = kit.expressiveServer().withHealth().withRoutes(kit.router).build();
    const { url, close, server } = await start(kit, app, {
      shutdownDelay: 1,
      gracefulShutdown: 0.9,
    });
    const began = performance.now();
    const closing = close();
    const paths = ['/health/ready', '/health/live', '/'];
    const replies = await Promise.all(paths.map((path) => fetch(url + path)));
    expect(replies.map(({ status }) => status)).toEqual([503, 200, 200]);
    await closing;
    expect(performance.now() - began).toBeGreaterThan(990);
    expect([server.listening, kit.logs.error]).toEqual([false, []]);
  });

  it.each([-1, '5', NaN])('cannot be %j', async (shutdownDelay) => {
    const kit = createKit();
    await expect(start(kit, kit.build(), { shutdownDelay })).rejects.toThrow(/number of seconds/);
  });
});

describe('a shutdown', () => {
  it('waits for alerts and background tasks before onShutdown, and for those that it starts', async () => {
    const order = [];
    const later = (name, ms) => delay(ms).then(() => order.push(name));
    const kit = createKit({ alertHandler: () => later('alert', 100) });
    kit.addRoute({ method: 'get', path: '/' }, () => JSON.parse('{'));
    const onShutdown = () => (kit.silently(() => later('last', 20)), order.push('onShutdown'));
    const { url, close } = await start(kit, kit.build(), { ...PATIENT, onShutdown });
    await fetch(url);
    kit.silently(() => later('task', 300));
    await close();
    expect(order).toEqual(['alert', 'task', 'onShutdown', 'last']);
  });

  it('gives a task that hangs half of the time, and only warns of it', async () => {
    const kit = createKit();
    const { close } = await start(kit, kit.build(), { gracefulShutdown: 0.6, onShutdown() {} });
    kit.silently(never);
    await close();
    expect(kit.logs).toMatchObject({ error: [], warn: [expect.stringContaining('left behind')] });
  });
});
