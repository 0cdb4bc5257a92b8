import express from 'express';
import { ConflictError, envelopes } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';

const THROWN = [
  new Error('boom'),
  'text',
  'route',
  'router',
  '',
  0,
  false,
  null,
  undefined,
  NaN,
  { a: 1 },
];

function throwing(value) {
  throw value;
}

/** Counts what reaches the error middleware. Only a failure that went astray reaches `/:any`. */
function watched(...handlers) {
  const { addRoute, build, logs } = createKit();
  addRoute({ method: 'get', path: '/it' }, ...handlers);
  addRoute({ method: 'get', path: '/:any' }, () => 'the next route');
  const seen = [];
  const app = build().use((error, _req, res, _next) => {
    seen.push(error);
    setImmediate(() => res.status(599).end());
  });
  return { get: () => request(app).get('/it'), seen, logs };
}

describe.each([
  ['throws', (value) => () => throwing(value)],
  ['rejects with', (value) => async () => throwing(value)],
])('whatever user code %s', (_, failingWith) => {
  it.each(THROWN.map((value) => [value]))(
    'reaches the error middleware once: %o',
    async (value) => {
      const failing = failingWith(value);
      for (const handlers of [[failing], [failing, () => 'the handler']]) {
        const { get, seen } = watched(...handlers);
        await get().expect(599);
        expect(seen).toHaveLength(1);
        if (typeof value === 'object' && value) expect(seen[0]).toBe(value);
      }
    },
  );
});

describe('a second failure', () => {
  const [first, second] = [new Error('first'), new Error('second')];
  it.each([
    ['a throw after next(error)', (_req, _res, next) => throwing((next(first), second))],
    ['a rejection after next(error)', async (_req, _res, next) => throwing((next(first), second))],
    ['next(error) twice', (_req, _res, next) => [first, second].forEach((error) => next(error))],
  ])('is only logged: %s', async (_, handler) => {
    const { get, seen, logs } = watched(handler);
    await get().expect(599);
    expect(seen).toEqual([first]);
    expect(logs.error).toEqual([expect.stringContaining('second')]);
  });
});

describe("Express's own ways", () => {
  it("next('route') skips the rest of a route, and its status", async () => {
    const { addRoute, build } = createKit();
    addRoute(
      { method: 'get', path: '/a', status: 201 },
      (_req, _res, next) => next('route'),
      () => 1,
    );
    addRoute({ method: 'get', path: '/:any' }, () => 2);
    await request(build()).get('/a').expect(200, { status: 'ok', result: 2 });
  });

  it("next('router') leaves the router", async () => {
    const { get, seen } = watched((_req, _res, next) => next('router'));
    await get().expect(404);
    expect(seen).toEqual([]);
  });

  it("an error middleware among a route's own can mend the request, which may fail anew", async () => {
    const mend = (_error, _req, _res, next) => next();
    const mended = watched(
      () => throwing(null),
      mend,
      () => 'mended',
    );
    await mended.get().expect(200, { status: 'ok', result: 'mended' });
    const again = watched(
      () => throwing(null),
      mend,
      () => throwing('again'),
    );
    await again.get().expect(599);
    expect(again.seen).toEqual(['again']);
  });
});

describe('a router on a plain express() app', () => {
  function plainRouter() {
    const { addRoute, router, alerts } = createKit({ envelope: envelopes.flagged() });
    addRoute({ method: 'post', path: '/echo' }, (req) => req.body);
    addRoute({ method: 'get', path: '/fail' }, () => throwing(new ConflictError('Taken')));
    return { router, alerts };
  }

  it('parses bodies, wraps results and answers errors in the envelope', async () => {
    const app = express().use(express.Router().use(plainRouter().router));
    await request(app)
      .post('/echo')
      .send({ a: 1 })
      .expect({ success: true, data: { a: 1 } });
    for (const target of [app, express().use(app)]) {
      const res = await request(target).get('/fail').expect(409);
      expect(res.body.error.code).toBe('CONFLICT');
    }
  });

  const own = (error, _req, res, _next) => res.status(599).send(error.message);
  it.each([
    ['app', (router) => express().use(router, own)],
    ['enclosing router', (router) => express().use(express.Router().use(router, own))],
    ['parent app', (router) => express().use(express().use(router), own)],
    [
      'app that holds it in a router',
      (router) => express().use(express.Router().use(express().use(router)), own),
    ],
  ])('leaves errors to the error middleware of the %s', async (_, mount) => {
    await request(mount(plainRouter().router)).get('/fail').expect(599, 'Taken');
  });

  it("leaves the app's other routes and its 404 alone", async () => {
    const app = express().use(plainRouter().router);
    app.post('/old', (req, res) => res.json({ parsed: req.body !== undefined }));
    await request(app).post('/old').send({ a: 1 }).expect({ parsed: false });
    await request(app).get('/nope').expect(404).expect('Content-Type', /html/);
  });
});
