import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as delay } from 'node:timers/promises';
import express from 'express';
import { SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';
import { createGate, head, rawClient } from '../support/wire.js';

// A pause here only has to outlast the limit, so a busy machine cannot change a result.
const MS = 30;
const limits = { handlerMs: MS };
const GET = { method: 'get', path: '/' };
const hang = () => new Promise(() => {});

async function expectTimeout(pending) {
  const { status, body } = await pending;
  expect([status, body.errorCode]).toEqual([503, 'HANDLER_TIMEOUT']);
  expect(body.message).toContain(`handlerMs limit of ${MS} ms`);
}

describe('handlerMs', () => {
  it('answers 503 for a handler that hangs, and logs and alerts once', async () => {
    const { addRoute, build, logs, alerts } = createKit({ limits });
    addRoute(GET, hang);
    await expectTimeout(request(build()).get('/'));
    expect(logs.error).toEqual([expect.stringContaining('GET / 503 HANDLER_TIMEOUT')]);
    expect(alerts).toHaveLength(1);
  });

  it('holds on a plain Express app, and for one route alone', async () => {
    const { addRoute, router } = createKit();
    addRoute({ ...GET, limits }, hang);
    await expectTimeout(request(express().use(router)).get('/'));
  });

  it.each([false, 60_000])('gives way to a route that says %j', async (handlerMs) => {
    const { addRoute, router, expressiveServer } = createKit({ limits });
    addRoute({ ...GET, limits: { handlerMs } }, () => delay(MS * 3, 'slow'));
    const later = (app) => app.use((_req, _res, next) => setImmediate(next));
    const app = expressiveServer().with(later).withRoutes(router).build();
    await request(app).get('/').expect(200);
  });

  it('ends with the first byte', async () => {
    const { addRoute, build } = createKit({ limits });
    addRoute(GET, async (_req, res) => {
      await delay(1);
      res.type('text').write('first, ');
      res.end(await delay(MS * 3, 'last'));
    });
    await request(build()).get('/').expect(200, 'first, last');
  });

  it.each(['verify', 'middleware', 'refinement'])(
    'covers a hanging %s, and the handler does not run when it comes back',
    async (place) => {
      const gate = createGate();
      const pass = (name) => (name === place ? gate : Promise.resolve()).then(() => true);
      const scheme = SWG.securitySchemes.BearerAuth();
      const kit = createKit({
        limits,
        security: { user: { scheme, verify: () => pass('verify') } },
      });
      const handler = vi.fn();
      kit.addRoute(
        { ...GET, security: ['user'], query: z.object({}).refine(() => pass('refinement')) },
        (_req, _res, next) => pass('middleware').then(() => next()),
        handler,
      );
      await expectTimeout(request(kit.build()).get('/').auth('token', { type: 'bearer' }));
      gate.open();
      await delay(0);
      expect(handler).not.toHaveBeenCalled();
      expect(kit.logs.error).toHaveLength(1);
    },
  );
});

describe('handlerMs outside declared routes', () => {
  it("covers the app's middleware, and the route does not run when it comes back", async () => {
    const { addRoute, router, expressiveServer } = createKit({ limits });
    const [gate, handler] = [createGate(), vi.fn()];
    addRoute(GET, handler);
    const stuck = (app) => app.use((_req, _res, next) => gate.then(() => next()));
    const app = expressiveServer().with(stuck).withRoutes(router).build();
    await expectTimeout(request(app).get('/'));
    gate.open();
    await delay(5);
    expect(handler).not.toHaveBeenCalled();
  });

  it.each([
    ['at once', (_req, _res, next) => next()],
    ['later', (_req, _res, next) => void setTimeout(next, 1)],
  ])('covers a plain route, to which a declared one passed the request %s', async (_, pass) => {
    const { addRoute, build } = createKit({ limits });
    addRoute(GET, pass);
    await expectTimeout(request(build().get('/', hang)).get('/'));
  });

  it('covers error middleware', async () => {
    const { addRoute, build } = createKit({ limits });
    addRoute(GET, hang);
    await expectTimeout(request(build().use((_error, _req, _res, _next) => {})).get('/'));
  });

  it('ends when a mounted app passes the request back to its parent', async () => {
    const inner = createKit({ limits }).build();
    inner.use((_req, _res, next) => setImmediate(next));
    const app = express().use(inner);
    app.get('/', async (_req, res) => res.send(await delay(MS * 3, 'slow')));
    await request(app).get('/').expect(200, 'slow');
  });
});

describe('a late answer', () => {
  const ANSWERS = [
    ['res.json', (res) => res.json({ id: 1, secret: 'x' })],
    ['res.status().send', (res) => res.status(500).send('late')],
    ['res.redirect', (res) => res.redirect('/')],
    ['res.cookie', (res) => res.cookie('a', '1').sendStatus(204)],
    ['res.writeHead', (res) => res.writeHead(200).end('late')],
    ['res.write', (res) => res.write('late')],
  ] as const;

  it.each(ANSWERS)('through %s, in a callback, is dropped', async (_, answer) => {
    const { addRoute, build, logs } = createKit({ limits });
    const answered = createGate();
    addRoute({ ...GET, response: z.object({ id: z.int() }) }, (req, res) => {
      req.signal.addEventListener('abort', () => {
        answer(res);
        answered.open(req.signal.reason);
      });
    });
    await expectTimeout(request(build()).get('/'));
    expect(await answered).toMatchObject({ errorCode: 'HANDLER_TIMEOUT' });
    expect(logs.error).toHaveLength(1);
  });

  it('cannot overtake the 503 in slow error middleware, and so go out unchecked', async () => {
    const { addRoute, build } = createKit({ limits });
    const [failing, answered] = [createGate(), createGate()];
    addRoute({ ...GET, response: z.object({ id: z.int() }) }, async (_req, res) => {
      await failing;
      answered.open(res.json({ id: 1, secret: 'x' }));
    });
    const app = build().use((error, _req, _res, next) => {
      failing.open();
      answered.then(() => next(error));
    });
    await expectTimeout(request(app).get('/'));
  });

  it('is logged when it is an error, unless that only echoes the signal', async () => {
    const { addRoute, build, logs } = createKit({ limits });
    addRoute({ method: 'get', path: '/echo' }, (req) => delay(60_000, 0, { signal: req.signal }));
    addRoute({ method: 'get', path: '/own' }, async (req) => {
      await once(req.signal, 'abort');
      throw new Error('The query failed');
    });
    for (const path of ['/echo', '/own']) await expectTimeout(request(build()).get(path));
    expect(logs.error.filter((line) => line.includes('again'))).toEqual([
      expect.stringMatching(/GET \/own.*The query failed/),
    ]);
  });
});

describe('a slow upload', () => {
  async function trickle(route, handler, body = '"abc"') {
    const { addRoute, build } = createKit({ limits });
    addRoute({ method: 'post', path: '/', ...route }, handler);
    const { socket, closed } = await rawClient(await listen(build()));
    const headers = { 'Content-Type': 'application/json', 'Content-Length': body.length };
    socket.write(head('POST /', { ...headers, Connection: 'close' }));
    for (const piece of [body.slice(0, 2), body.slice(2)]) socket.write(await delay(MS * 3, piece));
    return closed;
  }

  it('does not count, before its first byte or after', async () => {
    expect(await trickle({ body: z.string() }, (req) => req.body)).toContain('"result":"abc"');
  });

  it('does not count where the handler reads it', async () => {
    expect(await trickle({ body: false }, async (req) => (await text(req)).length)).toContain(':5');
  });

  it('is followed by the deadline', async () => {
    expect(await trickle({ body: z.string() }, hang)).toContain('HANDLER_TIMEOUT');
  });

  it('is no excuse for a handler that never reads it', async () => {
    expect(await trickle({ body: false }, hang)).toContain('HANDLER_TIMEOUT');
  });

  it('is no excuse for a handler that has stopped reading', async () => {
    const { addRoute, build } = createKit({ limits });
    addRoute({ method: 'post', path: '/', body: false }, (req) =>
      pipeline(req, new Writable({ write() {} })),
    );
    const { socket } = await rawClient(await listen(build()));
    socket.write(head('POST /', { 'Content-Length': 4_000_000 }) + 'x'.repeat(2_000_000));
    expect(`${await once(socket, 'data')}`).toMatch(/^HTTP\/1.1 503/);
  });
});

describe('after the deadline', () => {
  async function answerLate(late) {
    const { addRoute, build } = createKit({ limits });
    const [gate, done] = [createGate(), createGate()];
    addRoute(GET, async (_req, res) => {
      await gate;
      try {
        return late(res);
      } finally {
        setImmediate(done.open);
      }
    });
    await expectTimeout(request(build()).get('/'));
    gate.open();
    await done;
  }

  it.each([import.meta.filename, `${import.meta.filename}.missing`])(
    'a returned stream is closed, and its error is harmless (%#)',
    async (path) => {
      let stream;
      await answerLate(() => (stream = createReadStream(path)));
      await vi.waitFor(() => expect(stream.closed).toBe(true));
    },
  );

  it('a returned web stream is cancelled', async () => {
    const cancel = vi.fn();
    await answerLate(() => new ReadableStream({ cancel }));
    expect(cancel).toHaveBeenCalledOnce();
  });

  it('a file is not sent, nor a view rendered', async () => {
    let dropped;
    await answerLate((res) => {
      res.download(`${import.meta.filename}.missing`);
      dropped = res.render('missing') === res;
    });
    expect(dropped).toBe(true);
    // Long enough for a failed `stat` to come back, which would be an uncaught error.
    await delay(MS);
  });
});

describe('a quiet event stream', () => {
  it('opens when a middleware has used up most of the deadline', async () => {
    const { addRoute, build } = createKit();
    const slow = (_req, _res, next) => setTimeout(next, 250);
    const route = { ...GET, events: z.int(), limits: { handlerMs: 400 } };
    const gate = createGate();
    addRoute(route, slow, async function* () {
      yield await gate;
    });
    const response = await fetch(await listen(build()));
    gate.open(1);
    expect(await response.text()).toBe('data: 1\n\n');
  });

  it('may come from an async iterable that is also an emitter', async () => {
    const { addRoute, build } = createKit();
    addRoute({ ...GET, events: z.string() }, async () =>
      (await open(import.meta.filename)).readLines(),
    );
    expect((await request(build()).get('/')).text).toMatch(/^data: "import /);
  });
});
