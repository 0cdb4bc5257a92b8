import express from 'express';
import { bootstrap, envelopes, getOpenApiDocument } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { expectMistake } from '../support/mistake.js';

const handler = () => 1;

describe('a wrong path', () => {
  it.each([
    ['/files/*', 'Write /files/*path'],
    ['*', 'Write /*path'],
    ['/files/(.*)', 'Write /files/*path'],
    ['/files/:rest*', 'Write /files/*rest'],
    ['/files/:rest(.*)', 'Write /files/*rest'],
    ['books', 'Write /books'],
    ['', 'Write /'],
    ['/books/:id?', 'Write /books{/:id}'],
    ['/:file.:ext?', 'Write /:file{.:ext}'],
    ['/books/:id(\\d+)', 'Write /books/:id'],
    ['/books/{id}/pages/{n}', 'Write /books/:id/pages/:n'],
    ['/books/{book-id}', 'Write /books/:"book-id"'],
    ['/books/{id}.json', 'Write /books/:id.json'],
    ['/:id/:id', 'a name of its own'],
    ['/books?sort=asc', 'backslash'],
    ['/books/:', 'a name of its own'],
    [/books/, 'one string'],
    [['/a', '/b'], 'one string'],
    [undefined, 'one string'],
  ])('%s throws with the fix: %s', (path, fix) => {
    const declare = () => createKit().addRoute({ method: 'get', path }, handler);
    expectMistake(declare, 'ROUTE_PATH_INVALID', `GET ${path}`, fix);
  });

  it.each([
    ['/book{s}', '/books'],
    ['{/:lang}/home', '/home'],
    ['/{*rest}', '/a/b'],
    ['/books\\:search', '/books:search'],
    ['/:"book-id"', '/7'],
  ])('is not seen in %s', async (path, url) => {
    const { addRoute, build } = createKit();
    addRoute({ method: 'get', path }, handler);
    await request(build()).get(url).expect(200);
  });
});

describe('a wrong declaration', () => {
  it.each([
    [{ securty: [] }, 'KEY_UNKNOWN', 'Did you mean "security"?'],
    [{ middleware: [] }, 'KEY_UNKNOWN', 'Use one of: method, path, oapi'],
    [{ limits: { bodybytes: 1 } }, 'KEY_UNKNOWN', 'Did you mean "bodyBytes"?'],
    [{ oapi: { sumary: 'x' } }, 'KEY_UNKNOWN', 'Did you mean "summary"?'],
    [{ method: 'GET' }, 'ROUTE_METHOD_INVALID', 'Did you mean "get"?'],
    [{ rawBody: 'yes' }, 'OPTION_INVALID', 'rawBody must be a boolean'],
    [{ envelope: envelopes.bare }, 'OPTION_INVALID', 'envelopes.bare()'],
    [{ errors: [Error] }, 'ROUTE_ERRORS_INVALID', 'subclasses of ApiError'],
    [{ status: 404 }, 'RESPONSE_INVALID', '200 to 299'],
  ])('%o throws %s', (keys, code, fix) => {
    const declare = () => createKit().addRoute({ method: 'get', path: '/a', ...keys }, handler);
    expectMistake(declare, code, 'GET /a', fix);
  });

  it.each(['all', 'connect', undefined])('with the method %s lists the methods', (method) => {
    const declare = () => createKit().addRoute({ method, path: '/a' }, handler);
    expectMistake(
      declare,
      'ROUTE_METHOD_INVALID',
      `${method} /a`.replace(/\w+/, (word) => word.toUpperCase()),
      'get, put, post',
    );
  });

  it.each([
    ['none', []],
    ['a missing import', [undefined, handler]],
    ['an error middleware last', [(_error, _req, _res, _next) => {}]],
  ])('of handlers throws, and leaves the path free: %s', (_, handlers) => {
    const { addRoute, router } = createKit();
    const route = { method: 'get', path: '/a' };
    expectMistake(
      () => addRoute(route, ...handlers),
      'ROUTE_HANDLER_INVALID',
      'GET /a',
      'a handler',
    );
    expect(addRoute(route, handler)).toBe(router);
  });
});

describe('a wrong option of bootstrap()', () => {
  it.each([
    [{ logger: undefined }, 'OPTION_INVALID', 'logger must be'],
    [{ logger: { info() {}, error() {} } }, 'OPTION_INVALID', 'warn'],
    [{ alertHandlr() {} }, 'KEY_UNKNOWN', 'Did you mean "alertHandler"?'],
    [{ exposeErrors: 'false' }, 'OPTION_INVALID', 'a boolean'],
    [{ errorMappers: () => null }, 'OPTION_INVALID', 'a list of functions'],
    [{ hooks: { onErorr() {} } }, 'KEY_UNKNOWN', 'Did you mean "onError"?'],
    [{ hooks: { onError: true } }, 'OPTION_INVALID', 'a function'],
    [{ envelope: null }, 'OPTION_INVALID', 'successSchema'],
  ])('%o throws %s', (options, code, fix) => {
    expectMistake(() => createKit(options), code, 'bootstrap()', fix);
  });

  it('throws when there are none', () => {
    expectMistake(bootstrap, 'OPTION_INVALID', 'bootstrap()', 'an object');
  });
});

describe('a wrong argument elsewhere', () => {
  const kit = createKit();
  const server = () => kit.expressiveServer();
  const { flagged } = envelopes as any;
  it.each([
    ['addRoute()', 'OPTION_INVALID', "{ method: 'get'", () => kit.addRoute('/a', handler)],
    ['expressiveRouter()', 'KEY_UNKNOWN', '"strict"', () => kit.expressiveRouter({ strcit: true })],
    [
      'expressiveRouter()',
      'OPTION_INVALID',
      'a boolean',
      () => kit.expressiveRouter({ strict: 1 }),
    ],
    [
      'expressiveServer()',
      'APP_INVALID',
      'express()',
      () => kit.expressiveServer({ app: express.Router() }),
    ],
    ['expressiveServer()', 'KEY_UNKNOWN', '"app"', () => kit.expressiveServer({ ap: express() })],
    ['getOpenApiDocument()', 'APP_INVALID', 'build()', () => getOpenApiDocument(server())],
    [
      'withRoutes()',
      'OPTION_INVALID',
      '`router`',
      () => server().withRoutes(kit.expressiveRouter()),
    ],
    ['withRoutes()', 'OPTION_INVALID', 'a router', () => server().withRoutes('/api')],
    [
      "withRoutes('api')",
      'ROUTE_PATH_INVALID',
      'Write /api',
      () => server().withRoutes('api', kit.router),
    ],
    ['with()', 'OPTION_INVALID', 'app.use', () => server().with(express.json())],
    ['withMorgan()', 'OPTION_INVALID', "'tiny'", () => server().withMorgan({ skip() {} })],
    ['withMorgan()', 'KEY_UNKNOWN', '"skip"', () => server().withMorgan('tiny', { skipp() {} })],
    ['withSwagger()', 'KEY_UNKNOWN', '"config"', () => server().withSwagger({ conifg: {} })],
    [
      'withSwagger()',
      'ROUTE_PATH_INVALID',
      'Write /docs',
      () => server().withSwagger({ path: 'docs' }),
    ],
    [
      'withSwagger()',
      'OPTION_INVALID',
      '.build()',
      () => server().withSwagger({ config: kit.swaggerBuilder() }),
    ],
    ['withSwagger()', 'OPTION_INVALID', 'a middleware', () => server().withSwagger({}, undefined)],
    ['withSwagger()', 'OPTION_INVALID', 'title', () => server().withSwagger({ ui: { title: 1 } })],
    ['withInfo()', 'OPTION_INVALID', 'title', () => kit.swaggerBuilder().withInfo('Shop')],
    ['withTags()', 'OPTION_INVALID', 'name', () => kit.swaggerBuilder().withTags(['Books'])],
    ['withSchemas()', 'OPTION_INVALID', 'by name', () => kit.swaggerBuilder().withSchemas([])],
    [
      'withSchemas()',
      'OPTION_INVALID',
      'Book must be',
      () => kit.swaggerBuilder().withSchemas({ Book: undefined }),
    ],
    ['envelopes.flagged()', 'KEY_UNKNOWN', 'dataKey', () => flagged({ keys: { data: 'd' } })],
    [
      'envelopes.flagged()',
      'OPTION_INVALID',
      'differ',
      () => flagged({ labels: { page: 'limit' } }),
    ],
  ])('of %s throws %s with %s', (where, code, fix, call) => expectMistake(call, code, where, fix));
});
