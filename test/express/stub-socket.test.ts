import { once } from 'node:events';
import { createServer, IncomingMessage, request, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';

// test/system/hosts has the adapters themselves.

/** Calls an app as the adapters for Lambda do, and gives the response. */
function invoke(handler, route = {}) {
  const { addRoute, build } = createKit();
  addRoute({ method: 'get', path: '/', ...route }, handler);
  const ignore = () => {};
  const write = (_data, _encoding, done) => void done?.();
  const stub = { writable: true, _writableState: {}, on: ignore, cork: ignore, uncork: ignore };
  const socket: any = { ...stub, write, destroy: ignore };
  const req = Object.assign(new IncomingMessage(socket), { method: 'GET', url: '/' });
  const res = new ServerResponse(req);
  res.assignSocket(socket);
  setImmediate(build(), req, res);
  return res;
}

const turn = () => new Promise(setImmediate);

test('a response on a stub closes once, after it has finished', async () => {
  const res = invoke(() => 1);
  const events = [];
  for (const name of ['finish', 'close']) res.on(name, () => events.push(name));
  await once(res, 'close');
  res.destroy();
  await turn();
  expect(events).toEqual(['finish', 'close']);
});

test('it does not close again where the adapter has closed it', async () => {
  const res = invoke(() => 1);
  const closed = vi.fn();
  res.on('close', closed).on('finish', () => res.emit('close'));
  await once(res, 'finish').then(turn);
  expect(closed).toHaveBeenCalledOnce();
});

test.each([true, false])('a download that breaks ends it (a listener: %s)', async (listens) => {
  async function* failing() {
    yield 'a part';
    await turn();
    throw new Error('The disk failed');
  }
  const res = invoke(() => Readable.from(failing()), { response: z.file() });
  const failed = vi.fn();
  if (listens) res.on('error', failed);
  await new Promise((resolve) => res.on('close', resolve));
  expect([failed.mock.calls.length, res.writableEnded]).toEqual([Number(listens), false]);
});

test("a WebSocket's request, sent through the app as express-ws does, has no deadline", async () => {
  const { expressiveServer } = createKit({ limits: { handlerMs: 10 } });
  const app = expressiveServer().build().use(vi.fn());
  const server = createServer(app);
  const url = await listen(server);
  request(url, { headers: { connection: 'upgrade', upgrade: 'websocket' } })
    .on('error', () => {})
    .end();
  const [req, socket] = await once(server, 'upgrade');
  const dummy = new ServerResponse(req);
  app.handle(req, dummy);
  expect((await fetch(url)).status).toBe(503);
  expect(dummy.headersSent).toBe(false);
  socket.destroy();
});
