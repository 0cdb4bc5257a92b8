import { once } from 'node:events';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run } from '../package/consumer.js';
import { BUN, DENO, EXPRESS_4, NODE, start, useProject } from './project.js';
import { expectGracefulCrash, expectGracefulShutdown, expectLiveEvents } from './lifetime.js';
import { clientOf, PATIENTLY, tour } from './tour.js';

const project = useProject();
const required = (name: string) => createRequire(join(project.folder, 'app.mjs'))(name);

async function toured(command: string, ...args: string[]) {
  const server = await start(project.folder, command, ...args);
  await tour(server.url, project.folder);
  return server;
}

describe.each([
  ['Node', NODE, []],
  ['Bun', BUN, ['--no-install']],
  [
    'Deno',
    DENO,
    ['run', '--allow-net', '--allow-read', '--allow-write', '--allow-env', '--cached-only'],
  ],
])('on %s', (_name, command, flags) => {
  test('serve(app) runs the app, and shuts it down', async () => {
    const server = await toured(command, ...flags, 'serve.mjs');
    await expectLiveEvents(server.url);
    await expectGracefulShutdown(server);
  });

  test("serve(server) takes a server of the user's, and survives a stray rejection", async () => {
    await expectGracefulCrash(await start(project.folder, command, ...flags, 'own-server.mjs'));
  });

  test('app.listen() runs the app', async () => {
    await expectLiveEvents((await toured(command, ...flags, 'listen.mjs')).url);
  });
});

test.each(['serverless-http', 'serverless-express'])('%s runs the app', async (adapter) => {
  await toured(NODE, 'lambda.mjs', adapter);
});

test('functions-framework runs the app', async () => {
  await expectLiveEvents((await toured(NODE, 'function.mjs')).url);
});

test("ws shares the server, and its handler gets a request of Node's own kind", async () => {
  const { url } = await toured(NODE, 'sockets.mjs');
  const socket = new (required('ws'))(`${url}/chat?room=7`);
  await once(socket, 'open');
  socket.send('hello');
  const [reply] = await once(socket, 'message');
  socket.close();
  expect(JSON.parse(reply)).toEqual(['hello', { room: '7' }, 'mine']);
});

test('Socket.IO shares the server, by polling and by WebSocket', async () => {
  const { url } = await toured(NODE, 'socket-io.mjs');
  for (const transport of ['polling', 'websocket']) {
    const socket = required('socket.io-client').io(url, { transports: [transport] });
    expect(await socket.timeout(15_000).emitWithAck('query')).toBe('assigned');
    socket.close();
  }
});

test("a socket of express-ws outlives the handlers' deadline", async () => {
  const { url } = await start(project.folder, NODE, 'express-ws.mjs');
  const socket = new (required('ws'))(`${url}/echo`);
  await once(socket, 'open');
  expect((await fetch(`${url}/never`)).status).toBe(503);
  socket.send('hello');
  expect(`${await Promise.race([once(socket, 'message'), once(socket, 'close')])}`).toMatch(
    'hello',
  );
  socket.close();
});

test('under Sentry, the app works and transactions are named after routes', async () => {
  const { url, output } = await toured(NODE, '--import', './sentry.mjs', 'monitored.mjs');
  expect(await clientOf(url).read('/throws')).toEqual([500, 'INTERNAL_ERROR']);
  await expect.poll(output, PATIENTLY).toContain('event: The handler failed');
  await expect.poll(output, PATIENTLY).toContain('transaction: GET /books/:id');
});

test('under OpenTelemetry, the app works and spans are named after routes', async () => {
  const { output } = await toured(NODE, '--require', './open-telemetry.cjs', 'serve.cjs');
  await expect.poll(output, PATIENTLY).toContain('span: GET /books/:id');
});

describe('Express 4', () => {
  test('in the place of Express 5 is a startup error that names its version', async () => {
    const modules = join(project.folder, 'old/node_modules');
    mkdirSync(modules, { recursive: true });
    symlinkSync(EXPRESS_4, join(modules, 'express'));
    const toolkit = join(project.folder, 'node_modules/expressive-kit');
    cpSync(toolkit, join(modules, 'expressive-kit'), { recursive: true });
    const program = `require('expressive-kit').bootstrap({ logger: console })`;
    await expect(run(join(modules, '..'), NODE, '--eval', program)).rejects.toThrow(
      /\[EXPRESS_VERSION\] bootstrap\(\): Express 4\.\d+\.\d+ is installed/,
    );
  });

  test('beside it cannot be built on, and a router that is mounted in it answers', async () => {
    const { url, output } = await start(project.folder, NODE, 'express-4.mjs');
    await expect.poll(output, PATIENTLY).toMatch(/EXPRESS_VERSION.*Express 4/);
    const { read } = clientOf(url);
    expect(await read('/books/x')).toEqual([400, 'SCHEMA_VALIDATION_ERROR']);
    expect(await read('/books/1')).toEqual([200, 1]);
  });
});
