import express from 'express';
import { SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { documentedApp, documentWith } from '../support/documented.js';
import { createKit } from '../support/kit.js';
import { expectMistake } from '../support/mistake.js';
import { documentOf } from '../support/openapi.js';

const pathsOf = async (app) => Object.keys((await documentOf(app)).paths);
const namesOf = ({ parameters = [] }) => parameters.map(({ name }) => name);
const idsOf = ({ paths }) =>
  Object.fromEntries(Object.entries<any>(paths).map(([path, { get }]) => [path, get.operationId]));

function kitWith(path, options = {}, oapi = {}) {
  const kit = createKit({}, options);
  kit.addRoute({ method: 'get', path, oapi }, (req) => req.params);
  return kit;
}

describe('the paths of the document', () => {
  it.each([
    ['/', '/', { '/': [] }],
    ['/api/', '/', { '/api': [] }],
    ['/api', '/books/:id', { '/api/books/{id}': ['id'] }],
    ['/', '/books{/:id}', { '/books': [], '/books/{id}': ['id'] }],
    ['/', '{/:lang}', { '/': [], '/{lang}': ['lang'] }],
    ['/', '/a{/:x}{/:y}', { '/a': [], '/a/{x}': ['x'], '/a/{x}/{y}': ['x', 'y'] }],
    ['/', '/files/*rest', { '/files/{rest}': ['rest'] }],
    ['/', '/:from-:to', { '/{from}-{to}': ['from', 'to'] }],
    ['/', '/:"book-id"\\:copy', { '/{book-id}:copy': ['book-id'] }],
    ['/', '/\\{text\\}', { '/%7Btext%7D': [] }],
    ['/shops/:shop', '/:id', { '/shops/{shop}/{id}': ['shop', 'id'] }],
    ['/shops/:id', '/:id', { '/shops/{id2}/{id}': ['id2', 'id'] }],
  ])('under %s show %s with its parameters', async (prefix, path, expected) => {
    const { paths } = await documentWith([{ path }], {}, { prefix });
    const shown = Object.entries<any>(paths).map(([name, { get }]) => [name, namesOf(get)]);
    expect(Object.fromEntries(shown)).toEqual(expected);
  });

  it('keep two routers with GET /:id apart, wherever withSwagger stands', async () => {
    const { expressiveServer, router } = kitWith('/:id');
    const app = expressiveServer()
      .withRoutes('/books', router)
      .withSwagger()
      .withRoutes('/shelves', kitWith('/:id').router)
      .build();
    const document = await documentOf(app);
    expect(idsOf(document)).toEqual({
      '/books/{id}': 'getBooksById',
      '/shelves/{id}': 'getShelvesById',
    });
    await request(app).get('/api-docs/openapi.json').expect(200, document);
  });

  it('hold only the routes that are mounted on that app, and not hidden', async () => {
    const { expressiveRouter, addRoute, build } = kitWith('/shown');
    expressiveRouter().addRoute({ method: 'get', path: '/unmounted' }, () => 1);
    addRoute({ method: 'get', path: '/hidden', oapi: { hidden: true } }, () => 1);
    expect(await pathsOf(build())).toEqual(['/shown']);
    await request(build()).get('/hidden').expect(200);
  });

  it("are one path, under the first one's names, where only the names differ", async () => {
    const oapi = { pathParameters: [SWG.pathParam('isbn', { type: 'integer' })] };
    const { paths } = await documentWith([
      { path: '/books/:id' },
      { method: 'put', path: '/books/:isbn', oapi },
    ]);
    expect(Object.keys(paths)).toEqual(['/books/{id}']);
    expect(paths['/books/{id}'].put.parameters).toMatchObject([
      { name: 'id', schema: { type: 'integer' } },
    ]);
  });

  it('take in those of the config, and refuse a second operation in their place', async () => {
    const config = {
      paths: { '/books/{key}': { put: { responses: { 204: {} } } }, 'x-note': null },
    };
    const { paths } = await documentWith([{ path: '/books/:id' }], config);
    expect(Object.keys(paths['/books/{key}'])).toEqual(['put', 'get']);
    const clash = () => documentedApp([{ method: 'put', path: '/books/:id' }], config);
    expectMistake(clash, 'ROUTE_DUPLICATE', 'PUT /books/:id', 'PUT /books/{key}');
  });
});

describe('a prefix', () => {
  it.each([
    [undefined, { shop: '1', id: '2' }],
    [false, { id: '2' }],
  ])('with mergeParams %s gives the handler %j', async (mergeParams, result) => {
    const { expressiveServer, router } = kitWith('/:id', { mergeParams });
    const app = expressiveServer().withRoutes('/:shop', router).build();
    await request(app).get('/1/2').expect({ status: 'ok', result });
  });

  it('is followed through routers, sub-apps and lists of paths', async () => {
    const { expressiveServer, expressiveRouter, router, logs } = kitWith('/books');
    const outer = expressiveRouter().router.use('/inner', router);
    const app = expressiveServer()
      .withRoutes('/ours', outer, outer)
      .withRoutes('/plain', express.Router().use('/inner', router))
      .with((app) => app.use('/app', express().use('/inner', router)).use(['/a', '/b'], router))
      .build();
    const paths = await pathsOf(app);
    expect(paths).toEqual([
      '/ours/inner/books',
      '/plain/inner/books',
      '/app/inner/books',
      '/a/books',
      '/b/books',
    ]);
    for (const path of paths) await request(app).get(path).expect(200);
    expect(logs.warn).toEqual([]);
  });

  it('is known on a plain express() app, and a router inside itself is shown once', async () => {
    const { router } = kitWith('/books');
    router.use('/again', router);
    expect(await pathsOf(express().use('/v1', router))).toEqual(['/v1/books']);
  });

  it('that cannot be known brings one warning, which says how to state it', async () => {
    const mount = ({ expressiveServer, router }) =>
      expressiveServer()
        .with((app) => app.use(/^\/v\d/, router))
        .withSwagger()
        .build();
    const unknown = kitWith('/books/:id');
    expect(await pathsOf(mount(unknown))).toEqual(['/books/{id}']);
    expect(unknown.logs.warn).toEqual([expect.stringMatching(/GET \/books\/:id .*pathOverride/)]);
    const stated = kitWith('/books/:id', {}, { pathOverride: '/v1/books/:id' });
    expect(await pathsOf(mount(stated))).toEqual(['/v1/books/{id}']);
    expect(stated.logs.warn).toEqual([]);
  });
});

describe('operation ids', () => {
  const PATHS = ['/', '/a-b', '/a/b', '/a_b', '/книги'];

  it('are unique, and do not depend on the order of the routes', async () => {
    const routes = PATHS.map((path) => ({ path }));
    const expected = {
      '/': 'getRoot',
      '/a-b': 'getAB',
      '/a/b': 'getAB2',
      '/a_b': 'getAB3',
      '/книги': 'getКниги',
    };
    expect(idsOf(await documentWith(routes))).toEqual(expected);
    expect(idsOf(await documentWith(routes.reverse()))).toEqual(expected);
  });

  it('yield to a written one, which is numbered where its route has two paths', async () => {
    const document = await documentWith([
      { path: '/a' },
      { path: '/b{/:id}', oapi: { operationId: 'getA' } },
    ]);
    expect(idsOf(document)).toEqual({ '/a': 'getA2', '/b': 'getA', '/b/{id}': 'getA3' });
  });

  it('throw when two routes are given the same one', () => {
    const oapi = { operationId: 'list' };
    const build = () =>
      documentedApp([
        { path: '/a', oapi },
        { path: '/b', oapi },
      ]);
    expectMistake(build, 'OPERATION_ID_DUPLICATE', 'GET /b', 'belongs to GET /a');
  });
});
