import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';

async function queryOf(text, options?, limits?) {
  const { expressiveServer, alerts } = createKit({ limits });
  const app = expressiveServer().withQs(options).build();
  app.get('/', (req, res) => res.json(req.query));
  const res = await request(app).get(`/?${text}`);
  expect(alerts).toEqual([]);
  return res;
}

const repeated = (pair, times) => Array(times).fill(pair).join('&');

describe('withQs', () => {
  it.each([
    ['f[a][b][c][d][e][g]=1', { f: { a: { b: { c: { d: { e: { g: '1' } } } } } } }],
    ['q=a+b&r=a%2Bb', { q: 'a b', r: 'a+b' }],
    ['v=a&v=b&w[]=a&x[1]=b&x[0]=a', { v: ['a', 'b'], w: ['a'], x: ['a', 'b'] }],
    ['f%5Ba%5D=1', { f: { a: '1' } }],
    ['toString=1&constructor=2', { toString: '1', constructor: '2' }],
    [repeated('id[]=1', 25), { id: Array(25).fill('1') }],
    ['', {}],
  ])('reads %s whole', async (text, query) => {
    expect((await queryOf(text)).text).toBe(JSON.stringify(query));
  });

  it('keeps a thousand items a list', async () => {
    expect((await queryOf(repeated('i=1', 1000))).body.i).toEqual(Array(1000).fill('1'));
  });

  it.each(['q=100%', 'q=%E0%A4%A', '%=1', 'a=1&a[b]=2', '[=]&]=[', '=&&='])(
    'never fails on %s',
    async (text) => {
      expect([200, 400]).toContain((await queryOf(text)).status);
    },
  );

  it.each([
    ['nesting', `f${'[a]'.repeat(70)}=1`, /64/],
    ['parameters', repeated('i=1', 1001), /1000/],
    ['an index', 'i[5000]=1', /1000/],
    ['a __proto__ key', 'a[__proto__][admin]=1', /__proto__/],
  ])('answers 400 past the limit on %s, and names it', async (_, text, message) => {
    const res = await queryOf(text);
    expect([res.status, res.body.message]).toEqual([400, expect.stringMatching(message)]);
  });

  it("follows the bootstrap's limits, and qs's own options", async () => {
    expect((await queryOf('a=1&b=2&c=3', undefined, { parameters: 2 })).status).toBe(400);
    expect((await queryOf('a[b][c]=1', { depth: 1 })).status).toBe(400);
    expect((await queryOf('a[]=1&a[]=2&a[]=3', { arrayLimit: 2 })).status).toBe(400);
    const { body } = await queryOf('a.b=1,2', { allowDots: true, comma: true });
    expect(body).toEqual({ a: { b: ['1', '2'] } });
  });
});
