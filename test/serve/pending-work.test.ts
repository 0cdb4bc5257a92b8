import { createServer } from 'node:http2';
import { setTimeout as delay } from 'node:timers/promises';
import { NotFoundError } from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { createGate, head, http2Client, rawClient, start } from '../support/wire.js';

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

describe('a handler whose client has left', () => {
  /** Starts a request, leaves once it has arrived, and begins the shutdown. */
  async function abandon(kit, mount, options = {}, overHttp2 = false) {
    const arrived = createGate();
    const order = [];
    const note = (_req, res, next) => (arrived.open(res), next());
    mount(() => delay(100).then(() => order.push('work')));
    const app = kit.expressiveServer().withRoutes(note, kit.router).build();
    const onShutdown = () => order.push('onShutdown');
    const target = overHttp2 ? createServer(app) : app;
    const { url, close } = await start(kit, target, { ...PATIENT, onShutdown, ...options });
    const client: any = overHttp2 ? http2Client(url) : await rawClient(url);
    if (overHttp2) client.send('GET', '/');
    else client.socket.write(head('GET /'));
    await arrived;
    (client.socket ?? client.session).destroy();
    await close();
    return order;
  }
  const ROUTE = { method: 'get', path: '/' };

  it.each<[string, any]>([
    ['is async', (kit, work) => kit.addRoute(ROUTE, work)],
    [
      'rejects',
      (kit, work) =>
        kit.addRoute(ROUTE, () => work().then(() => Promise.reject(new NotFoundError()))),
    ],
    [
      'has not begun',
      (kit, work) => kit.addRoute(ROUTE, (_req, _res, next) => void setTimeout(next, 100), work),
    ],
    [
      'has begun its answer',
      (kit, work) => kit.addRoute(ROUTE, (_req, res) => (res.write('a'), work())),
    ],
    [
      'is on a plain route',
      (kit, work) => kit.router.get('/', (_req, res) => void work().then(() => res.end())),
    ],
    [
      'waits for a dependency',
      (kit, work) =>
        kit.addRoute({ ...ROUTE, needs: { a: kit.defineDependency({}, () => delay(50)) } }, work),
    ],
  ])('finishes before onShutdown when it %s', async (_name, mount) => {
    const kit = createKit();
    expect(await abandon(kit, (work) => mount(kit, work))).toEqual(['work', 'onShutdown']);
    expect(kit.logs.error).toEqual([]);
  });

  it('finishes over HTTP/2 too', async () => {
    const kit = createKit();
    const order = await abandon(kit, (work) => kit.addRoute(ROUTE, work), {}, true);
    expect(order).toEqual(['work', 'onShutdown']);
  });

  it('is given up at the deadline, which is an error', async () => {
    const kit = createKit();
    const order = await abandon(kit, () => kit.addRoute(ROUTE, never), { gracefulShutdown: 0.3 });
    expect([order, kit.logs.error]).toEqual([['onShutdown'], [expect.stringMatching(/deadline/)]]);
  });

  it('is not waited for past its own handlerMs', async () => {
    const kit = createKit({ limits: { handlerMs: 200 } });
    expect(await abandon(kit, () => kit.addRoute(ROUTE, never))).toEqual(['onShutdown']);
    expect(kit.logs.error.join()).not.toContain('shutdown');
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
