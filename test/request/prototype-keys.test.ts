import { afterEach, describe, expect, it } from 'vitest';
import * as z from 'zod';
import { fileOf, FORM, MULTIPART, serveRoute } from '../support/input-route.js';

const JSON_TYPE = 'application/json';
const bodyTypes = [JSON_TYPE, FORM, MULTIPART];
const OPEN = z.looseObject({ meta: z.looseObject({}).optional() });
const INHERITED = Object.getOwnPropertyNames(Object.prototype).filter(
  (name) => name !== '__proto__',
);

const NAMES = Object.getOwnPropertyNames(Object.prototype);
afterEach(() => {
  expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(NAMES);
  expect([Object.keys(Object.prototype), Object.keys(Object), Object.keys({}.toString)]).toEqual([
    [],
    [],
    [],
  ]);
});

function expectRefusal(reply) {
  expect(reply).toMatchObject({ status: 400, ran: false });
  expect(reply.message).toContain('__proto__');
}

describe('a __proto__ key', () => {
  it.each([
    '__proto__=1',
    '__proto__[x]=1',
    'a[__proto__][x]=1',
    'a[][__proto__]=1',
    '%5F%5Fproto%5F%5F%5Bx%5D=1',
  ])('is a 400 in a query or form: %s', async (text) => {
    for (const qs of [false, true]) {
      for (const route of [{ method: 'post' }, { query: OPEN, body: OPEN, bodyTypes }]) {
        const { send, form } = await serveRoute(route, { qs });
        expectRefusal(await send(`?${text}`));
        expectRefusal(await form(text));
      }
    }
    const { upload } = await serveRoute({ body: OPEN, bodyTypes });
    const [[name, value]] = new URLSearchParams(text);
    expectRefusal(await upload([name, value]));
    expectRefusal(await upload([name, fileOf(1)]));
  });

  it.each(['{"__proto__":{"x":1}}', '{"a":[{"b":{"__proto__":null}}]}', '{"\\u005f_proto__":1}'])(
    'is a 400 in JSON, wherever that is sent: %s',
    async (text) => {
      expectRefusal(await (await serveRoute({ method: 'post' })).post(text, JSON_TYPE));
      const strips = z.object({ meta: z.object({}).optional() });
      const route = { query: strips, headers: strips, cookies: strips, body: strips, bodyTypes };
      const { post, send, upload } = await serveRoute(route);
      const escaped = `meta=${encodeURIComponent(text)}`;
      expectRefusal(await post(text, JSON_TYPE));
      expectRefusal(await post(escaped, FORM));
      expectRefusal(await send(`?${escaped}`));
      expectRefusal(await send('', { headers: { meta: text } }));
      expectRefusal(await send('', { headers: { cookie: escaped } }));
      expectRefusal(await upload(['meta', new Blob([text], { type: JSON_TYPE })]));
    },
  );

  it('is a 400 among declared cookies', async () => {
    const { send } = await serveRoute({ cookies: OPEN });
    expectRefusal(await send('', { headers: { cookie: '__proto__=a; __proto__=b' } }));
  });

  it('is only text in a value, or inside a longer name', async () => {
    const { send, json } = await serveRoute({ query: OPEN, body: OPEN.optional() }, { qs: true });
    const value = { a: '__proto__', my__proto__: '1' };
    expect((await send(`?${new URLSearchParams(value)}`)).query).toEqual(value);
    expect((await json(value)).body).toEqual(value);
  });
});

describe('a key such as constructor or toString', () => {
  const pairs = INHERITED.map((name) => [name, '1']);
  const text = `${new URLSearchParams(pairs)}`;
  const ones = INHERITED.map((name) => [name, 1]);

  it('is ordinary data', async () => {
    const record = z.record(z.string(), z.int());
    const route = { query: record, cookies: record, body: record, bodyTypes };
    const { send, json, upload } = await serveRoute(route);
    const headers = { 'content-type': FORM, cookie: text.replaceAll('&', ';') };
    const { query, cookies, body } = await send(`?${text}`, { headers, body: text });
    const others = [await json(Object.fromEntries(ones)), await upload(...pairs)];
    for (const value of [query, cookies, body, ...others.map((reply) => reply.body)])
      expect(Object.entries(value)).toEqual(ones);
  });

  it.each([{}, { query: OPEN }])('leads to no prototype, case %#', async (route) => {
    const { send } = await serveRoute(route, { qs: true });
    const { query } = await send('?constructor[prototype][x]=1&toString[y]=2');
    expect(JSON.stringify(query)).toBe(
      '{"constructor":{"prototype":{"x":"1"}},"toString":{"y":"2"}}',
    );
  });

  it('can be declared, and is absent when not sent', async () => {
    const team = z.object({ constructor: z.string().optional(), valueOf: z.int().default(0) });
    const route = { query: team, headers: team, cookies: team, body: z.array(team) };
    const { json } = await serveRoute(route);
    const reply = await json([{}, { constructor: 'Lotus', valueOf: 1 }]);
    expect(JSON.stringify([reply.query, reply.headers, reply.cookies, reply.body])).toBe(
      '[{"valueOf":0},{"valueOf":0},{"valueOf":0},[{"valueOf":0},{"constructor":"Lotus","valueOf":1}]]',
    );
  });
});
