import { request as httpRequest } from 'node:http';
import { once } from 'node:events';
import express from 'express';
import { ForbiddenError } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit, listen } from '../support/kit.js';

function petShop() {
  const kit = createKit();
  kit.addRoute({ method: 'get', path: '/pets' }, () => []);
  kit.addRoute({ method: 'post', path: '/pets' }, () => 1);
  kit.addRoute({ method: 'put', path: '/pets/:id' }, (_req, _res, next) => next());
  return kit;
}

describe.each([
  ['the fallback of a built app', (kit) => kit.build()],
  ['notFoundMiddleware', (kit) => express().use(kit.router, kit.notFoundMiddleware)],
  [
    'the middleware before the error handler',
    (kit) => kit.build().use(kit.getApiNotFoundMiddleware(), kit.getApiErrorHandlerMiddleware()),
  ],
  [
    'the middleware after the error handler',
    (kit) => kit.build().use(kit.getErrorHandlerMiddleware(), kit.getApiNotFoundMiddleware()),
  ],
])('%s', (_, appOf) => {
  it('answers an unknown path with a 404 that leaves the query out', async () => {
    await request(appOf(petShop())).get('/nope?key=private').expect(404, {
      status: 'error',
      message: 'GET /nope not found',
      errorCode: 'NOT_FOUND',
      errors: null,
    });
  });

  it('answers a path that has other methods with 405 and Allow', async () => {
    const app = appOf(petShop());
    const res = await request(app)
      .delete('/PETS/?a=1')
      .expect(405)
      .expect('Allow', 'GET, HEAD, POST');
    expect(res.body.errorCode).toBe('METHOD_NOT_ALLOWED');
    await request(app).head('/pets/1').expect(405).expect('Allow', 'PUT');
  });

  it('answers 404 when the route of that method passed the request on', async () => {
    await request(appOf(petShop())).put('/pets/1').expect(404);
  });
});

describe('405', () => {
  it('gathers methods from every router under a prefix', async () => {
    const kit = petShop();
    const plain = express.Router().patch('/pets', () => {});
    const app = kit.expressiveServer().withRoutes('/shops/:shop', kit.router, plain).build();
    await request(app)
      .delete('/shops/1/pets')
      .expect(405)
      .expect('Allow', 'GET, HEAD, PATCH, POST');
    await request(app).delete('/pets').expect(404);
    await request(app).delete('/shops/1').expect(404);
  });

  it('works from inside a router, and inside a mounted app', async () => {
    const kit = petShop();
    kit.addRoute({ method: 'get', path: '/' }, () => 1);
    kit.router.use(kit.notFoundMiddleware);
    const app = express().use('/v1', express().use('/shop', kit.router));
    await request(app).delete('/v1/shop/pets').expect(405);
    await request(app).delete('/v1/shop').expect(405).expect('Allow', 'GET, HEAD');
    const res = await request(app).delete('/v1/shop/nope').expect(404);
    expect(res.body.message).toBe('DELETE /v1/shop/nope not found');
  });

  it('is not brought on by an undeclared catch-all', async () => {
    const app = petShop().build();
    app.get('/*page', (_req, res) => res.send('index'));
    app.get(/.*/, (_req, res) => res.send('index'));
    await request(app).post('/nope').expect(404);
  });

  it('reads a request that names its whole URL, and keeps its password out', async () => {
    const { build, logs } = petShop();
    const path = 'http://ada:private@shop.test/pets';
    const sent = httpRequest(await listen(build()), { method: 'DELETE', path }).end();
    const [res] = await once(sent, 'response');
    expect(res.statusCode).toBe(405);
    expect(logs.debug).toEqual([expect.stringMatching(/^DELETE \/pets 405/)]);
  });

  it('leaves OPTIONS to Express', async () => {
    await request(petShop().build())
      .options('/pets')
      .expect(200)
      .expect('Allow', 'GET, HEAD, POST');
  });
});

describe('a handler that answers and then calls next()', () => {
  it.each(['notFoundMiddleware', 'text'])('is not answered again by %s', async (which) => {
    const kit = createKit();
    kit.addRoute({ method: 'get', path: '/' }, (_req, res, next) => {
      res.send('done');
      next();
    });
    const app = kit.build().use(kit[which] ?? kit.getGlobalNotFoundMiddleware());
    await request(app).get('/').expect(200, 'done');
    expect(kit.logs.error).toEqual([]);
  });
});

describe('the text middlewares', () => {
  it.each([
    [undefined, '¯\\_(ツ)_/¯'],
    ['<b>Nothing</b>', '<b>Nothing</b>'],
  ])('answer 404 as plain text, given %s', async (content, text) => {
    const app = express().use(createKit().getGlobalNotFoundMiddleware(content));
    await request(app)
      .get('/')
      .expect(404, text)
      .expect('Content-Type', 'text/plain; charset=utf-8');
  });

  it.each([
    [new Error('private'), 500, 'Internal server error', 'error'],
    [new ForbiddenError('<b>No</b>'), 403, '<b>No</b>', 'debug'],
  ])('log %s and answer it as plain text', async (error, status, text, level) => {
    const { addRoute, build, getGlobalErrorHandlerMiddleware, logs } = createKit();
    addRoute({ method: 'get', path: '/' }, () => Promise.reject(error));
    const app = build().use(getGlobalErrorHandlerMiddleware());
    await request(app)
      .get('/')
      .expect(status, text)
      .expect('Content-Type', /^text\/plain/);
    expect(logs[level]).toEqual([expect.stringContaining(error.message)]);
  });
});
