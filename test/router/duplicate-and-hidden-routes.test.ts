import express from 'express';
import { SWG } from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { expectMistake } from '../support/mistake.js';

function declared(routes, routerOptions = {}) {
  const kit = createKit({}, routerOptions);
  for (const route of routes) {
    const [method, path] = route.split(' ');
    kit.addRoute({ method, path }, () => 1);
  }
  return kit;
}

describe('the same method and path twice', () => {
  it.each([
    ['/books', '/books'],
    ['/books/:id', '/books/:isbn'],
    ['/books{/:id}', '/books'],
    ['/files/*a', '/files/*b'],
  ])('throws for %s and %s', (first, second) => {
    const declare = () => declared([`get ${first}`, `get ${second}`]);
    expectMistake(declare, 'ROUTE_DUPLICATE', `GET ${second}`, `GET ${first} is declared already`);
  });

  it('throws at build() when only the prefixes make them meet', () => {
    const [outer, inner] = [declared(['get /api/books/:id']), declared(['get /:isbn'])];
    const server = outer
      .expressiveServer()
      .withRoutes(outer.router)
      .withRoutes('/api/books', inner.router);
    expectMistake(server.build, 'ROUTE_DUPLICATE', 'GET /api/books/:isbn', 'GET /api/books/:id');
  });

  it('throws when the document could show only one of two', () => {
    const { expressiveServer, router } = declared(['get /files/:name', 'get /files/*path']);
    const { build } = expressiveServer().withRoutes(router).withSwagger();
    expectMistake(build, 'ROUTE_DUPLICATE', 'GET /files/*path', 'oapi.hidden');
  });
});

describe('a route that an earlier one always hides', () => {
  it.each([
    ['get /books/:id', 'get /books/new'],
    ['get /*all', 'get /books/:id'],
    ['get /files/*path', 'get /files/a{/:b}'],
    ['get /books', 'get /Books'],
    ['get /books', 'get /books/'],
    ['get /books/', 'get /books'],
    ['get /books', 'head /books'],
  ])('gets one warning: %s, then %s', (first, second) => {
    const { build, logs } = declared([first, second]);
    build();
    build();
    const label = (route) => route.replace(/\w+/, (method) => method.toUpperCase());
    expect(logs.warn).toEqual([
      expect.stringContaining(`${label(second)} is hidden by ${label(first)}`),
    ]);
  });

  it.each([
    ['get /books/new', 'get /books/:id', {}],
    ['get /books/:id', 'post /books/new', {}],
    ['get /books/:id', 'get /books/new/cover', {}],
    ['get /books/:id', 'get /books{/new}', {}],
    ['get /:name.json', 'get /:name', {}],
    ['get /files/:a{/:b}', 'get /files/*path', {}],
    ['head /books', 'get /books', {}],
    ['get /books', 'get /books/', { strict: true }],
    ['get /books', 'get /Books', { caseSensitive: true }],
  ])('is not seen in %s, then %s, with %o', (first, second, options) => {
    const { build, logs } = declared([first, second], options);
    build();
    expect(logs.warn).toEqual([]);
  });
});

describe('at build()', () => {
  it("a parameter of the schema must be in the path or, when merged, in the router's prefix", () => {
    const mount = (prefix, mergeParams) => () => {
      const { addRoute, router, expressiveServer } = createKit({}, { mergeParams });
      const params = z.object({ shop: z.string(), other: z.string().optional() });
      addRoute({ method: 'get', path: '/books', params }, () => 1);
      return expressiveServer().withRoutes(prefix, router).build();
    };
    expect(mount('/:shop', true)).not.toThrow();
    expectMistake(mount('/:shop', false), 'ROUTE_PARAM_UNKNOWN', 'GET /:shop/books', 'Add :shop');
    expectMistake(mount('/v1', true), 'ROUTE_PARAM_UNKNOWN', 'GET /v1/books', 'Add :shop');
  });

  it('an undeclared route is warned about only where defaultSecurity would be expected', () => {
    const security = { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify: Boolean } };
    const warnings = (defaultSecurity) => {
      const { router, build, logs } = createKit({ security, defaultSecurity });
      router.get('/open', () => {});
      router.use(
        '/nested',
        express.Router().post('/open', () => {}),
      );
      build();
      return logs.warn;
    };
    expect(warnings(undefined)).toEqual([]);
    expect(warnings(['bearer'])).toEqual([
      expect.stringMatching(/^GET \/open .*addRoute/),
      expect.stringMatching(/^POST \/nested\/open .*addRoute/),
    ]);
  });
});
