import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import compression from 'compression';
import express from 'express';
import { ApiResponse, defineError, NotFoundError, paginated, SWG } from 'expressive-kit';
import { testClient } from 'expressive-kit/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import * as classes from '../../src/errors/classes.js';
import { clientOf, clientSource, loadClient } from '../support/generated-client.js';
import { createKit, listen } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { json, mount, object, replying, spec } from '../support/spec.js';

const AT = new Date('2030-01-02T03:04:05.678Z');
const ROOT = { method: 'get', path: '/' };
const text = { type: 'string' };

/** An app of one route, a test client of it, and a call of that route. */
function serving(declared, ...handlers): any {
  const kit = createKit();
  const route = { ...ROOT, ...declared };
  kit.addRoute(route, ...handlers);
  const app = kit.build();
  const api: any = testClient(app);
  return { ...kit, app, api, call: (...rest) => api.call(route, ...rest) };
}

async function all(events) {
  const seen = [];
  for await (const event of events) seen.push(event);
  return seen;
}

describe('call', () => {
  const Gone = defineError({
    status: 410,
    code: 'GONE',
    message: 'Gone',
    data: z.object({ at: z.date() }),
  });
  const declared = {
    method: 'post',
    path: '/:n',
    params: z.object({ n: z.int() }),
    body: z.object({ file: z.file(), id: z.bigint() }),
    response: {
      200: paginated(z.object({ id: z.bigint(), name: z.string() })),
      302: z.void(),
      409: z.date(),
    },
    errors: [Gone],
    oapi: { operationId: 'it' },
  };
  function answer({ params: { n }, body: { id, file } }, res) {
    if (n === 302) return res.redirect('/elsewhere');
    if (n === 409) return (res.status(409), AT);
    if (n === 410) throw new Gone({ at: AT });
    return ApiResponse.paginated([{ id, name: file.name }], { page: 1, limit: 1, totalDocs: 1 });
  }

  it.each<[unknown, object]>([
    [200, { data: [{ id: 7n, name: 'a.txt' }], meta: { totalPages: 1 } }],
    [302, { error: { status: 302, code: undefined } }],
    [409, { error: { status: 409, code: undefined, details: AT } }],
    [410, { error: { status: 410, code: 'GONE', message: 'Gone', details: { at: AT } } }],
    ['x', { error: { code: 'SCHEMA_VALIDATION_ERROR', details: [{ in: 'params', path: 'n' }] } }],
  ])('answers %s as a generated client does', async (n, expected) => {
    const { app, call } = serving(declared, answer);
    const input = { params: { n }, body: { file: new File(['x'], 'a.txt'), id: 7n } };
    const { response, ...result } = await call(input);
    expect(result).toMatchObject(expected);
    expect(await (await clientOf(app)).it(input)).toEqual({
      ...result,
      response: expect.any(Response),
    });
  });

  it('has each code of the built-in errors in its types', () => {
    const types = readFileSync('src/testing/result-types.ts', 'utf8');
    const codes = Object.values<any>(classes)
      .filter((made) => made.prototype instanceof Error)
      .map((ErrorClass) => new ErrorClass().errorCode);
    expect(new Set(types.match(/(?<=')[A-Z_]+(?=')/g))).toEqual(new Set(codes));
  });

  it('takes what dependencies read, under fake timers too', async () => {
    const kit = createKit({ validationStatus: 422 });
    const declared = {
      headers: z.object({ 'x-since': z.date() }),
      cookies: z.object({ n: z.int() }),
    };
    const needs = { seen: kit.defineDependency(declared, (req) => req.valid('all')) };
    const responseHeaders = z.object({ 'X-At': z.date(), 'X-Ids': z.array(z.int()) });
    const route: any = { ...ROOT, needs, responseHeaders, response: z.object(declared) };
    kit.addRoute(route, ({ deps }) =>
      new ApiResponse(deps.seen).withHeaders({ 'X-At': AT.toISOString(), 'X-Ids': '1, 2' }),
    );
    const api: any = testClient(kit.build());
    // Express itself needs setImmediate, to leave a router.
    vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'setInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const input = { headers: { 'x-since': AT }, cookies: { n: 1 } };
    expect((await api.call(route, input)).data).toEqual(input);
    expect((await api.call(route)).error).toMatchObject({
      status: 422,
      code: 'SCHEMA_VALIDATION_ERROR',
    });
  });

  it('finds a route under its prefix, hidden, or with an optional segment', async () => {
    const kit = createKit();
    const [books, shops, spare] = [1, 2, 3].map(() => kit.expressiveRouter());
    const routes = [1, 2, 3].map((): any => ({ method: 'get', path: '/x{/:id}' }));
    routes[1].oapi = {
      hidden: true,
      pathOverride: '/{other}',
      pathParameters: [{ name: 'other' }],
    };
    [books, shops, spare].forEach(({ addRoute }, at) =>
      addRoute(routes[at], (req) => req.originalUrl),
    );
    const builder = kit.expressiveServer().withSwagger({ config: { servers: [{ url: '/v1' }] } });
    const api: any = testClient(
      builder
        .withRoutes('/v1/books', books.router)
        .withRoutes('/v1/shops/:shop', shops.router)
        .build(),
    );
    const reach = async (at, params) => (await api.call(routes[at], { params })).data;

    expect(await reach(0, undefined)).toBe('/v1/books/x');
    expect(await reach(0, { id: 1 })).toBe('/v1/books/x/1');
    expect(await reach(1, { shop: 'a' })).toBe('/v1/shops/a/x');
    await expect(reach(1, {})).rejects.toThrow('params.shop');
    await expect(reach(2, {})).rejects.toThrow(/OPTION_INVALID.*several routes/);
    await expect(api.call(ROOT)).rejects.toThrow(/OPTION_INVALID.*no such route/);
  });

  it('tells of mistakes in its use', async () => {
    const { api, call, router } = serving({}, () => 1);
    expect((await api.call({ ...ROOT })).data).toBe(1);
    await expect(call({ param: {} })).rejects.toThrow('Did you mean "params"?');
    await expect(api.call('/')).rejects.toThrow('OPTION_INVALID');
    expect(() => api.with({}, 1)).toThrow('defineDependency');
    expect(() => testClient(router)).toThrow('APP_INVALID');
    const unknown: any = testClient(express().use(/^\/a/, router));
    await expect(unknown.call(ROOT)).rejects.toThrow('prefix cannot be known');
  });

  it('resumes a cut stream while it advances, and then throws', async () => {
    const { call, logs } = serving({ events: { at: z.date() } }, async function* ({ lastEventId }) {
      yield { event: 'at', data: AT, id: lastEventId ? 'é2' : 'é1', retry: 1 };
      throw new Error('Broken');
    });
    const ids = [];
    const reading = async () => {
      for await (const { id } of (await call()).data) ids.push(id);
    };
    await expect(reading()).rejects.toThrow('The server cut the stream');
    expect([ids, logs.error.length]).toEqual([['é1', 'é2', 'é2'], 3]);
  });

  it('closes the generator when the loop is left, and paces it until then', async () => {
    const closed = new EventTarget();
    let count = 0;
    const { call } = serving({ events: z.string() }, async function* () {
      try {
        for (; ; count++) yield 'é'.repeat(50_000);
      } finally {
        closed.dispatchEvent(new Event('closed'));
      }
    });
    const closing = once(closed, 'closed');
    for await (const event of (await call()).data) {
      expect(event).toHaveLength(50_000);
      break;
    }
    await closing;
    expect(count).toBeLessThan(20);
  });
});

describe('stand-ins', () => {
  const ada = { name: 'Ada', roles: ['admin'] };
  function secured() {
    const verify = (token) => token === 'real' && { name: 'Real', roles: [] };
    const token = {
      scheme: SWG.securitySchemes.BearerAuth(),
      verify,
      scopes: ({ roles }) => roles,
    };
    const kit = createKit({ security: { token } });
    const ran = [];
    const inner = kit.defineDependency({}, () => (ran.push('inner'), 'inner'));
    const outer = kit.defineDependency(
      { needs: { inner } },
      ({ deps }) => `outer of ${deps.inner}`,
    );
    const add = (path, security) => {
      const route = { method: 'get', path, security, needs: { outer } };
      kit.addRoute(route, (req) => [req.auth?.name ?? null, req.deps.outer]);
      return route;
    };
    const routes = {
      any: add('/any', ['token']),
      admin: add('/admin', [{ token: ['admin'] }]),
      maybe: add('/maybe', ['token', {}]),
      open: add('/open', []),
    };
    const app = kit.build();
    return { ...routes, app, api: testClient(app) as any, inner, outer, ran };
  }

  it('take the place of the credential and verify, and leave scopes in force', async () => {
    const { api, any, admin, maybe, open } = secured();
    const who = async (client, route) => {
      const { data, error } = await client.call(route);
      return error?.code ?? data[0];
    };
    const bob = api.as({ name: 'Bob', roles: [] });
    const asked = [
      [api.as(ada), admin],
      [bob, admin],
      [bob, any],
      [bob, maybe],
      [bob, open],
      [api, any],
      [bob.as(null), any],
    ];
    expect(await Promise.all(asked.map(([client, route]) => who(client, route)))).toEqual([
      'Ada',
      'FORBIDDEN',
      'Bob',
      'Bob',
      null,
      'USER_UNAUTHORIZED',
      'USER_UNAUTHORIZED',
    ]);
    const headers = { authorization: 'Bearer real' };
    expect((await api.call(any, {}, { headers })).data[0]).toBe('Real');
  });

  it('take the place of a dependency, for one client alone', async () => {
    const { api, open, inner, outer, ran } = secured();
    const faked = api.with(inner, 'fake');
    const clients = [faked, faked.with(outer, 'whole').as(ada), api];
    const results = await Promise.all(clients.map((client) => client.call(open)));
    expect(results.map(({ data }) => data[1])).toEqual([
      'outer of fake',
      'whole',
      'outer of inner',
    ]);
    expect(ran).toEqual(['inner']);
  });

  it('are in nothing that a request carries', async () => {
    const { app, api, any, outer } = secured();
    let sent;
    const spy = express().use((req, _res, next) => ((sent = req.headers), next()), app);
    const client = testClient(spy).as(ada).with(outer, 'fake');
    expect((await (await client.fetch('/any')).json()).result).toEqual(['Ada', 'fake']);
    expect(Object.keys(sent).sort()).toEqual(['accept', 'connection', 'host']);
    await api.as(ada).call(any);
    expect((await fetch(`${await listen(app)}/any`)).status).toBe(401);
  });
});

describe('fetch', () => {
  it('serves a generated client', async () => {
    const { app, api } = serving({ response: z.date() }, () => AT);
    const createClient = loadClient(await clientSource(await documentOf(app)));
    expect((await createClient({ fetch: api.fetch }).getRoot()).data).toEqual(AT);
  });

  function plain() {
    const app = express().use(
      compression({ threshold: 0 }),
      express.text({ type: '*/*', limit: '9mb' }),
    );
    app.all('/to/:status', (req, res) =>
      res.redirect(Number(req.params.status), `${req.query.at}`),
    );
    app.all('/loop', (_req, res) => res.redirect('/loop'));
    app.all('/cut', (req) => req.socket.destroy());
    app.use(({ method, body, ip, secure, hostname, socket }, res) => {
      socket.setTimeout(0).setNoDelay().setKeepAlive().unref().ref().address();
      res.cookie('a', '1').cookie('b', '2').json({ method, body, ip, secure, hostname });
    });
    return testClient(app).fetch;
  }

  it('takes what fetch takes, and gives what it gives', async () => {
    const send = plain();
    const body = 'x'.repeat(3_000_000);
    const reply = await send(new Request('https://api.test/a', { method: 'PUT', body }));
    expect([reply.url, reply.headers.getSetCookie().length]).toEqual(['https://api.test/a', 2]);
    const facts = { method: 'PUT', body, ip: '127.0.0.1', secure: true, hostname: 'api.test' };
    expect(await reply.json()).toEqual(facts);
    for (const coding of ['gzip', 'br']) {
      const headers = { 'accept-encoding': coding, 'content-type': 'text/plain' };
      const streamed = await send('/', {
        method: 'DELETE',
        headers,
        body: new Blob(['a']).stream(),
      });
      expect([streamed.headers.get('content-encoding'), (await streamed.json()).body]).toEqual([
        coding,
        'a',
      ]);
    }
    expect((await send('/', { method: 'HEAD' })).body).toBeNull();
    await expect(send('/cut')).rejects.toThrow('fetch failed');
  });

  it('follows redirects within the app alone', async () => {
    const send = plain();
    const post = (path, redirect?) => send(path, { method: 'POST', body: 'a', redirect });
    for (const status of [302, 303])
      expect((await (await post(`/to/${status}?at=/`)).json()).method).toBe('GET');
    const kept = await post('/to/307?at=/');
    expect([kept.redirected, (await kept.json()).body]).toEqual([true, 'a']);
    expect((await post('/to/302?at=/', 'manual')).status).toBe(302);
    expect((await post('/to/302?at=http://other.test')).status).toBe(302);
    await expect(post('/to/302?at=/', 'error')).rejects.toThrow('fetch failed');
    await expect(post('/loop')).rejects.toThrow('fetch failed');
  });

  it('aborts the handler with the request', async () => {
    const stop = new AbortController();
    let aborted;
    const { call } = serving({}, (req) => {
      aborted = once(req.signal, 'abort');
      stop.abort(new Error('Enough'));
      return aborted;
    });
    await expect(call({}, { signal: stop.signal })).rejects.toThrow('Enough');
    await aborted;
  });

  it('gets the answer that refuses a large body early', async () => {
    const { call } = serving({ method: 'post', body: z.string() }, () => 1);
    expect((await call({ body: 'x'.repeat(5_000_000) })).error.code).toBe('CONTENT_TOO_LARGE');
  });
});

describe('the check against the document', () => {
  const written = (response) => ({
    oapi: { responses: { 200: { description: 'OK', ...response } } },
  });
  const pet = json(object({ pets: { type: 'array', items: object({ id: { type: 'integer' } }) } }));
  const headers = { 'X-Left': { required: true, schema: { type: 'integer' } } };
  const csv = { content: { 'text/*': { schema: { ...text, minLength: 2 } } } };
  const raw =
    (body, type = 'json', more = {}) =>
    (_req, res) =>
      void res.type(type).set(more).send(body);

  it.each<[object, any, RegExp]>([
    [
      written(pet),
      raw('{"pets":[{"id":"1"}]}'),
      /^The 200 of GET \/ .* body\.pets\.0\.id: must be integer/,
    ],
    [written(pet), raw('{'), /body: it is not JSON/],
    [
      written(pet),
      raw('<p>', 'html'),
      /body: it is text\/html, and the document has application\/json/,
    ],
    [written(pet), (_req, res) => void res.end(), /body: it is missing/],
    [written(csv), raw('a', 'csv'), /body: must/],
    [written({ ...pet, headers }), raw('{}'), /headers\.X-Left: it is missing/],
    [
      written({ ...pet, headers }),
      raw('{}', 'json', { 'X-Left': 'few' }),
      /headers\.X-Left: must be integer/,
    ],
    [
      { response: z.object({ id: z.int() }) },
      () => Response.json({ status: 'ok', result: {} }),
      /body\.result\.id/,
    ],
    [
      {},
      () => Promise.reject(new NotFoundError()),
      /The 404 .* status: it lists only 200, .*NOT_FOUND/,
    ],
    [{}, (_req, res) => res.redirect('/'), /The 302 .* status/],
  ])('throws for reply %#, and names the field', async (declared, handler, message) => {
    const { api, call } = serving(declared, handler);
    await expect(call()).rejects.toThrow(message);
    await expect(api.fetch('/')).rejects.toMatchObject({ name: 'AssertionError' });
  });

  it('lets through what fits, what HTTP itself answers, and what is not documented', async () => {
    const list = {
      'X-Ids': { schema: { type: 'array', items: { type: 'integer' } } },
      'X-None': {},
    };
    const sent = raw('ab', 'csv', { 'X-Left': '3', 'X-Ids': '1, 2' });
    const { api, router, addRoute } = serving(
      written({ ...csv, headers: { ...headers, ...list } }),
      sent,
    );
    addRoute({ method: 'get', path: '/hidden', oapi: { hidden: true } }, raw('<p>', 'html'));
    router.get('/pets/new', raw('<p>', 'html'));
    addRoute({ method: 'get', path: '/pets/:id', response: z.file() }, raw('{', 'json'));
    const first = await api.fetch('/');
    expect([await first.text(), first.url]).toEqual(['ab', 'http://localhost/']);
    const statuses = [
      api.fetch('/', { headers: { 'if-none-match': first.headers.get('etag') } }),
      api.fetch('/', { method: 'HEAD' }),
      ...['/hidden', '/pets/new', '/pets/1', '/nowhere'].map((path) => api.fetch(path)),
    ];
    expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([
      304, 200, 200, 200, 200, 404,
    ]);
  });

  it('covers paths of the config, middleware in front, and operations of a file', async () => {
    const kit = createKit();
    kit.addRoute({ method: 'get', path: '/guarded' }, () => 1);
    const paths = { '/old/{id}': { get: replying(text) }, '/old/a.b': { get: replying({}) } };
    const app = kit
      .expressiveServer()
      .withSwagger({ config: { paths, servers: [{ url: '/v1' }] } })
      .with((app) =>
        app.get('/v1/old/:id', raw('1')).use('/guarded', (_req, res) => res.sendStatus(418)),
      )
      .withRoutes(kit.router)
      .build();
    const api = testClient(app);
    await expect(api.fetch('/v1/old/1')).rejects.toThrow('body: must be string');
    expect((await api.fetch('/v1/old/a.b')).status).toBe(200);
    await expect(api.fetch('/guarded')).rejects.toThrow('The 418 of GET /guarded');

    const file = await mount(spec({ '/': { get: { operationId: 'it', ...replying(text) } } }), {
      it: () => Response.json(1),
    });
    await expect(testClient(file.app).fetch('/')).rejects.toThrow('body: must be string');
  });

  it.each([
    ['event: n\ndata: "2"\n\n', 'event.data: must be integer'],
    ['event: other\r\ndata: 2\r\n\r\n', 'no event "other"'],
  ])('covers each event, also for a client that would reconnect: %j', async (bad, message) => {
    const stream = raw(`: hi\n\nevent: n\ndata: 1\n\n${bad}`, 'text/event-stream');
    const { app, api } = serving({ events: { n: z.int() } }, stream);
    const createClient = loadClient(await clientSource(await documentOf(app)));
    const events = (await createClient({ fetch: api.fetch }).getRoot()).data;
    expect((await events.next()).value.data).toBe(1);
    await expect(all(events)).rejects.toThrow(message);
  });
});
