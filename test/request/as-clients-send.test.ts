import { gzipSync } from 'node:zlib';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import express from 'express';
import fc from 'fast-check';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { describeJsonFault } from '../../src/request/json-fault.js';
import { FORM, MULTIPART, multipart, part, serveRoute } from '../support/input-route.js';
import { createKit, listen } from '../support/kit.js';

const JSON_TYPE = 'application/json';
const LONG = '9007199254740993';

async function inQuery(schema, text) {
  const { send } = await serveRoute({ query: z.object({ v: schema }) });
  return send(`?v=${encodeURIComponent(text)}`);
}

async function inJson(body, text, options = {}) {
  return (await serveRoute({ body }, options)).post(text, JSON_TYPE);
}

describe('a boolean', () => {
  it('has six spellings, in any letter case, in each part', async () => {
    const flags = z.object({ v: z.boolean() });
    const parts = { params: flags, query: flags, headers: flags, cookies: flags, body: flags };
    const { send } = await serveRoute({ path: '/:v', ...parts, bodyTypes: [FORM] });
    for (const [text, v] of Object.entries({
      on: true,
      True: true,
      1: true,
      OFF: false,
      0: false,
    })) {
      const headers = { v: text, cookie: `v=${text}`, 'content-type': FORM };
      const reply = await send(`/${text}?v=${text}`, { headers, body: `v=${text}` });
      for (const part of Object.keys(parts)) expect(reply[part], `${part} ${text}`).toEqual({ v });
    }
  });

  it.each([
    [z.union([z.boolean(), z.int()]), '1', 1],
    [z.union([z.boolean(), z.int()]), 'on', true],
    [z.union([z.boolean(), z.string()]), 'True', 'True'],
    [z.union([z.boolean(), z.string()]), 'true', true],
    [z.union([z.boolean(), z.array(z.int())]), '0', [0]],
    [z.union([z.url(), z.boolean()]), 'on', true],
    [z.union([z.boolean(), z.int().min(5)]), '1', true],
    [z.literal([true, 1]), '1', 1],
    [z.literal([true, 'later']), 'on', true],
    [z.literal(true), 'on', true],
    [z.boolean().nullable(), 'off', false],
    [z.coerce.boolean(), 'off', true],
    [z.coerce.boolean(), 'false', false],
  ])('yields to any other reading, case %#', async (schema, text, v) => {
    expect((await inQuery(schema, text)).query).toEqual({ v });
  });
});

describe('a blank', () => {
  const Profile = z.object({
    name: z.string().min(1),
    note: z.string().optional(),
    email: z.email().optional(),
    site: z.url().default('https://example.com'),
    code: z
      .string()
      .refine(async (text) => text.length === 3)
      .optional(),
    kept: z.email().catch('none').optional(),
    rows: z.array(z.object({ id: z.int(), tag: z.string().min(2).optional() })).optional(),
  });
  const serve = (body) => serveRoute({ body, bodyTypes: [FORM, JSON_TYPE, 'multipart/form-data'] });

  it('is absent where an optional field refuses it, and stays where it is taken', async () => {
    const { form, upload } = await serve(Profile);
    const text = 'name=a&note=&email=&site=&code=&kept=&rows[0][id]=1&rows[0][tag]=';
    const site = 'https://example.com';
    const body = { name: 'a', note: '', site, kept: 'none', rows: [{ id: 1 }] };
    expect((await form(text)).body).toEqual(body);
    expect((await upload(...new URLSearchParams(text))).body).toEqual(body);
  });

  it('is refused for a required field, in JSON and in a header', async () => {
    const { form, json } = await serve(Profile);
    expect((await form('name=&email=')).places).toEqual(['body name']);
    expect((await json({ name: 'a', email: '' })).places).toEqual(['body email']);
    const { send } = await serveRoute({ headers: z.object({ v: z.uuid().optional() }) });
    expect((await send('', { headers: { v: '' } })).places).toEqual(['headers v']);
  });

  it('is found inside a union, and past the last listed problem', async () => {
    const option = (key) =>
      z.object({ [key]: z.int(), email: z.email().optional(), site: z.url().optional() });
    const { form } = await serve(z.union([option('a'), option('b'), z.object({ c: z.int() })]));
    expect((await form('b=1&email=&site=')).body).toEqual({ b: 1 });
    const many = await serve(
      z.object({ rows: z.array(z.object({ email: z.email().optional() })) }),
    );
    const text = Array.from({ length: 600 }, (_, at) => `rows[${at}][email]=`).join('&');
    expect((await many.form(text)).body.rows).toEqual(Array(600).fill({}));
  });

  it("is what Swagger UI's placeholder for an optional list of files amounts to", async () => {
    const photos = z.array(z.file()).nullish();
    const { upload } = await serveRoute({
      body: z.object({ photos, tags: z.array(z.string()).optional() }),
    });
    expect((await upload(['photos', 'string'], ['tags', 'string'])).body).toEqual({
      tags: ['string'],
    });
    expect((await upload(['photos', 'a.png'])).status).toBe(400);
    const files = z.object({ icon: z.file().mime('image/png'), any: z.file() }).partial();
    const empty = new Blob([], { type: 'image/png' });
    const { body } = await (
      await serveRoute({ body: files })
    ).upload(['icon', empty], ['any', empty]);
    expect(Object.keys(body)).toEqual(['any']);
  });

  it.each([
    ['Zod 3', z3.object({ v: z3.string().email().optional() })],
    ['Valibot', toStandardJsonSchema(v.object({ v: v.optional(v.pipe(v.string(), v.email())) }))],
    ['ArkType', type({ 'v?': 'string.email' })],
  ])('is absent in a query of %s', async (_, query) => {
    expect((await (await serveRoute({ query })).send('?v=')).query).toStrictEqual({});
  });
});

describe('an integer in JSON', () => {
  it.each([
    [z.int64(), '328', 328n],
    [z.bigint(), `-${LONG}`, -9007199254740993n],
    [z.bigint(), '1.25e30', 125n * 10n ** 28n],
    [z.bigint(), '9'.repeat(400), 10n ** 400n - 1n],
    [z.array(z.bigint().nullable()), `[1, null, ${LONG}]`, [1n, null, 9007199254740993n]],
    [z.union([z.bigint(), z.number()]), '5', 5],
    [z.union([z.int(), z.bigint()]), LONG, 9007199254740993n],
    [z.preprocess((value: any) => BigInt(value), z.bigint()), LONG, 9007199254740993n],
    [z.number(), LONG, 2 ** 53],
    [z.any(), `{"a":[${LONG}]}`, { a: [2 ** 53] }],
    [z.tuple([z.string(), z.bigint()]), `["\\"${LONG}\\\\",${LONG}]`, [`"${LONG}\\`, BigInt(LONG)]],
  ])('is read exactly, case %#', async (v, text, value) => {
    expect((await inJson(z.object({ v }), `{"v":${text}}`)).body).toEqual({ v: value });
  });

  it.each([
    z3.number().int(),
    z3.number().int().nullable(),
    z3.coerce.number().int(),
    z3.preprocess((value) => value, z3.number().int()),
  ])('is never rounded, case %#', async (v) => {
    const schema = z3.object({ v });
    const { send, post } = await serveRoute({ body: schema, query: schema.partial() });
    for (const text of [LONG, '-9223372036854775808', '1e999'])
      expect((await post(`{"v":${text}}`, JSON_TYPE)).places).toEqual(['body v']);
    expect((await post('{"v":1e21}', JSON_TYPE)).body).toEqual({ v: 1e21 });
    expect((await send(`?v=${LONG}`)).places).toContain('query v');
  });

  it('is exact as a whole body, in a query and in a part', async () => {
    expect((await inJson(z.bigint(), LONG)).body).toBe(BigInt(LONG));
    const Id = z.object({ id: z.bigint() });
    expect((await inQuery(Id, `{"id":${LONG}}`)).query).toEqual({ v: { id: BigInt(LONG) } });
    const { upload } = await serveRoute({ body: z.object({ v: Id, file: z.file().optional() }) });
    const part = new Blob([`{"id":${LONG}}`], { type: JSON_TYPE });
    expect((await upload(['v', part])).body).toEqual({ v: { id: BigInt(LONG) } });
  });

  it('is refused where its digits are lost, or are no integer', async () => {
    const body = z.object({ v: z.bigint() });
    const before = [express.json()];
    expect((await inJson(body, '{"v":5}', { before })).body).toEqual({ v: 5n });
    expect((await inJson(body, `{"v":${LONG}}`, { before })).message).toContain('as a string');
    expect((await inJson(body, `{"v":${LONG}.5}`)).places).toEqual(['body v']);
    const middlewares = [(req, _res, next) => next(void (req.body.v *= 2))];
    for (const text of [LONG, '9007199254740991'])
      expect((await inJson(body, `{"v":${text}}`, { middlewares })).places).toEqual(['body v']);
  });
});

describe('a date', () => {
  const MOMENT = new Date('1994-11-06T08:49:37Z');

  it.each([
    'Sun, 06 Nov 1994 08:49:37 GMT',
    '1994-11-06 08:49:37+00:00',
    '1994-11-06T10:49:37+0200',
    '1994-11-06 03:49:37-05',
    '1994-11-06 08:49:37Z',
  ])('that names one moment is taken: %s', async (text) => {
    expect((await inQuery(z.date(), text)).query).toEqual({ v: MOMENT });
    expect((await inJson(z.date(), `"${text}"`)).body).toEqual(MOMENT);
    expect((await inQuery(z.union([z.date(), z.string()]), text)).query).toEqual({ v: text });
  });

  it('has all three forms of RFC 9110 in a header, and a bad condition is ignored', async () => {
    const date = z.date().optional();
    const { send } = await serveRoute({ headers: z.object({ 'If-Modified-Since': date, date }) });
    const since = async (text) =>
      (await send('', { headers: { 'if-modified-since': text } })).headers['If-Modified-Since'];
    expect(await since('Sun, 06 Nov 1994 08:49:37 GMT')).toEqual(MOMENT);
    expect(await since('Sun Nov  6 08:49:37 1994')).toEqual(MOMENT);
    expect(await since('Wednesday, 06-Nov-24 08:49:37 GMT')).toEqual(
      new Date('2024-11-06T08:49:37Z'),
    );
    expect(await since('Fri, 30 Feb 2024 08:49:37 GMT')).toBeUndefined();
    expect((await send('', { headers: { date: 'today' } })).places).toEqual(['headers date']);
  });
});

describe('a refusal shows a form that is taken', () => {
  it.each([
    [z.date(), '05/03/2024', '2026-03-01T09:30:00Z'],
    [z.date().nullable(), '2024-03-05T10:00', 'with its zone'],
    [z.boolean(), 'maybe', 'true or false'],
    [z.number(), '1,5', '1234.5'],
    [z.int(), '1,000', 'only its digits'],
    [z.int(), LONG, '9007199254740991'],
    [z.int(), '9007199254740992', '9007199254740991'],
  ])('in text, case %#', async (schema, text, form) => {
    const { places, message } = await inQuery(schema, text);
    expect([places, message]).toEqual([['query v'], expect.stringContaining(form)]);
  });

  it('for a name that is sent twice', async () => {
    const { send } = await serveRoute({ query: z.object({ v: z.boolean() }) });
    expect((await send('?v=0&v=1')).message).toContain('Send it once');
  });

  it.each([
    ['Zod 4', z.object({ v: z.date() })],
    ['Zod 3', z3.object({ v: z3.date() })],
    ['Valibot', toStandardJsonSchema(v.object({ v: v.date() }))],
    ['ArkType', type({ v: 'Date' })],
  ])('for a date in JSON, with %s', async (_, body) => {
    for (const text of ['"05/03/2024"', '1709600000'])
      expect((await inJson(body, `{"v":${text}}`)).message).toMatch(/^body\.v: .*as 2026-03-01/);
  });

  it("unless the message is the user's own", async () => {
    expect((await inQuery(z.date('Datum fehlt'), 'x')).message).toBe('query.v: Datum fehlt');
  });
});

describe('JSON that is not valid', () => {
  it.each([
    ['{"price":NaN}', 'position 9 (line 1, column 10). Write null'],
    ['{\n  // secret\n  "a": 1\n}', 'position 4 (line 2, column 3). JSON has no comments'],
    ['[1, True]', 'position 4 (line 1, column 5). Write true'],
    ["{'a': 1}", 'position 1 (line 1, column 2). Put text'],
    ['[[], {},\n]', 'position 9 (line 2, column 1). Leave out the comma'],
    ['{"a":"secret\\x"}', 'position 12 '],
    ['{} secret', 'position 3 '],
  ])('is refused with its place, and never quoted: %j', async (text, place) => {
    const { status, message } = await inJson(z.any(), text);
    expect([status, message]).toEqual([400, expect.stringContaining(place)]);
    expect(message).not.toContain('secret');
  });

  it('has its fault found where a stray character was put', () => {
    const property = fc.property(fc.json(), (json) => {
      expect(describeJsonFault(`[${json} @]`)).toContain(`position ${json.length + 2} `);
    });
    fc.assert(property, { seed: 13 });
  });
});

describe('a sloppy Content-Type', () => {
  const serve = () =>
    serveRoute({ body: z.object({ v: z.string() }), bodyTypes: [JSON_TYPE, FORM] });

  it('is read where it has one meaning', async () => {
    const { post } = await serve();
    const endings = [
      '; charset=ISO-8859-1',
      ';charset=cp1252',
      ', application/json',
      ' charset=utf-8',
      ', charset=utf-8',
      ';;',
    ];
    for (const ending of endings)
      expect((await post('{"v":"a"}', JSON_TYPE + ending)).body, ending).toEqual({ v: 'a' });
    for (const charset of ["'UTF-8'", 'utf_8', 'utf8mb4', 'utf-8, application/json'])
      expect((await post('{"v":"é"}', `${JSON_TYPE}; charset=${charset}`)).body).toEqual({
        v: 'é',
      });
    expect((await post('v=a%20b', `${FORM}; charset=windows-1252`)).body).toEqual({ v: 'a b' });
    expect((await post('v=%E9', `${FORM}; charset=latin-1`)).body).toEqual({ v: 'é' });
  });

  it('is read for a multipart form too', async () => {
    const { post } = await serveRoute({ body: z.object({ v: z.int() }), bodyTypes: [MULTIPART] });
    for (const ending of [
      ', boundary=B',
      ' boundary=B',
      `; boundary=B, ${MULTIPART}; boundary=B`,
      `, ${MULTIPART}; boundary=B`,
    ])
      expect(
        (await post(multipart(part('name="v"', '1')), MULTIPART + ending)).body,
        ending,
      ).toEqual({ v: 1 });
  });

  it('is a 415 where it has two', async () => {
    const { post } = await serve();
    for (const ending of ['; charset=iso-8859-1', '; charset=utf-7', ', text/plain', ' text/plain'])
      expect((await post('{"v":"é"}', JSON_TYPE + ending)).status, ending).toBe(415);
    expect((await post('v=%C3%A9', `${FORM}; charset=windows-1252`)).status).toBe(415);
  });

  it('is told what is accepted, and only a coding is told the codings', async () => {
    const { url } = await serve();
    const refusal = async (headers) => {
      const reply = await fetch(url, { method: 'POST', headers, body: gzipSync('{}') });
      return [reply.status, reply.headers.get('accept'), reply.headers.get('accept-encoding')];
    };
    expect(await refusal({ 'content-type': 'text/xml' })).toEqual([
      415,
      `${JSON_TYPE}, ${FORM}`,
      null,
    ]);
    const coded = { 'content-type': JSON_TYPE, 'content-encoding': 'compress' };
    expect(await refusal(coded)).toEqual([415, null, 'gzip, deflate, br']);
  });
});

describe('a path that clients have to escape', () => {
  it('is reached, as a route and as a prefix, however it is escaped', async () => {
    const kit = createKit({}, { caseSensitive: true });
    for (let at = 0; at < 10; at++) kit.addRoute({ method: 'get', path: `/${at}` }, () => at);
    const params = z.object({ titles: z.array(z.string()) });
    kit.addRoute({ method: 'get', path: '/bücher/:titles', params }, (req) => req.params.titles);
    kit.addRoute({ method: 'get', path: '/new books' }, (req) => req.baseUrl);
    const url = await listen(kit.expressiveServer().withRoutes('/図書', kit.router).build());
    const result = async (path) =>
      ((await (await fetch(`${url}/図書${path}`)).json()) as any).result;
    expect(await result('/bücher/Öl%2C%2541,b')).toEqual(['Öl,%41', 'b']);
    expect(await result('/b%c3%bccher/a')).toEqual(['a']);
    expect(await result('/new books')).toBe(encodeURI('/図書'));
    expect((await fetch(`${url}/図書/bücher/a`, { method: 'PUT' })).status).toBe(405);
    expect((await fetch(`${url}/図書/b%FCcher/a`)).status).toBe(404);
  });
});

describe('a startup warning', () => {
  const warnings = (route) => {
    const kit = createKit();
    kit.addRoute({ method: 'patch', path: '/', ...route }, () => 1);
    return kit.logs.warn;
  };
  const Role = z.object({ name: z.string(), role: z.string().default('reader') });

  it.each([
    Role.partial(),
    z.object({ user: z.lazy(() => Role).optional() }),
    z.object({
      role: z
        .lazy(() =>
          z
            .date()
            .default(() => new Date())
            .nullable(),
        )
        .transform(String),
    }),
    z3.object({ role: z3.string().default(() => 'reader') }),
    toStandardJsonSchema(v.object({ role: v.optional(v.string(), 'reader') })),
    type({ role: 'string = "reader"' }),
  ])('names the default that a PATCH would fill in, case %#', (body) => {
    expect(warnings({ body })).toEqual([expect.stringMatching(/PATCH \/: .*default for role,/)]);
    expect(warnings({ method: 'put', body })).toEqual([]);
  });

  it.each([
    z.object({ role: z.string().optional().meta({ default: 'reader' }) }),
    z3.object({ role: z3.string().default('reader') }).partial(),
    type({ 'role?': 'string', name: 'string' }),
  ])('is not given for a default that never applies, case %#', (body) => {
    expect(warnings({ body })).toEqual([]);
  });

  it('points from an Authorization header to security', () => {
    const headers = z.object({ Authorization: z.string(), 'x-authorization': z.string() });
    expect(warnings({ headers })).toEqual([expect.stringMatching(/"Authorization".*security/)]);
  });
});
