import { once } from 'node:events';
import express from 'express';
import { ApiResponse, envelopes, NotFoundError, paginated, SWG } from 'expressive-kit';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { runOptions } from '../fuzz/run-options.js';
import { clientOf, loadClient } from '../support/generated-client.js';
import { createKit, listen } from '../support/kit.js';
import { declarations } from './random-declarations.js';

const AT = new Date('2030-01-02T03:04:05.678Z');
const ISO = AT.toISOString();
const Book = z
  .object({ id: z.bigint(), title: z.string(), addedAt: z.date() })
  .meta({ id: 'Book' });
const book = { id: 2n ** 70n, title: ISO, addedAt: AT };

/** The method of an app's only route. */
async function only(route, handler, kitOptions = {}, options = {}) {
  const kit = createKit(kitOptions);
  kit.addRoute({ method: 'get', path: '/', ...route }, handler);
  return Object.values<any>(await clientOf(kit.build(), options))[0];
}

describe.each([
  ['standard', envelopes.standard()],
  ['bare', envelopes.bare()],
  ['flagged', envelopes.flagged({ keys: { dataKey: 'a/b~', errorKey: 'fault' } })],
])('under the %s envelope', (_, envelope) => {
  it('gives a page, with its meta', async () => {
    const figures = { page: 1, limit: 1, totalDocs: 2 };
    const list = () => ApiResponse.paginated([book], figures);
    const { data, meta, error, response } = await (
      await only({ response: paginated(Book) }, list, { envelope })
    )();
    expect([data, error, response.status]).toEqual([[book], undefined, 200]);
    const next = { totalPages: 2, nextPage: 2, prevPage: null, hasNextPage: true };
    expect(meta).toMatchObject({ ...figures, ...next, hasPrevPage: false });
  });

  it('gives a code only to a failure that is declared', async () => {
    const fail = () => Promise.reject(new NotFoundError('No such book'));
    const query = z.object({ n: z.int().optional() });
    const declared = await only({ query, errors: [NotFoundError] }, fail, { envelope });
    const failure = { status: 404, code: 'NOT_FOUND', message: 'No such book', details: null };
    expect(await declared()).toMatchObject({ data: undefined, error: failure });
    expect((await declared({ query: { n: 'x' } })).error).toMatchObject({
      code: 'SCHEMA_VALIDATION_ERROR',
      details: [{ in: 'query', path: 'n' }],
    });
    expect((await (await only({}, fail, { envelope }))()).error).toEqual({
      ...failure,
      code: undefined,
      details: envelope.failure({ ...failure, errors: null }),
    });
  });
});

describe('a generated client', () => {
  it('gives whole bodies under a custom envelope, and still revives them', async () => {
    const envelope = {
      success: ({ result }) => ({ payload: result }),
      failure: ({ code }) => ({ oops: code }),
      successSchema: (payload) => ({ type: 'object', properties: { payload } }),
      failureSchema: () => ({ type: 'object' }),
    };
    const query = z.object({ n: z.int() });
    const get = await only({ query, response: Book }, () => book, { envelope });
    expect((await get({ query: { n: 1 } })).data).toEqual({ payload: book });
    expect((await get()).error).toMatchObject({
      code: undefined,
      details: { oops: 'SCHEMA_VALIDATION_ERROR' },
    });
  });

  const Tree: any = z.object({
    at: z.date(),
    get next() {
      return z.union([Tree, z.array(Tree), z.null()]);
    },
  });
  const text = z.string();
  const tagged = (kind, at) => z.object({ at, kind: z.literal(kind) });
  it.each<[string, any, unknown[]]>([
    ['ISO text', z.object({ a: z.iso.datetime(), b: z.date() }), [{ a: ISO, b: AT }]],
    [
      'tagged unions',
      z.discriminatedUnion('kind', [tagged('a.', text), tagged('ab', z.date())]),
      [
        { kind: 'a.', at: ISO },
        { kind: 'ab', at: AT },
      ],
    ],
    [
      'unions with no tag',
      z.union([
        z.object({ at: text, n: z.int() }),
        z.object({ at: text, deep: z.object({ on: z.literal(true) }) }),
        z.object({ at: z.date(), deep: z.object({ on: z.literal(false) }).optional() }),
        z.object({ at: z.bigint(), m: z.null() }),
      ]),
      [{ at: ISO, n: 1 }, { at: ISO, deep: { on: true } }, { at: AT }, { at: 1n, m: null }],
    ],
    ['unions of scalars', z.union([z.date(), z.bigint(), text, z.int()]), [AT, 1n, '2030-01', 1]],
    ['unions of lists', z.union([z.array(text), z.array(z.date())]), [[AT], ['soon'], []]],
    [
      'a list or an object',
      z.union([z.array(z.date()), z.object({ a: text })]),
      [[AT], { a: ISO }],
    ],
    ['tuples', z.tuple([text, z.date()], z.bigint()), [[ISO, AT, 1n, 2n]]],
    ['records', z.record(text, z.date().nullable()), [{ constructor: AT, b: null }]],
    ['catch-alls', z.object({ a: text }).catchall(z.date()), [{ a: ISO, toString: AT }]],
    ['intersections', z.intersection(Book, z.object({ b: z.date() })), [{ ...book, b: AT }]],
    ['recursion', Tree, [{ at: AT, next: [{ at: AT, next: { at: AT, next: null } }] }]],
    ['anything', z.object({ a: z.unknown() }), [{ a: ISO }]],
  ])('revives dates and bigints in %s only where the schema has them', async (_, item, values) => {
    const get = await only({ response: z.array(item) }, () => values);
    expect((await get()).data).toEqual(values);
  });

  it('sends files and fields as they are, and downloads a Blob', async () => {
    let seen;
    const body = z.object({
      cover: z.file(),
      scans: z.array(z.file()),
      inner: z.object({ photo: z.file(), n: z.int() }),
      note: text,
      none: z.array(text),
      gone: text.nullable(),
      rows: z.array(z.object({ at: z.date() })),
    });
    const post = await only({ method: 'post', body, response: z.file() }, (req) => {
      seen = req.body;
      return req.body.cover;
    });
    const cover = new File(['{"a":1}'], 'ü "1".json', { type: 'application/json' });
    const fields = { note: 'a\nb\r', none: [], gone: null, rows: [{ at: AT }] };
    const files = { cover, scans: [cover, new Blob(['x'])], inner: { photo: cover, n: 1 } };
    const { data } = await post({ body: { ...files, ...fields } });
    expect([data instanceof Blob, await data.text()]).toEqual([true, '{"a":1}']);
    expect(seen).toMatchObject({ ...fields, inner: { n: 1 } });
    const names = [seen.cover, ...seen.scans, seen.inner.photo].map(({ name }) => name);
    expect(names).toEqual([cover.name, cover.name, 'blob', cover.name]);
  });

  it('sends a whole file under its own type', async () => {
    const body = z.file().mime(['image/png', 'image/jpeg']);
    const put = await only({ method: 'put', body }, (req) => req.body.type);
    const send = (type) => put({ body: new Blob(['x'], { type }) });
    expect((await send('image/jpeg')).data).toBe('image/jpeg');
    expect((await send('')).data).toBe('image/png');
    expect((await send('text/plain')).error.status).toBe(415);
  });

  it('fills a wildcard, a free query and a text body, and gives nothing for a 204', async () => {
    let seen;
    const route = { method: 'put', path: '/files/*rest', status: 204 };
    const schemas = { query: z.record(text, z.int()), body: text, bodyTypes: ['text/csv'] };
    const put = await only({ ...route, ...schemas }, ({ params, query, body }) => {
      seen = [params.rest, query, body];
    });
    const input = { params: { rest: 'a b/c?' }, query: { x: 1 }, body: 'a,b' };
    expect(await put(input)).toMatchObject({ data: undefined, error: undefined });
    expect(seen).toEqual([['a b', 'c?'], { x: 1 }, 'a,b']);
    for (const rest of ['', '..', 'a/./b', undefined])
      await expect(put({ ...input, params: { rest } })).rejects.toThrow('params.rest is');
  });

  it('takes whatever a route with no schema sends', async () => {
    const answers = [
      (res) => res.send('text'),
      (res) => res.status(202).json(1),
      (res) => res.end(),
    ];
    const get = await only({}, (_req, res) => void answers.shift()(res));
    expect([(await get()).data, (await get()).data, (await get()).data]).toEqual([
      'text',
      1,
      undefined,
    ]);
  });

  it('sends each credential only where it is asked for', async () => {
    const { BearerAuth, BasicAuth, ApiKeyAuth } = SWG.securitySchemes;
    const verify = (credential) => ({ credential });
    const security = {
      token: { scheme: BearerAuth(), verify },
      login: { scheme: BasicAuth(), verify },
      key: { scheme: { type: 'apiKey', in: 'query', name: 'k' }, verify },
      sid: { scheme: { type: 'apiKey', in: 'cookie', name: 's' }, verify },
      unused: { scheme: ApiKeyAuth('X-Key'), verify },
    };
    const kit = createKit({ security });
    const tell = ({ auth, url, headers }) => [auth?.credential, url, headers.cookie];
    kit.addRoute({ method: 'get', path: '/a', security: ['token', 'login'] }, tell);
    kit.addRoute({ method: 'get', path: '/b', security: [{ key: [], sid: [] }] }, tell);
    kit.addRoute({ method: 'get', path: '/c', security: [] }, (req) => req.headers);
    const tokens = ['one', undefined];
    const login = { username: 'zoë', password: 'a:b' };
    const auth = { token: async () => tokens.shift(), login, key: 'k&', sid: 's;', unused: 'u' };
    const headers = () => ({ 'x-a': 'client', 'x-b': 'client' });
    const api = await clientOf(kit.build(), { auth, headers });

    expect((await api.getA()).data[0]).toBe('one');
    expect((await api.getA()).data[0]).toEqual(login);
    expect((await api.getB()).data).toEqual(['k&', '/b?k=k%26', 's=s%3B']);
    const { data } = await api.getC({}, { headers: { 'X-B': 'call' } });
    expect(data).toMatchObject({ 'x-a': 'client', 'x-b': 'call' });
    expect(['authorization', 'cookie', 'x-key'].filter((name) => name in data)).toEqual([]);
  });

  it('reaches a route that lies outside the prefix of its servers', async () => {
    const kit = createKit();
    const inner = kit.expressiveRouter();
    inner.addRoute({ method: 'get', path: '/in' }, () => 'in');
    kit.addRoute({ method: 'get', path: '/out' }, () => 'out');
    const config = { servers: [{ url: '/api/v1' }] };
    const builder = kit.expressiveServer().withSwagger({ config }).withRoutes(kit.router);
    const app = builder.withRoutes('/api/v1', inner.router).build();
    const api = await clientOf(app, { baseUrl: new URL('/api/v1/', await listen(app)) });
    expect([(await api.getIn()).data, (await api.getOut()).data]).toEqual(['in', 'out']);
  });

  it.each([
    [502, 'html', '<h1>Bad gateway</h1>', '<h1>Bad gateway</h1>'],
    [200, 'html', '<h1>Sign in</h1>', '<h1>Sign in</h1>'],
    [200, 'json', '{"other":1}', { other: 1 }],
    [500, 'json', '{"errorCode":', '{"errorCode":'],
    [400, 'json', '{"errorCode":"constructor"}', { errorCode: 'constructor' }],
    [400, 'json', 'null', null],
  ])("makes an error of a proxy's %i with %s: %s", async (status, type, body, details) => {
    const proxy = express().use((_req, res) => res.status(status).type(type).send(body));
    const get = await only({ response: Book }, () => book, {}, { baseUrl: await listen(proxy) });
    const error = { status, code: undefined, message: expect.stringMatching(/^[A-Z]/), details };
    expect(await get()).toMatchObject({ data: undefined, error });
  });

  it('rejects where there is no answer', async () => {
    const stop = new AbortController();
    const cut = await only({}, (req) => req.socket.destroy());
    await expect(cut()).rejects.toThrow('fetch failed');
    const slow = await only({}, (req) => (stop.abort(), once(req.signal, 'abort')));
    await expect(slow({}, { signal: stop.signal })).rejects.toMatchObject({ name: 'AbortError' });
  });

  it('carries random values of random declarations there and back', async () => {
    const kit = createKit();
    const samples = fc.sample(declarations, runOptions(40));
    const seen = [];
    samples.forEach(({ route, result }, at) =>
      kit.addRoute(
        { ...route, path: `/${at}${route.path}`, oapi: { operationId: `r${at}` } },
        (req) => {
          seen[at] = req.valid('all');
          return result;
        },
      ),
    );
    const api = await clientOf(kit.build(), {}, loadClient);
    const opened = async (value) => {
      if (value instanceof File) return [value.name, value.type, await value.text()];
      if (typeof value !== 'object' || value === null || value instanceof Date) return value;
      const entries = Object.entries(value).map(async ([key, item]) => [key, await opened(item)]);
      return [Array.isArray(value), Object.fromEntries(await Promise.all(entries))];
    };
    for (const [at, { input, result }] of samples.entries()) {
      const { data, error } = await api[`r${at}`](input);
      expect({ data, error }, fc.stringify(input)).toEqual({ data: result, error: undefined });
      expect(await opened(seen[at]), fc.stringify(input)).toEqual(await opened(input));
    }
  });
});
