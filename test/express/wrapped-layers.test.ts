import express from 'express';
import { getOpenApiDocument } from 'expressive-kit';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createKit } from '../support/kit.js';

/** Patches Express as a tracer does: each middleware is put in a wrapper, with `mark` on it. */
function trace(mark: string | undefined) {
  const { use } = express.Router.prototype;
  const spy = vi.spyOn(express.Router.prototype, 'use');
  onTestFinished(() => spy.mockRestore());
  spy.mockImplementation(function (this: any, ...given) {
    use.apply(this, given);
    const layer = this.stack.at(-1);
    const { handle } = layer;
    layer.handle = (req, res, next) => handle(req, res, next);
    if (mark) layer.handle[mark] = handle;
    return this;
  });
}

test.each([
  ['any tracer', undefined, (router) => router],
  ['OpenTelemetry', '__original', (router) => express.Router().use(router)],
  ['Sentry', '__sentry_original__', (router) => express.Router().use(router)],
])('the wrappers of %s hide no route, rate limit or warning', (_name, mark, nest) => {
  trace(mark);
  const { router, addRoute, expressiveServer, logs } = createKit({
    security: { key: { scheme: { type: 'http', scheme: 'bearer' }, verify: () => true } },
    defaultSecurity: ['key'],
  });
  addRoute({ method: 'get', path: '/declared' }, () => 1);
  router.get('/plain', () => {});
  const app = expressiveServer().withRateLimit().withRoutes(nest(router)).build();
  expect(getOpenApiDocument(app).paths['/declared'].get.responses).toHaveProperty('429');
  expect(logs.warn).toEqual([expect.stringContaining('GET /plain')]);
});

test("a router that a hot reloader puts in another's layer is the one that is read", () => {
  const [first, second] = [createKit(), createKit()];
  first.addRoute({ method: 'get', path: '/first' }, () => 1);
  second.addRoute({ method: 'get', path: '/second' }, () => 2);
  const app = first.build();
  app.router.stack.at(-1).handle = second.router;
  expect(Object.keys(getOpenApiDocument(app).paths)).toEqual(['/second']);
});
