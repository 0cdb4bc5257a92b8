import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { serveRoute } from '../support/input-route.js';
import { createKit } from '../support/kit.js';

describe('params', () => {
  it("that are transformed lose the route's own names, and keep a prefix's", async () => {
    const { router, addRoute, expressiveServer } = createKit();
    const params = z.object({ id: z.int() });
    const renamed = params.transform(({ id }) => ({ bookId: id }));
    addRoute({ method: 'get', path: '/:id', params: renamed }, (req) => req.params);
    const date = params.transform(({ id }) => new Date(id));
    addRoute({ method: 'put', path: '/:id', params: date }, (req) => req.params.getTime());
    const app = expressiveServer().withRoutes('/:shelf', router).build();
    expect((await request(app).get('/a/7')).body.result).toEqual({ shelf: 'a', bookId: 7 });
    expect((await request(app).put('/a/7')).body.result).toBe(7);
  });

  it('are converted and checked', async () => {
    const params = z.object({ id: z.int(), slug: z.string() });
    const { send } = await serveRoute({ path: '/:id/:slug', params });
    expect((await send('/7/a%2Fb+c')).params).toEqual({ id: 7, slug: 'a/b+c' });
    expect(await send('/seven/x')).toMatchObject({ status: 400, places: ['params id'] });
  });

  it('answer a broken escape with 400 in the envelope', async () => {
    const params = z.object({ term: z.string() });
    const { send } = await serveRoute({ path: '/terms/:term', params });
    expect(await send('/terms/50%')).toMatchObject({ status: 400, errorCode: 'BAD_REQUEST' });
  });

  it('take the default of an optional segment', async () => {
    const params = z.object({ page: z.int().default(1) });
    const { send } = await serveRoute({ path: '/list{/:page}', params });
    expect((await send('/list')).params).toEqual({ page: 1 });
    expect((await send('/list/3')).params).toEqual({ page: 3 });
  });

  it.each([
    [z.string(), '1/2'],
    [z.array(z.int()), [1, 2]],
    [z.any(), ['1', '2']],
  ])('give a wildcard as its schema asks, case %#', async (rest, value) => {
    const { send } = await serveRoute({ path: '/f/*rest', params: z.object({ rest }) });
    expect((await send('/f/1/2')).params).toEqual({ rest: value });
  });

  it('read a list from commas', async () => {
    const { send } = await serveRoute({
      path: '/:ids',
      params: z.object({ ids: z.array(z.int()) }),
    });
    expect((await send('/1,2,3')).params).toEqual({ ids: [1, 2, 3] });
  });

  it("keep a prefix's parameters, which even a strict schema need not list", async () => {
    const { router, addRoute, expressiveServer } = createKit();
    const params = z.strictObject({ id: z.int() });
    addRoute({ method: 'get', path: '/:id', params }, (req) => req.params);
    const app = expressiveServer().withRoutes('/orgs/:org', router).build();
    expect((await request(app).get('/orgs/acme/1')).body.result).toEqual({ org: 'acme', id: 1 });
  });
});

describe('headers', () => {
  it('match in any letter case, and keep the name that the schema has', async () => {
    const headers = z.object({ 'X-Page': z.int(), 'x-flag': z.boolean() });
    const { send } = await serveRoute({ headers });
    const reply = await send('', { headers: { 'x-PAGE': '2', 'X-FLAG': 'false' } });
    expect(reply.headers).toEqual({ 'X-Page': 2, 'x-flag': false });
    expect((await send()).places).toEqual(['headers X-Page', 'headers x-flag']);
  });

  it('read a list from commas or from repeated lines', async () => {
    const { app, calls } = await serveRoute({ headers: z.object({ 'x-id': z.array(z.int()) }) });
    await request(app).get('/').set('x-id', '1, 2,3');
    await request(app)
      .get('/')
      .set('x-id', ['1', '2', '3'] as any);
    expect(calls.map(({ headers }) => headers['x-id'])).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
  });

  it('pass a strict schema, whatever else the client and proxies send', async () => {
    const { send } = await serveRoute({ headers: z.strictObject({ 'x-a': z.string() }) });
    expect((await send('', { headers: { 'x-a': '1', via: 'p' } })).headers).toEqual({ 'x-a': '1' });
  });

  it('all reach a loose schema, each once', async () => {
    const { send } = await serveRoute({ headers: z.looseObject({ 'X-A': z.int() }) });
    const { headers } = await send('', { headers: { 'x-a': '1', via: 'p' } });
    expect(headers).toMatchObject({ 'X-A': 1, via: 'p' });
    expect(headers).not.toHaveProperty('x-a');
  });

  it('stay as they came in req.headers', async () => {
    const { addRoute, build } = createKit();
    const headers = z.object({ 'x-n': z.int() });
    addRoute({ method: 'get', path: '/', headers }, (req) => req.headers);
    const { body } = await request(build()).get('/').set({ 'x-n': '1', via: 'p' });
    expect(body.result).toMatchObject({ 'x-n': '1', via: 'p' });
  });
});

describe('cookies', () => {
  const read = async (schema, cookie) => {
    const { send } = await serveRoute({ cookies: z.strictObject({ c: schema }) });
    return send('', { headers: cookie ? { cookie } : {} });
  };
  const marked = (value) => `c=${encodeURIComponent(`j:${JSON.stringify(value)}`)}`;

  it.each([
    ['a=1; c=5;b=2', z.int(), 5],
    ['c="a b"', z.string(), 'a b'],
    ['c=a%20b+c==', z.string(), 'a b+c=='],
    ['c=100%; flag; other=%E9', z.string(), '100%'],
    ['c=1; c=2', z.int(), 1],
    ['c=1; c=2', z.array(z.int()), [1, 2]],
    ['c=a', z.array(z.string()), ['a']],
    ['c={"n":1}', z.object({ n: z.int() }), { n: 1 }],
    [marked({ n: 1 }), z.object({ n: z.int() }), { n: 1 }],
    [marked(['a', 'b']), z.array(z.string()), ['a', 'b']],
  ])('are read from %s with no cookie-parser', async (cookie, schema, c) => {
    expect((await read(schema, cookie)).cookies).toEqual({ c });
  });

  it('are named when missing or wrong', async () => {
    for (const cookie of [undefined, 'C=1', 'c=x'])
      expect((await read(z.int(), cookie)).places).toEqual(['cookies c']);
  });
});
