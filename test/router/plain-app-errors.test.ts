import express from 'express';
import { ForbiddenError } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';

function plainApp() {
  const { router, addRoute } = createKit();
  const refuse = (_req, _res, next) => next(new ForbiddenError());
  router.use('/closed', refuse);
  router.param('secret', refuse);
  addRoute({ method: 'get', path: '/terms/:term' }, (req) => req.params.term);
  addRoute({ method: 'get', path: '/secrets/:secret' }, () => 1);
  return express().use(router);
}

describe.each([
  ['a bad escape in the path', '/terms/50%', 400],
  ['an error from router.use', '/closed', 403],
  ['an error from router.param', '/secrets/1', 403],
])('on a plain app, %s', (_name, path, status) => {
  it('is answered in the envelope', async () => {
    const { body } = await request(plainApp()).get(path).expect(status);
    expect(body.status).toBe('error');
  });

  it("goes to the app's own error middleware, if it has one", async () => {
    const app = plainApp().use((error, _req, res, _next) => res.status(418).json(error.status));
    await request(app).get(path).expect(418, `${status}`);
  });
});

it('on a plain app, an unmatched request passes the router', async () => {
  const app = plainApp().use((_req, res) => res.send('later'));
  await request(app).get('/other').expect(200, 'later');
});
