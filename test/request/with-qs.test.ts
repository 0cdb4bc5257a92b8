import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { serveRoute } from '../support/input-route.js';

const repeat = (count, pair) => Array.from({ length: count }, (_, n) => pair(n)).join('&');

describe('withQs()', () => {
  it('gives the whole object, however deep', async () => {
    const { send } = await serveRoute({}, { qs: true });
    const { query } = await send('?f[a][b][c][d][e][g]=1');
    expect(query).toEqual({ f: { a: { b: { c: { d: { e: { g: '1' } } } } } } });
  });

  it('reads + as a space, and a stray % as itself', async () => {
    const { send } = await serveRoute({}, { qs: true });
    expect((await send('?q=a+b&p=100%')).query).toEqual({ q: 'a b', p: '100%' });
    expect((await send()).query).toEqual({});
  });

  it('keeps a long list a list', async () => {
    const { send } = await serveRoute({}, { qs: true });
    for (const pair of [() => 'a=1', () => 'a[]=1', (n) => `a[${n}]=1`])
      expect((await send(`?${repeat(25, pair)}`)).query.a).toEqual(Array(25).fill('1'));
  });

  it('refuses an index past the limit, where qs would make an object', async () => {
    const { send } = await serveRoute({}, { qs: true });
    expect((await send('?a[999]=x')).query).toEqual({ a: ['x'] });
    const reply = await send('?a[1000]=x');
    expect(reply.status).toBe(400);
    expect(reply.message).toContain('1000 items');
  });

  it('holds plain Express routes to the limits too', async () => {
    const before = [(req, res) => res.json({ message: Object.keys(req.query).join() })];
    const options = { limits: { parameters: 2 } };
    const { send } = await serveRoute({}, { qs: true, before, options });
    expect(await send('/plain?a=1&b=2')).toMatchObject({ status: 200, message: 'a,b' });
    expect((await send('/plain?a=1&b=2&c=3')).status).toBe(400);
  });

  it('passes its options to qs', async () => {
    const decoder = (text, _fallback, _charset, type) => (type === 'key' ? text : `<${text}>`);
    const { send } = await serveRoute({}, { qs: { allowDots: true, decoder } });
    expect((await send('?a.b=1')).query).toEqual({ a: { b: '<1>' } });
    expect((await send('?a.__proto__.b=1')).status).toBe(400);
  });

  it.each([
    [{ depth: 1 }, 'a[b]=1', 'a[b][c]=1'],
    [{ parameterLimit: 2 }, 'a=1&b=2', 'a=1&b=2&c=3'],
    [{ arrayLimit: 2 }, 'a[]=1&a[]=2', 'a[]=1&a[]=2&a[]=3'],
  ])('refuses what is past %j, on any route', async (qs, within, past) => {
    for (const route of [{}, { query: z.looseObject({}) }]) {
      const { send } = await serveRoute(route, { qs });
      expect((await send(`?${within}`)).status).toBe(200);
      expect((await send(`?${past}`)).status).toBe(400);
    }
  });

  it('lets middleware in front of it read req.query without an exception', async () => {
    const seen = [];
    const { expressiveServer } = await serveRoute({});
    const app = expressiveServer()
      .with((early) => early.use((req, _res, next) => (seen.push(req.query), next())))
      .withQs()
      .build();
    await request(app).get('/?a[5000]=1').expect(400);
    expect(seen).toEqual([{}]);
  });

  it('shows middleware the query that only the schema can read', async () => {
    const seen = [];
    const middlewares = [(req, _res, next) => (seen.push(req.query), next())];
    const query = z.object({ year: z.record(z.string(), z.int()) });
    const { send } = await serveRoute({ query }, { qs: true, middlewares });
    await send('?year[2024]=1');
    expect(seen).toEqual([{ year: { 2024: '1' } }]);
  });
});
