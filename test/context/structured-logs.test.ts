import { once } from 'node:events';
import { Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import express from 'express';
import { ConflictError, getOpenApiDocument } from 'expressive-kit';
import { errorHandler } from 'expressive-kit/plain';
import pino from 'pino';
import { pinoHttp } from 'pino-http';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import winston from 'winston';
import * as z from 'zod';
import { createKit } from '../support/kit.js';

/** A real logger, and the lines that it writes, as text and as JSON. */
function captured(make = (stream): any => pino({ level: 'debug' }, stream)) {
  const raw: string[] = [];
  const lines: any[] = [];
  const stream = new Writable({
    write(chunk, _encoding, done) {
      raw.push(`${chunk}`);
      lines.push(JSON.parse(chunk));
      done();
    },
  });
  async function find(fields) {
    await expect.poll(() => lines).toContainEqual(expect.objectContaining(fields));
    return lines.find((line) => Object.keys(fields).every((key) => line[key] === fields[key]));
  }
  return { logger: make(stream), raw, lines, find };
}

const book = { method: 'get', path: '/books/:id' };
const fail = (error) => () => Promise.reject(error);

describe.each([
  ['pino', 'msg', undefined],
  [
    'winston',
    'message',
    (stream) =>
      winston.createLogger({
        level: 'debug',
        transports: [new winston.transports.Stream({ stream })],
      }),
  ],
])('%s', (_, text, make) => {
  async function answer(handler) {
    const log = captured(make);
    const { addRoute, router, expressiveServer } = createKit({ logger: log.logger });
    addRoute(book, handler);
    const app = expressiveServer().withRequestId().withMorgan().withRoutes('/api', router).build();
    await request(app).get('/api/books/7?key=private').set('X-Request-Id', 'r1');
    return log;
  }
  const where = { requestId: 'r1', method: 'GET', route: '/api/books/{id}' };

  it("finds an error's line by request id, route and code", async () => {
    const { find } = await answer(fail(new RangeError('no shelf')));
    const line = await find({ ...where, status: 500, errorCode: 'INTERNAL_ERROR' });
    expect(line[text]).toMatch(/^\[r1\] GET \/api\/books\/7 500 INTERNAL_ERROR: RangeError: no s/);
    expect(line.err).toMatchObject({ name: 'RangeError', message: 'no shelf' });
    expect(line.err.type ?? line.err.name).toBe('RangeError');
    expect(line.err.stack).toContain('structured-logs.test.ts');
  });

  it('gives a 4xx its fields, and a request line its duration', async () => {
    const { find } = await answer(fail(new ConflictError()));
    expect(await find({ ...where, errorCode: 'CONFLICT' })).toMatchObject({ status: 409 });
    const line = await find({ ...where, level: make ? 'info' : 30 });
    expect(line).toMatchObject({ status: 409, ms: expect.any(Number) });
  });

  it("keeps an HTTP client's credentials out of err, at any depth", async () => {
    const config = { headers: { authorization: 'Bearer s3cret' } };
    const inner = Object.assign(new Error('refused', { cause: 'reset' }), { config });
    const outer = Object.assign(new Error('call failed', { cause: inner }), {
      config,
      key: 's3cret',
    });
    const { find, raw } = await answer(fail(outer));
    const { err } = await find({ errorCode: 'INTERNAL_ERROR' });
    for (const message of ['call failed', 'refused', 'reset'])
      expect(JSON.stringify(err)).toContain(message);
    expect(raw.join()).not.toContain('s3cret');
  });

  it('binds req.log to the request, and writes no field twice', async () => {
    const { find, raw } = await answer((req) => {
      expect(req.log).toBe(req.log);
      req.log.info('looking');
      req.log = req.log.child({ user: 'ada' });
      throw new ConflictError();
    });
    await find({ ...where, [text]: 'looking' });
    await find({ ...where, user: 'ada', errorCode: 'CONFLICT' });
    for (const line of raw) expect(line.split('"requestId"')).toHaveLength(2);
  });
});

describe('pino-http', () => {
  it.each(['in the app', 'in the route'])('sets req.log %s, and gets our lines', async (place) => {
    const { logger, find } = captured();
    const { addRoute, router, expressiveServer, logs } = createKit();
    const middleware = pinoHttp({ logger });
    addRoute(book, place === 'in the route' ? middleware : [], (req) => {
      req.log.info('looking');
      throw new Error('lost');
    });
    const server = expressiveServer();
    if (place === 'in the app') server.with((app) => app.use(middleware));
    await request(server.withRoutes(router).build()).get('/books/7');
    expect((await find({ msg: 'looking' })).req.url).toBe('/books/7');
    const line = await find({ requestId: 1, route: '/books/{id}', errorCode: 'INTERNAL_ERROR' });
    expect(line).toMatchObject({ req: { id: 1 }, err: { type: 'Error', message: 'lost' } });
    expect(logs.error).toEqual([]);
  });
});

describe('a logger with no fields', () => {
  it('gets one string an entry, and what req.log is given, after the id', async () => {
    const calls = [];
    const write = (...given) => void calls.push(given);
    const logger = { info: write, warn: write, error: write, debug: write };
    const { addRoute, router, expressiveServer } = createKit({ logger });
    addRoute(book, (req) => {
      req.log.warn('two\nlines', 2);
      req.log.child({ user: 'ada' }).info({ shelf: 1 });
      throw new ConflictError('Taken');
    });
    const app = expressiveServer().withRequestId().withRoutes(router).build();
    await request(app).get('/books/7').set('X-Request-Id', 'r1');
    expect(calls).toEqual([
      ['[r1] two\\nlines', 2],
      ['[r1]', { shelf: 1 }, { user: 'ada' }],
      ['[r1] GET /books/7 409 CONFLICT: Taken'],
    ]);
  });

  it.each([() => JSON.parse('{'), () => 'a process'])('is one whose child is %s', async (child) => {
    const lines = [];
    const write = (line) => void lines.push(line);
    const logger = { info: write, warn: write, error: write, debug: write, child };
    const { addRoute, build } = createKit({ logger });
    addRoute(book, fail(new ConflictError('Taken')));
    await request(build()).get('/books/7');
    expect(lines).toEqual(['GET /books/7 409 CONFLICT: Taken']);
  });
});

describe('req.log and req.operation', () => {
  it('make no child of the logger unless an entry or the handler needs one', async () => {
    let children = 0;
    const logger = pino({ level: 'info', onChild: () => void children++ }, { write() {} });
    const { addRoute, build } = createKit({ logger });
    addRoute(book, () => 'found');
    const app = build();
    await request(app).get('/books/7').expect(200);
    await request(app).get('/nothing').expect(404);
    expect(children).toBe(0);
  });

  it('stay usable after the deadline has answered', async () => {
    const { addRoute, build, logs } = createKit({ limits: { handlerMs: 5 } });
    addRoute(book, async (req) => {
      await once(req.signal, 'abort');
      await setImmediate();
      req.log.info(`${req.operation.id} gave up`);
    });
    await request(build()).get('/books/7').expect(503);
    await expect.poll(() => logs.info).toEqual(['getBooksById gave up']);
  });

  const own = { log: 'audit', operation: 'sum' };
  it.each([
    ['a middleware', (app) => app.use((req, _res, next) => next(void Object.assign(req, own)))],
    ['app.request', (app) => Object.assign(app.request, own)],
  ])('keep what %s sets, on a built, a plain and an outer app', async (_, set) => {
    const { addRoute, router, expressiveServer } = createKit();
    addRoute(book, (req) => ({ log: req.log, operation: req.operation }));
    const prepared = () => {
      const app = express();
      set(app);
      return app;
    };
    for (const app of [
      expressiveServer().with(set).withRoutes(router).build(),
      expressiveServer({ app: prepared() }).withRoutes(router).build(),
      prepared().use(router),
      prepared().use(expressiveServer().withRoutes(router).build()),
    ])
      expect((await request(app).get('/books/7')).body.result).toEqual(own);
  });
});

describe('req.operation', () => {
  const tell = (req) => req.operation;
  const at = async (app, url) => (await request(app).get(url)).body.result;

  it("agrees with the document's ids, through prefixes, optional segments and clashes", async () => {
    const { addRoute, router, expressiveServer } = createKit();
    addRoute({ method: 'get', path: '/' }, tell);
    addRoute({ method: 'get', path: '/books{/:id}' }, tell);
    addRoute({ method: 'get', path: '/files/:name{.:ext}', oapi: { operationId: 'file' } }, tell);
    addRoute({ method: 'get', path: '/a-b' }, tell);
    addRoute({ method: 'get', path: '/a/b' }, tell);
    const app = expressiveServer()
      .withRoutes('/v1', router)
      .withRoutes('/t/:tenant', router)
      .build();
    const { paths } = getOpenApiDocument(app);
    expect(Object.keys(paths)).toHaveLength(14);
    const outer = express().use('/outer/app', app);
    for (const [path, item] of Object.entries(paths)) {
      const url = path.replace(/\{\w+\}/g, 'x');
      const operation = { id: item.get.operationId, method: 'get', path };
      expect(await at(app, url)).toEqual(operation);
      expect(await at(outer, `/outer/app${url}/`)).toEqual(operation);
    }
  });

  it('keeps the prefix that the document moves into its servers', async () => {
    const { addRoute, router, expressiveServer } = createKit();
    addRoute(book, tell);
    const paths = { '/books/{bookId}': { put: { responses: { 200: { description: 'Saved' } } } } };
    const config = { servers: [{ url: '/api' }], paths };
    const app = expressiveServer().withSwagger({ config }).withRoutes('/api', router).build();
    const { operationId: id } = getOpenApiDocument(app).paths['/books/{bookId}'].get;
    expect(await at(app, '/api/books/7')).toEqual({
      id,
      method: 'get',
      path: '/api/books/{bookId}',
    });
    expect(paths['/books/{bookId}'].put).not.toHaveProperty('operationId');
  });

  it('names routes that are hidden, added late, in a sub-app, or called by hand', async () => {
    const { addRoute, router, expressiveRouter, expressiveServer } = createKit();
    addRoute({ ...book, oapi: { hidden: true } }, tell);
    const byHand = expressiveRouter().addRoute({ method: 'get', path: '/hand' }, tell);
    const app = expressiveServer()
      .build()
      .use('/sub', express().use(router))
      .use((req, res, next) => byHand(req, res, next));
    expect(await at(app, '/sub/books/7')).toMatchObject({ id: 'getSubBooksById' });
    addRoute({ method: 'get', path: '/late' }, tell);
    expect(await at(app, '/sub/late')).toMatchObject({ id: 'getSubLate', path: '/sub/late' });
    expect(await at(app, '/hand')).toMatchObject({ id: 'getHand' });
  });

  it('is there where two routes claim one id, on an app that nothing checks', async () => {
    const { addRoute, router } = createKit();
    for (const path of ['/a', '/b'])
      addRoute({ method: 'get', path, oapi: { operationId: 'same' } }, tell);
    expect(await at(express().use(router), '/b')).toMatchObject({ id: 'same', path: '/b' });
  });

  it('reaches both hooks, with the duration', async () => {
    const seen = [];
    const hooks = {
      onSuccess: (req, status, ms) => seen.push([req.operation?.id, status, ms > 0]),
      onError: (req, _error, status, ms) => seen.push([req.operation?.id, status, ms > 0]),
    };
    const { addRoute, router, expressiveServer } = createKit({ hooks });
    addRoute({ ...book, params: z.object({ id: z.int() }) }, () => 'found');
    addRoute({ method: 'post', path: '/books' }, (_req, res) => res.status(418).end());
    const app = expressiveServer().withRoutes('/a', router).withRoutes('/b', router).build();
    for (const url of ['/b/books/7', '/b/books/x', '/nothing']) await request(app).get(url);
    await request(app).post('/a/books');
    await request(app).head('/a/books');
    await expect
      .poll(() => seen)
      .toEqual([
        ['getBBooksById', 200, true],
        ['getBBooksById', 400, true],
        [undefined, 404, true],
        ['postABooks', 418, true],
        [undefined, 405, true],
      ]);
  });

  it('comes with a duration of 0 from error middleware that never saw the request arrive', async () => {
    const seen = [];
    const hooks = { onError: (req, _error, status, ms) => seen.push([req.operation, status, ms]) };
    const app = express().get('/', fail(new ConflictError())).use(errorHandler({ hooks }));
    await request(app).get('/');
    expect(seen).toEqual([[undefined, 409, 0]]);
  });
});
