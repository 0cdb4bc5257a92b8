import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import compression from 'compression';
import express from 'express';
import { ApiResponse, ForbiddenError, NotFoundError, paginated, SWG } from 'expressive-kit';
import { asyncHandler, proxyWrapper, wrapRoute } from 'expressive-kit/plain';
import request from 'supertest';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';
import { json, mount, object, spec } from '../support/spec.js';
import { createGate, eventually, head, rawClient } from '../support/wire.js';

const User = z.object({ id: z.int(), email: z.email() });
const clean = { id: 1, email: 'ada@example.com' };
const row = { ...clean, passwordHash: 'SECRET' };
const forbid = () => delay(2).then(() => Promise.reject(new ForbiddenError()));

describe('a route with no content', () => {
  it.each([
    ['asyncHandler', asyncHandler(forbid)],
    ['asyncHandler, twice', asyncHandler(asyncHandler(forbid))],
    ['proxyWrapper', proxyWrapper({ forbid }).forbid],
    ['wrapRoute', wrapRoute(forbid)],
  ])('waits for %s, and has no warning', async (_, handler) => {
    const { call, logs } = oneRoute({ status: 204 }, handler);
    await call().expect(403);
    expect(logs.warn).toEqual([]);
  });

  it('warns of a handler that takes next and is not async', () => {
    const warned = (handler) => oneRoute({ status: 204 }, handler).logs.warn;
    expect(warned((_req, _res, next) => void forbid().catch(next))).toEqual([
      expect.stringMatching(/GET \/thing.*return res/),
    ]);
    expect(warned(async (_req, _res, _next) => {})).toEqual([]);
    expect(warned((_req, _res) => {})).toEqual([]);
  });

  it('drops an answer in a timer, and logs the fix', async () => {
    const { call, logs } = oneRoute({ status: 204 }, (_req, res) => {
      setTimeout(() => res.sendStatus(204));
    });
    await call().expect(204);
    await eventually(() => expect(logs.warn.join()).toMatch(/sendStatus.*dropped.*return res/));
  });

  it.each([(given) => given, asyncHandler])('waits for one that returns res (%#)', (wrap) => {
    const later = (_req, res) => (setTimeout(() => res.sendStatus(404)), res);
    return oneRoute({ status: 204 }, wrap(later)).call().expect(404);
  });
});

describe('a second answer', () => {
  const LATE = {
    json: (res) => res.status(500).json(1),
    cookie: (res) => res.cookie('a', '1'),
    removeHeader: (res) => res.removeHeader('etag'),
    writeHead: (res) => res.writeHead(500),
    write: (res) => res.write('more', () => {}),
    end: (res) => res.end('more'),
    sendFile: (res) => res.sendFile(import.meta.filename),
    redirect: (res) => res.redirect('/'),
  };
  const HOSTS = {
    'a declared route on a plain app': (kit, handler) =>
      express().use(kit.addRoute({ method: 'get', path: '/' }, handler)),
    'a plain route on a built app': (kit, handler) => kit.build().get('/', handler),
  };

  describe.each(Object.entries(HOSTS))('on %s', (_, host) => {
    it.each(Object.entries(LATE))('through %s is dropped and logged once', async (_, late) => {
      const kit = createKit();
      const done = createGate();
      const app = host(kit, (_req, res) => {
        res.json('first');
        late(res);
        setImmediate(() => done.open((late(res), res.statusCode)));
      });
      await request(app).get('/').expect(200, '"first"');
      expect(await done).toBe(200);
      expect([kit.logs.warn, kit.logs.error]).toEqual([[expect.stringContaining('dropped')], []]);
    });
  });

  it('is not handed to a wrapper that holds the first back', async () => {
    const seen = [];
    const hold = (_req, res, next) => {
      const original = res.json.bind(res);
      res.json = (body) => (seen.push(body), setImmediate(original, body), res);
      next();
    };
    const { call } = oneRoute({ response: User }, hold, (_req, res) => res.json(row).json(row));
    await call().expect(200);
    expect(seen).toEqual([{ status: 'ok', result: clean }]);
  });

  it('does not disturb a download that has not begun', async () => {
    async function* slowly() {
      yield await delay(5, 'bytes');
    }
    const { call } = oneRoute({}, (_req, res) => {
      setImmediate(() => res.status(500).json(row));
      return Readable.from(slowly());
    });
    expect(`${(await call().expect(200)).body}`).toBe('bytes');
  });

  it.each([(res) => res.status(500).json(1), (res) => res.sendStatus(500)])(
    'that is a failure cuts a hand-written stream short (%#)',
    async (late) => {
      const { app } = oneRoute({}, (_req, res) => void res.write('part', () => late(res)));
      await expect((await fetch(`${await listen(app)}/thing`)).text()).rejects.toThrow();
    },
  );

  it('or a throw leaves a compressed answer whole', async () => {
    const text = 'x'.repeat(100_000);
    const { call } = oneRoute({}, compression(), (_req, res) => {
      res.send(text);
      throw new Error('late');
    });
    await call().expect('Content-Encoding', 'gzip').expect(200, text);
  });
});

describe('a failure under way', () => {
  const failThen = (late) => (_req, res, next) => (next(new ForbiddenError()), void late(res));

  it.each([
    (res) => res.json(row),
    (res) => res.status(409).json(row),
    (res) => res.cookie('a', '1').redirect('/welcome'),
    (res) => res.writeHead(200).end('done'),
    (res) => res.sendStatus(404),
  ])('is not overtaken (%#)', async (late) => {
    const { call } = oneRoute({ response: User }, failThen(late));
    expect((await call().expect(403)).body.errorCode).toBe('FORBIDDEN');
  });

  it('is answered by slow error middleware as it likes, and not by the handler', async () => {
    const answered = createGate();
    const late = (res) => setImmediate(() => answered.open(res.status(201).json(row)));
    const { app, call } = oneRoute({ response: User }, failThen(late));
    app.use((_error, _req, res, _next) => answered.then(() => res.json({ fallback: true })));
    await call().expect(200, { fallback: true });
  });

  it.each([
    [(res) => res.status(502).json(row), JSON.stringify(clean)],
    [(res) => res.writeHead(502).end('down'), 'down'],
    [(res) => Object.assign(res, { statusCode: 502 }).end('down'), 'down'],
  ])('is answered from a callback that has lost its context (%#)', async (answer, text) => {
    const queue = [];
    const worker = setInterval(() => queue.shift()?.(), 1);
    onTestFinished(() => clearInterval(worker));
    const { app, call } = oneRoute(
      { response: User },
      failThen(() => {}),
    );
    app.use((_error, _req, res, _next) => queue.push(() => answer(res)));
    await call().expect(502, text);
  });

  it("by the deadline reaches error middleware in its own request's context", async () => {
    const storage = new AsyncLocalStorage();
    const kit = createKit({ limits: { handlerMs: 10 } });
    kit.addRoute({ method: 'get', path: '/:name' }, () => new Promise(() => {}));
    const app = express()
      .use((req, _res, next) => storage.run(req.path, next), kit.router)
      .use((_error, _req, res, _next) => res.status(503).send(storage.getStore()));
    const url = await listen(app);
    const texts = ['/a', '/b', '/c'].map(async (path) => (await fetch(url + path)).text());
    expect(await Promise.all(texts)).toEqual(['/a', '/b', '/c']);
  });

  it.each([
    (reason) => new Error('The query failed', { cause: new Error('Wrapped', { cause: reason }) }),
    (reason) => new AggregateError([reason]),
    () => new (class APIUserAbortError extends Error {})('Request was aborted.'),
    () => Object.assign(new Error('Stopped'), { code: 'ERR_CANCELED' }),
  ])('is quiet when it only wraps the abort of a client that left (%#)', async (wrap) => {
    const client = new AbortController();
    const { app, logs, alerts } = oneRoute({}, async ({ signal }) => {
      client.abort();
      await once(signal, 'abort');
      throw wrap(signal.reason);
    });
    await fetch(`${await listen(app)}/thing`, { signal: client.signal }).catch(() => {});
    await eventually(() => expect(logs.debug.join()).toContain('the client left'));
    expect([logs.error, alerts]).toEqual([[], []]);
  });

  it('is reported when the client left, but the error is another', async () => {
    const client = new AbortController();
    const { app, alerts } = oneRoute({}, async ({ signal }) => {
      client.abort();
      await once(signal, 'abort');
      throw Object.assign(new Error('Timed out', { cause: 'slow' }), { code: 'ECONNABORTED' });
    });
    await fetch(`${await listen(app)}/thing`, { signal: client.signal }).catch(() => {});
    await eventually(() => expect(alerts).toHaveLength(1));
  });
});

describe('a record under a status from 300 up', () => {
  const invalid = { ...row, email: 'none' };
  const cutTo = { id: 1, email: 'none' };
  const Job = z.object({ job: z.string() });
  const conflict = (value) => (_req, res) => (res.status(409), value);

  it.each([
    ['invalid', User, invalid, cutTo],
    ['of another result', { 200: Job, 201: User }, invalid, cutTo],
    ['of a union', z.union([Job, User]), invalid, cutTo],
    ['in a list', z.array(User), [invalid, 1], [cutTo, 1]],
    ['in a list, where one is declared', User, [row], [clean]],
    ['alone, where a page is declared', paginated(User), invalid, cutTo],
    ['without a field that has a default', User.extend({ n: z.int().default(1) }), invalid, cutTo],
    ['not one', User, { id: 1, why: 'taken' }, { id: 1, why: 'taken' }],
    ['not one, though all is optional', z.array(User.partial()), { why: 1 }, { why: 1 }],
  ])('%s', async (_, response, value, sent) => {
    const direct = await oneRoute({ response }, conflict(value)).call().expect(409);
    expect(direct.body.result).toEqual(sent);
    await oneRoute({ response }, asyncHandler(conflict(value)))
      .call()
      .expect(409, sent);
  });

  it.each([409, '4XX', 'default'])("is stripped to a file's %s, and never refused", async (key) => {
    const described = json(object({ id: { type: 'string' } }, ['id', 'code']));
    const responses = { 200: { description: 'OK' }, [key]: { description: 'No', ...described } };
    const get = async (handler) => {
      const paths = { '/': { get: { operationId: 'it', responses } } };
      return request((await mount(spec(paths), { it: handler })).app).get('/');
    };
    expect(await get(conflict(row))).toMatchObject({ status: 409, text: '{"id":1}' });
    expect((await get((_req, res) => res.status(409).json(row))).body).toEqual(row);
  });

  it('is still checked when the handler sends it after next()', async () => {
    const { call } = oneRoute({ response: User }, (_req, res, next) => (next(), res.json(row)));
    await call().expect(200, { status: 'ok', result: clean });
  });

  it('is not checked when the next route sends it', async () => {
    const { app, call } = oneRoute({ response: User }, (_req, _res, next) => next());
    app.get('/thing', async (_req, res) => res.json(await delay(1, row)));
    await call().expect(200, row);
  });
});

describe('a handler that returns undefined', () => {
  const compile = (source) => new Function('inner', `return ${source}`)(async () => {});

  it.each([
    '(async function (req) {}).bind({})',
    'async ({ params, ...others }) => {}',
    'r=>{[...[]].map(x=>({...x}))}',
    '(req) => { /* req.res */ "req.res arguments"; const res = { res: 1 }, a = [res]; }',
    'function (_x) { return inner.apply(this, arguments); }',
    '() => {}',
  ])('has answered: %s', async (source) => {
    const { call } = oneRoute({ response: User.optional() }, compile(source));
    await call().expect(200, { status: 'ok', result: null });
  });

  it.each([
    '(req, ...rest) => later(rest[0])',
    'function (r) { for (var a = [], i = 1; i < arguments.length; i++) a[i - 1] = arguments[i]; later(a[0]); }',
    'function () { later(arguments[1]); }',
    '(function (...all) { later(all[1]); }).bind({})',
    '({ res }) => later(res)',
    '({params:{id:a},res:b})=>later(b)',
    'function (e) { const { res: t } = e; later(t); }',
    'e=>later(e?.res)',
    'e=>later(e["res"])',
    'e=>void `${later(e.res)}`',
  ])('answers later: %s', async (source) => {
    const later = (res) => void setTimeout(() => res.json(row), 2);
    const { call } = oneRoute(
      { response: User.optional() },
      new Function('later', `return ${source}`)(later),
    );
    await call().expect(200, { status: 'ok', result: clean });
  });
});

describe('headers', () => {
  const earlier = (_req, res, next) => {
    res.cookie('a', '1').vary('Origin').links({ next: '/2' }).set('X-One', 'a');
    next();
  };
  const headers = { 'set-cookie': 'b=2', Vary: 'Accept, origin', Link: '</1>', 'X-One': 'b' };

  it.each([
    ['an ApiResponse', () => new ApiResponse(1, { headers })],
    ['an ApiError', () => new NotFoundError('No', { headers })],
    ['a web Response', () => new Response('1', { headers })],
    ['an outcome', wrapRoute(() => ({ status: true, data: 1, headers }))],
  ])('of %s join those set before', async (_, handler) => {
    expect((await oneRoute({}, earlier, handler).call()).headers).toMatchObject({
      'set-cookie': ['a=1; Path=/', 'b=2'],
      vary: 'Origin, Accept',
      link: '</2>; rel="next", </1>',
      'x-one': 'b',
    });
  });

  it('add up across withHeaders', async () => {
    const reply = ApiResponse.ok(1).withHeaders(headers);
    reply.withHeaders({ 'Set-Cookie': ['b=2', 'c=3'], vary: '*' });
    const sent = (await oneRoute({}, () => reply).call()).headers;
    expect([sent['set-cookie'], sent.vary]).toEqual([['b=2', 'c=3'], '*']);
  });

  it('that were meant for a success do not go with its failure', async () => {
    const broken = new Readable({ read: () => broken.destroy(new NotFoundError()) });
    const meant = { ...headers, 'Cache-Control': 'max-age=31536000', Location: '/1' };
    const { call } = oneRoute({}, earlier, () => new ApiResponse(broken, { headers: meant }));
    const sent = (await call().expect(404)).headers;
    expect(sent).toMatchObject({ 'set-cookie': ['a=1; Path=/'], vary: 'Origin', 'x-one': 'a' });
    expect([sent['cache-control'], sent.location]).toEqual([undefined, undefined]);
  });

  it.each([
    ['max-age=60', new Error('down'), undefined],
    ['no-store', new Error('down'), 'no-store'],
    ['max-age=60', new NotFoundError(), 'max-age=60'],
  ])('%s before %s', async (value, error, sent) => {
    const { call } = oneRoute({}, (_req, res) => (res.set('Cache-Control', value), error));
    expect((await call()).headers['cache-control']).toBe(sent);
  });
});

describe('a returned web Response', () => {
  const text = 'hello '.repeat(50);
  const CODINGS = [
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', brotliCompressSync],
  ] as const;
  const through = async (handler, route = { response: User }) =>
    fetch(`${await listen(oneRoute(route, handler).app)}/thing`, { redirect: 'manual' });

  it.each([(given) => given, asyncHandler])('is sent unchecked (%#)', async (wrap) => {
    for (const route of [{ response: User }, { events: User }]) {
      const sent = await through(
        wrap(() => new Response('hello', { status: 201 })),
        route,
      );
      expect([sent.status, await sent.text()]).toEqual([201, 'hello']);
      expect(sent.headers.get('content-type')).toMatch(/^text\/plain/);
    }
  });

  it('may have no body', async () => {
    const sent = await through(() => Response.redirect('http://localhost/there', 303));
    expect([sent.status, sent.headers.get('location')]).toEqual([303, 'http://localhost/there']);
  });

  it.each(CODINGS)('loses the headers of the %s that fetch undid', async (coding, encode) => {
    const headers = { 'Content-Encoding': coding, ETag: '"a"', Connection: 'x-hop', 'X-Hop': '1' };
    const upstream = await listen(
      express().use((_req, res) => res.set(headers).send(encode(text))),
    );
    for (const pass of [(got) => got, (got) => new Response(got.body, got)]) {
      const sent = await through(async () => pass(await fetch(upstream)));
      expect(await sent.text()).toBe(text);
      const names = ['content-encoding', 'x-hop', 'etag'];
      expect(names.map((name) => sent.headers.get(name))).toEqual([null, null, 'W/"a"']);
    }
  });

  it.each(CODINGS)('keeps a %s and a length that are true', async (coding, encode) => {
    const body = encode(text);
    const headers = { 'Content-Encoding': coding, 'Content-Length': `${body.length}` };
    const sent = await through(() => new Response(body, { headers }));
    expect([await sent.text(), Object.fromEntries(sent.headers)]).toMatchObject([
      text,
      { 'content-encoding': coding, 'content-length': `${body.length}` },
    ]);
  });

  it('is a 500 when it has been read, or is a network error', async () => {
    const used = new Response('hello');
    await used.text();
    for (const response of [used, Response.error()])
      expect((await through(() => response)).status).toBe(500);
  });

  it('is cancelled when it comes too late, or its client leaves', async () => {
    const cancel = vi.fn();
    const endless = () =>
      new Response(new ReadableStream({ start: (it) => it.enqueue(Buffer.from('a')), cancel }));
    await (await through(endless)).body.cancel();
    await through((_req, res) => (res.end(), endless()));
    await eventually(() => expect(cancel).toHaveBeenCalledTimes(2));
  });
});

describe('what a response leaves behind', () => {
  it("blames the server for an async schema's throw, even of a ZodError", async () => {
    const response = User.refine(async () => z.string().parse(1));
    const { call, logs } = oneRoute({ response }, () => row);
    await call().expect(500);
    expect(logs.error).toEqual([expect.stringContaining('its schema threw')]);
  });

  it('is no heartbeat', async () => {
    const { app } = oneRoute({ events: z.int() }, async function* () {
      yield 1;
    });
    const { socket, closed } = await rawClient(await listen(app));
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    socket.write(head('GET /thing', { Connection: 'close' }));
    expect(await closed).toContain('data: 1');
    expect(vi.getTimerCount()).toBe(0);
  });

  it('is no reader that waits for a client who has left', async () => {
    const [stalled, returned] = [createGate(), createGate()];
    const { app } = oneRoute({}, (_req, res) => {
      const source = new Readable({ read: () => source.push(Buffer.alloc(1 << 20)) });
      const chunks = source[Symbol.asyncIterator]();
      const next = () => (
        setImmediate(() => res.writableNeedDrain && stalled.open()),
        chunks.next()
      );
      const finish = () => (returned.open(), chunks.return());
      const watched = () => ({
        next: () => next().finally(() => res.destroyed && returned.open()),
        return: finish,
      });
      return Object.assign(source, { [Symbol.asyncIterator]: watched });
    });
    const { socket } = await rawClient(await listen(app));
    socket.pause().write(head('GET /thing'));
    await stalled;
    await delay(20);
    socket.destroy();
    await expect(returned).resolves.toBeUndefined();
  });
});

describe('startup warnings', () => {
  const security = { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify: () => true } };

  function nested(options = {}) {
    const kit = createKit({ security, ...options }, { security: ['bearer'] });
    const inner = kit.expressiveRouter();
    inner.addRoute({ method: 'get', path: '/a' }, () => 1);
    inner.addRoute({ method: 'get', path: '/public', security: [] }, () => 1);
    inner.addRoute({ method: 'post', path: '/b' }, () => 1);
    kit.router.use('/admin', express.Router().use(inner.router));
    return kit;
  }

  it('name the open routes under a secured router, which stay open', async () => {
    const { build, logs } = nested();
    await request(build()).get('/admin/a').expect(200);
    expect(logs.warn).toContainEqual(expect.stringContaining('GET /admin/a, POST /admin/b:'));
  });

  it('name a plain route on a secured router, and none on a public one', () => {
    const { build, logs, router, expressiveRouter } = createKit(
      { security },
      { security: ['bearer'] },
    );
    router.get('/plain', () => {});
    router.use(expressiveRouter({ security: [] }).router.get('/meant', () => {}));
    build();
    expect(logs.warn).toEqual([expect.stringMatching(/GET \/plain .*its router's security/)]);
  });

  it('are thrown with failOnWarnings, each time', () => {
    const { build, addRoute } = nested({ failOnWarnings: true });
    for (const attempt of [build, build]) expect(attempt).toThrow(/STARTUP_WARNING/);
    const declare = () => addRoute({ method: 'get', path: '/', status: 204 }, (_a, _b, _c) => {});
    expect(declare).toThrow(expect.objectContaining({ code: 'STARTUP_WARNING' }));
  });
});
