import express from 'express';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { serveRoute } from '../support/input-route.js';
import { createKit, listen } from '../support/kit.js';

describe.each([
  ['without withQs()', false],
  ['with withQs()', true],
])('a declared query, %s', (_name, qs) => {
  const serve = async (fields) => (await serveRoute({ query: z.object(fields) }, { qs })).send;

  it('gives the number sent, then the default', async () => {
    const send = await serve({ page: z.int().default(1) });
    expect((await send('?page=2')).query).toEqual({ page: 2 });
    expect((await send()).query).toEqual({ page: 1 });
  });

  it.each([
    ['tag=a', ['a']],
    ['tag=a,b', ['a,b']],
    ['tag=[1]', ['[1]']],
    ['tag=a&tag=b', ['a', 'b']],
    ['tag[]=a&tag[]=b', ['a', 'b']],
    ['tag%5B%5D=a', ['a']],
    ['tag[1]=b&tag[0]=a', ['a', 'b']],
    ['tag=a&tag[]=b', ['a', 'b']],
  ])('reads ?%s as a list', async (query, tag) => {
    const send = await serve({ tag: z.array(z.string()) });
    expect((await send(`?${query}`)).query).toEqual({ tag });
  });

  it('keeps a list of 25 a list, in each spelling', async () => {
    const send = await serve({ id: z.array(z.int()) });
    const id = Array.from({ length: 25 }, (_, index) => index);
    for (const name of [() => 'id', () => 'id[]', (n) => `id[${n}]`]) {
      expect((await send(`?${id.map((n) => `${name(n)}=${n}`).join('&')}`)).query).toEqual({ id });
    }
    expect((await send(`?id=${JSON.stringify(id)}`)).query).toEqual({ id });
  });

  it('refuses a list with a gap, and two values for one', async () => {
    const send = await serve({ id: z.array(z.int()).optional(), n: z.number().optional() });
    expect((await send('?id[0]=1&id[2]=3')).places).toEqual(['query id']);
    expect((await send('?id=[1')).places).toEqual(['query id.0']);
    expect((await send('?n=1&n=2')).places).toEqual(['query n']);
    expect((await send('?n[a]=1')).places).toEqual(['query n']);
  });

  it('reads nested objects from brackets or from JSON', async () => {
    const range = z.object({ min: z.int(), since: z.date().optional() });
    const send = await serve({ f: z.object({ range, on: z.array(z.boolean()) }) });
    const f = { range: { min: 1, since: new Date(0) }, on: [true] };
    const brackets = '?f[range][min]=1&f[range][since]=1970-01-01&f[on]=true';
    expect((await send(brackets)).query).toEqual({ f });
    expect((await send(`?f=${JSON.stringify(f)}`)).query).toEqual({ f });
    expect((await send('?f[range][min]=x&f[on]=true')).places).toEqual(['query f.range.min']);
    expect((await send('?f={"range":{"min":"1"},"on":[]}')).places).toEqual(['query f.range.min']);
    expect((await send('?f={broken')).places).toEqual(['query f']);
  });

  it.each([
    's[0][by]=a&s[0][up]=true&s[1][by]=b&s[1][up]=false',
    's[][by]=a&s[][up]=true&s[][by]=b&s[][up]=false',
    's={"by":"a","up":true}&s={"by":"b","up":false}',
  ])('reads a list of objects from ?%s', async (query) => {
    const send = await serve({ s: z.array(z.object({ by: z.string(), up: z.boolean() })) });
    expect((await send(`?${query}`)).query.s).toEqual([
      { by: 'a', up: true },
      { by: 'b', up: false },
    ]);
  });

  it('starts a new item of `[]` when a nested field repeats', async () => {
    const item = z.object({ at: z.object({ x: z.int(), y: z.int() }), t: z.array(z.int()) });
    const send = await serve({ p: z.array(item) });
    const one = (n) => `p[][at][x]=${n}&p[][at][y]=${n}&p[][t][]=${n}&p[][t][]=0`;
    expect((await send(`?${one(1)}&${one(2)}`)).query.p).toEqual([
      { at: { x: 1, y: 1 }, t: [1, 0] },
      { at: { x: 2, y: 2 }, t: [2, 0] },
    ]);
  });

  it('keeps numeric keys of a record as keys', async () => {
    const send = await serve({ year: z.record(z.string(), z.int()) });
    expect((await send('?year[0]=1')).query).toEqual({ year: { 0: 1 } });
    expect((await send('?year[2024]=1')).query).toEqual({ year: { 2024: 1 } });
  });

  it('takes a declared name with brackets whole', async () => {
    const send = await serve({ 'page[size]': z.int(), 'a.b': z.int(), 'odd]': z.int() });
    const { query } = await send('?page[size]=5&a.b=6&odd]=7');
    expect(query).toEqual({ 'page[size]': 5, 'a.b': 6, 'odd]': 7 });
  });

  it.each([
    ['q=a+b', 'a b'],
    ['q=a%2Bb', 'a+b'],
    ['q=100%', '100%'],
    ['q=%zz%41', '%zzA'],
    ['q=r%C3%A9sum%C3%A9', 'résumé'],
    ['q=a=b?c', 'a=b?c'],
    ['&&q&=x&other=1', ''],
  ])('decodes ?%s', async (query, q) => {
    const send = await serve({ q: z.string() });
    expect((await send(`?${query}`)).query).toEqual({ q });
  });

  it('refuses an escape that is no UTF-8, and never garbles it', async () => {
    const send = await serve({ q: z.string() });
    expect(await send('?q=caf%E9')).toMatchObject({
      status: 400,
      message: expect.stringContaining('UTF-8'),
    });
  });

  it.each(['a=1&a[b]=2', 'a[b]=2&a=1', 'a[b]=1&a[]=2', 'a[b]=1&a[b][c]=2'])(
    'refuses ?%s, whose shapes cannot be joined',
    async (query) => {
      const send = await serve({ a: z.any() });
      const reply = await send(`?${query}`);
      expect(reply.status).toBe(400);
      expect(reply.message).toContain('cannot be joined');
    },
  );
});

describe('the query as a whole', () => {
  it('drops, keeps or refuses unknown names as its schema says', async () => {
    const fields = { n: z.int() };
    const read = async (query) => (await serveRoute({ query })).send('?n=1&x[0]=2');
    expect((await read(z.object(fields))).query).toEqual({ n: 1 });
    expect((await read(z.looseObject(fields))).query).toEqual({ n: 1, x: ['2'] });
    expect((await read(z.object(fields).catchall(z.array(z.int())))).query.x).toEqual([2]);
    expect((await read(z.strictObject(fields))).status).toBe(400);
  });

  it('may be optional', async () => {
    const { send } = await serveRoute({ query: z.object({ n: z.int() }).optional() });
    expect(await send()).toMatchObject({ status: 200, query: undefined });
    expect((await send('?other=1')).places).toEqual(['query n']);
  });

  it('hides an API key from a strict schema', async () => {
    const scheme = { type: 'apiKey', in: 'query', name: 'key' };
    const options = { security: { key: { scheme, verify: (key) => key === 'k' } } };
    const route = { query: z.strictObject({ n: z.int() }), security: ['key'] };
    const { send } = await serveRoute(route, { options });
    expect((await send('?n=1&key=k')).query).toEqual({ n: 1 });
  });

  it('is read the same on a plain Express app', async () => {
    const { router, addRoute } = createKit();
    const query = z.object({ f: z.object({ n: z.int() }) });
    addRoute({ method: 'get', path: '/', query }, (req) => req.query);
    const url = await listen(express().use(router));
    expect(await (await fetch(`${url}?f[n]=1`)).json()).toMatchObject({ result: { f: { n: 1 } } });
  });
});

it('a query is validated after middleware has made req.query writable', async () => {
  const writable = (req, _res, next) => {
    Object.defineProperty(req, 'query', { value: req.query, writable: true });
    next();
  };
  const { send } = await serveRoute({ query: z.object({ n: z.int() }) }, { before: [writable] });
  expect((await send('?n=1')).query).toEqual({ n: 1 });
});
