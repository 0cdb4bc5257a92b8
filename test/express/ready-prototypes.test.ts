import { once } from 'node:events';
import { createServer, IncomingMessage, request, ServerResponse } from 'node:http';
import express from 'express';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { constructorFor, createAppServer } from '../../src/express/ready-prototypes.js';
import { createKit, listen } from '../support/kit.js';
import { connect } from './client.js';

/** The prototypes of one request and its response: as the server made them, and in a handler. */
async function prototypesOn(server, app) {
  const seen: any = {};
  const both = (req, res) => [req, res].map(Object.getPrototypeOf);
  server.prependListener('request', (req, res) => (seen.made = both(req, res)));
  app.get('/', (req, res) => {
    seen.handled = both(req, res);
    seen.constructors = [req.constructor, res.constructor];
    res.json(req.path);
  });
  const client = await connect(server);
  expect((await client.ask({}).finally(client.close)).text).toBe('"/"');
  return seen;
}

function expectPair([request, response], expected) {
  expect(request).toBe(expected.request);
  expect(response).toBe(expected.response);
}

test.each([
  ['app.listen', async (app) => app.listen(0, '127.0.0.1')],
  [
    'serve',
    async (app) => (await createKit().serve(app, { port: 0, hostname: '127.0.0.1' })).server,
  ],
])(
  'under %s, requests are made with the prototypes that Express swaps to',
  async (_name, start) => {
    const app = createKit().build();
    const { made, handled, constructors } = await prototypesOn(await start(app), app);
    expectPair(made, app);
    expectPair(handled, app);
    expect(constructors).toEqual([IncomingMessage, ServerResponse]);
  },
);

test('on any other server, Express swaps them as ever', async () => {
  const app = createKit().build();
  const { made, handled } = await prototypesOn(createServer(app).listen(0, '127.0.0.1'), app);
  expectPair(made, { request: IncomingMessage.prototype, response: ServerResponse.prototype });
  expectPair(handled, app);
});

test('an app keeps its own app.request and app.response objects', () => {
  const app = express();
  const before = [app.request, app.response];
  createKit().expressiveServer({ app }).build();
  expectPair(before, app);
});

test('prototypes that are replaced after listening are swapped to', async () => {
  const app = createKit().build();
  const server = app.listen(0, '127.0.0.1');
  app.request = Object.create(app.request);
  expectPair((await prototypesOn(server, app)).handled, app);
});

test('a listener that is no Express app gets an ordinary server', async () => {
  const server = createAppServer(((req, res) => res.end(`${'app' in req}`)) as any);
  expect(await (await fetch(await listen(server))).text()).toBe('false');
});

test('a constructor that has become a class is used as it is', () => {
  class Message {}
  expect(constructorFor(Message, Object.create(Message.prototype))).toBe(Message);
});

test('a constructor gets every argument', () => {
  function Message(this: any, ...given) {
    this.given = given;
  }
  const Ready: any = constructorFor(Message as any, Object.create(Message.prototype));
  expect(new Ready(1, 2, 3, 4).given).toEqual([1, 2, 3, 4]);
});

test.each([
  ['upgrade', { headers: { connection: 'upgrade', upgrade: 'websocket' } }],
  ['connect', { method: 'CONNECT' }],
  ['checkContinue', { headers: { expect: '100-continue' } }],
  ['checkExpectation', { headers: { expect: 'more' } }],
  ['request', {}],
])("a listener for %s in the app's place gets Node's own request", async (event, options) => {
  const server = createAppServer(createKit().build()).removeAllListeners(event);
  const heard = once(server, event);
  request(await listen(server), options)
    .on('error', () => {})
    .end();
  const [req, second] = await heard;
  req.query = { mine: true };
  expect(Object.getPrototypeOf(req)).toBe(IncomingMessage.prototype);
  expect('json' in second).toBe(false);
  req.socket.destroy();
});

test("an app's own listen, as express-ws sets, is kept", () => {
  const app = express();
  const server = createServer(app);
  const own = (...given) => server.listen(...given);
  createKit()
    .expressiveServer({ app: Object.assign(app, { listen: own }) })
    .build();
  expect(app.listen).toBe(own);
});

describe.each([
  ['stock Express', () => express()],
  ['a built app', () => createKit().build()],
])('app.listen of %s', (_name, createApp) => {
  test('calls back once, on the server, with nothing', async () => {
    const callback = vi.fn();
    const server = createApp().listen({ port: 0, host: '127.0.0.1' }, callback);
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    server.emit('error', new Error('later'));
    expect(callback.mock.calls).toEqual([[]]);
    expect(callback.mock.contexts[0]).toBe(server);
  });

  test('gives the callback the error of a taken port', async () => {
    const { port } = new URL(await listen(express()));
    const error = await new Promise((resolve) => createApp().listen(+port, '127.0.0.1', resolve));
    expect(error).toMatchObject({ code: 'EADDRINUSE' });
  });

  test('emits that error when there is no callback', async () => {
    const { port } = new URL(await listen(express()));
    const [error] = await once(createApp().listen(+port, '127.0.0.1'), 'error');
    expect(error.code).toBe('EADDRINUSE');
  });
});
