import express from 'express';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { documentOf, expectValidDocument } from '../support/openapi.js';

describe('the arguments of the server builder', () => {
  it.each([
    ['a misspelt key', (kit) => kit.expressiveServer({ ap: express() }), /KEY_UNKNOWN.*"app"/],
    ['Express itself as the app', (kit) => kit.expressiveServer({ app: express }), /APP_INVALID/],
    ['an object as the app', (kit) => kit.expressiveServer({ app: {} }), /APP_INVALID/],
  ])('are refused with %s', (_, call, message) => {
    expect(() => call(createKit())).toThrow(message);
  });

  it.each([
    ['no router', (chain) => chain.withRoutes('/v1'), /withRoutes.*must be a router/],
    ['{ router }', (chain, { router }) => chain.withRoutes({ router }), /must be a router/],
    ['a middleware for with()', (chain) => chain.with(express.json()), /function of the app/],
    ['a guard that is none', (chain) => chain.withSwagger({}, 'secret'), /must be a middleware/],
    [
      'a config that was not built',
      (chain, kit) => chain.withSwagger({ config: kit.swaggerBuilder() }),
      /config must be/,
    ],
  ])('are refused with %s', (_, call, message) => {
    const kit = createKit();
    expect(() => call(kit.expressiveServer(), kit)).toThrow(message);
  });

  it('may hold two docs pages, which both show routes that come after build()', async () => {
    const { expressiveServer, swaggerBuilder, router, addRoute } = createKit();
    const titled = (title) => swaggerBuilder().withInfo({ title, version: '1' }).build();
    const app = expressiveServer()
      .withSwagger({ config: titled('first') })
      .withSwagger({ path: '/second', config: titled('second') })
      .withRoutes(router)
      .build();
    await request(app).get('/api-docs/openapi.json').expect(200);
    addRoute({ method: 'get', path: '/late' }, () => 1);

    for (const [path, title] of Object.entries({ '/api-docs': 'first', '/second': 'second' })) {
      const { body } = await request(app).get(`${path}/openapi.json`);
      await expectValidDocument(body);
      expect([body.info.title, Object.keys(body.paths)]).toEqual([title, ['/late']]);
    }
    expect((await documentOf(app)).info.title).toBe('first');
  });
});
