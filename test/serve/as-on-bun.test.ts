import { EventEmitter } from 'node:events';
import { IncomingMessage } from 'node:http';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { createAppServer } from '../../src/express/ready-prototypes.js';
import { Connections } from '../../src/serve/connections.js';
import { catchCrashes } from '../../src/serve/crashes.js';
import { drain } from '../../src/serve/drain.js';
import { createKit, listen } from '../support/kit.js';

// The branches that only Bun takes. test/system/hosts runs them on Bun itself.

beforeEach(() => {
  Object.defineProperty(process.versions, 'bun', { value: '1.0.0', configurable: true });
  return () => void delete process.versions.bun;
});

test("requests are made by the runtime's own constructor", async () => {
  const server = createAppServer(createKit().build());
  let made;
  server.prependListener('request', (req) => (made = Object.getPrototypeOf(req)));
  expect((await fetch(await listen(server))).status).toBe(404);
  expect(made).toBe(IncomingMessage.prototype);
});

test('a rejection is a crash, unless someone else listens for it', () => {
  const others = process.listeners('unhandledRejection');
  process.removeAllListeners('unhandledRejection');
  const onCrash = vi.fn();
  const stop = catchCrashes(onCrash);
  const reject = (reason) => process.emit('unhandledRejection', reason, Promise.resolve());
  reject('alone');
  process.once('unhandledRejection', () => {});
  reject('taken');
  stop();
  const left = process.listenerCount('unhandledRejection');
  for (const listener of others) process.on('unhandledRejection', listener);
  expect([onCrash.mock.calls, left]).toEqual([[['alone', 'unhandledRejection']], 0]);
});

test('a server that closes sockets by itself is left open while an answer is written out', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const closers = { close: vi.fn((done) => done()), closeIdleConnections: vi.fn() };
  const server: any = Object.assign(new EventEmitter(), closers);
  const connections = new Connections(server);
  const res = { writableEnded: true, writableFinished: false, headersSent: true, getHeader() {} };
  server.emit('connection', Object.assign(new EventEmitter(), { _httpMessage: res }));
  const drained = drain(connections);
  await vi.advanceTimersByTimeAsync(500);
  for (const closer of Object.values(closers)) expect(closer).not.toHaveBeenCalled();
  res.writableFinished = true;
  await vi.advanceTimersByTimeAsync(50);
  await drained;
  expect(closers.close).toHaveBeenCalledOnce();
});
