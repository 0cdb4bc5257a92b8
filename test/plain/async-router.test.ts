import express from 'express';
import { ApiResponse, ConflictError } from 'expressive-kit';
import { asyncHandler, asyncRouter, wrapRouter } from 'expressive-kit/plain';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { APPS, throwing } from './apps.js';

/** Returns a value by accident, before it calls `next`. */
const slowMiddleware = (_req, _res, next) => Boolean(setImmediate(next));

describe.each(APPS)('asyncRouter on %s', (_name, create) => {
  const serve = (router, path = '/') => request(create((app) => app.use(path, router)).app);

  it.each(['get', 'post', 'put', 'patch', 'delete', 'options', 'search'])(
    'sends what a %s handler returns',
    async (method) => {
      const router = asyncRouter()[method]('/', async (req) => ({ method: req.method }));
      const { body } = await serve(router)[method]('/');
      expect(body).toEqual({ method: method.toUpperCase() });
    },
  );

  it('sends text, envelopes and errors as asyncHandler does', async () => {
    const router = asyncRouter()
      .get('/text', () => 'hello')
      .get('/made', () => ApiResponse.created(1))
      .get('/null', throwing(null))
      .get('/wrapped', asyncHandler(throwing(new ConflictError())));
    await serve(router)
      .get('/text')
      .expect('Content-Type', /text\/plain/)
      .expect('hello');
    await serve(router).get('/made').expect(201, { status: 'ok', result: 1 });
    await serve(router).get('/null').expect(500);
    await serve(router).get('/wrapped').expect(409);
  });

  it('never sends what a middleware returns', async () => {
    const router = asyncRouter()
      .use(slowMiddleware)
      .get('/', slowMiddleware, () => 'handler');
    await serve(router).get('/').expect('handler');
  });

  it('takes nested arrays of handlers, lists of paths and RegExp paths', async () => {
    const router = asyncRouter()
      .get(['/a', '/b'], [slowMiddleware, [slowMiddleware]], [(req) => req.path])
      .get(/^\/n(\d+)$/, (req) => req.params[0]);
    await serve(router).get('/b').expect('/b');
    await serve(router).get('/n42').expect('42');
  });

  it('finds the last handler of route() for each method', async () => {
    const router = asyncRouter();
    router
      .route('/')
      .all((req, res, next) => (req.method === 'PUT' ? 'all' : slowMiddleware(req, res, next)))
      .get(slowMiddleware)
      .get(() => 'get')
      .post(() => 'post');
    await serve(router).get('/').expect('get');
    await serve(router).post('/').expect('post');
    await serve(router).put('/').expect('all');
    await serve(router).head('/').expect(200).expect('Content-Length', '3');
  });

  it('prefers a HEAD handler to the GET one', async () => {
    const router = asyncRouter();
    router
      .route('/')
      .head(() => 'x')
      .get(() => 'long');
    await serve(router).head('/').expect('Content-Length', '1');
  });

  it('keeps error handlers, on a route and on the router', async () => {
    const answer = (who) => (error, _req, res, _next) => res.status(418).json([who, error.message]);
    const router = asyncRouter()
      .get('/fine', () => 'fine', answer('route'))
      .get('/own', throwing(new Error('a')), answer('route'))
      .get('/shared', async () => throwing(new Error('b'))())
      .use(answer('router'));
    await serve(router).get('/fine').expect(200, 'fine');
    await serve(router).get('/own').expect(418, ['route', 'a']);
    await serve(router).get('/shared').expect(418, ['router', 'b']);
  });

  it("lets a handler pass on with next() and next('route')", async () => {
    const router = asyncRouter()
      .get('/', (_req, _res, next) => (next(), 'first'))
      .get('/', (_req, _res, next) => next('route'))
      .get('/', async () => 'third');
    await serve(router).get('/').expect('third');
  });

  it("takes Express's options", async () => {
    const router = asyncRouter({ mergeParams: true, strict: true }).get('/x', (req) => req.params);
    await serve(router, '/:shop').get('/a/x').expect(200, { shop: 'a' });
    await serve(router, '/:shop').get('/a/x/').expect(404);
  });

  it('answers 405 for another method', async () => {
    const router = asyncRouter().get('/x', () => 1);
    await serve(router).delete('/x').expect(405).expect('Allow', 'GET, HEAD');
  });

  it('wraps the routes that a router has and gets, however often it is asked', async () => {
    const router = express
      .Router()
      .use(slowMiddleware)
      .get('/old', () => 'old');
    const kept = router.route('/kept');
    expect(wrapRouter(wrapRouter(router))).toBe(router);
    router.get('/new', () => 'new');
    kept.get(() => 'kept');
    for (const name of ['old', 'new', 'kept']) await serve(router).get(`/${name}`).expect(name);
  });

  it('wraps an app, whose get still reads a setting', async () => {
    const { app } = create((app) => {
      wrapRouter(app).set('title', 'Shop');
      app.get('/', () => app.get('title')).all('/any', (req) => req.method);
    });
    await request(app).get('/').expect('Shop');
    await request(app).put('/any').expect('PUT');
  });
});

describe('wrapRouter', () => {
  it('changes no other router', async () => {
    asyncRouter().get('/', () => 1);
    const router = express.Router().get('/', (_req, res) => {
      setImmediate(() => res.send('own'));
      return 'returned';
    });
    await request(express().use(router)).get('/').expect('own');
  });

  it('leaves declared routes their envelope', async () => {
    const { router, addRoute, build } = createKit();
    addRoute({ method: 'get', path: '/before' }, () => 1);
    wrapRouter(router).get('/plain', () => 2);
    addRoute({ method: 'get', path: '/after' }, () => 3);
    const app = build();
    await request(app).get('/before').expect({ status: 'ok', result: 1 });
    await request(app).get('/plain').expect('2');
    await request(app).get('/after').expect({ status: 'ok', result: 3 });
  });

  it('leaves Express to refuse a handler that is no function', () => {
    expect(() => asyncRouter().get('/', undefined)).toThrow(/handler must be a function/);
  });
});
