import { envelopes } from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { judgeBy } from '../support/conformance.js';
import { listen } from '../support/kit.js';
import { libraryApp } from '../support/library-app.js';
import { oneRoute } from '../support/one-route.js';
import { documentOf, expectValidDocument } from '../support/openapi.js';

const book = { id: 1, title: 'Emma', addedAt: '2020-01-01T00:00:00Z', serial: '12' };
const as = (token) => ({ authorization: `Bearer ${token}` });
const json = (value, headers = {}) => ({
  body: JSON.stringify(value),
  headers: { 'content-type': 'application/json', ...as('admin'), ...headers },
});

function cover(bytes, type = 'image/png') {
  const body = new FormData();
  body.set('caption', 'Front');
  body.set('cover', new File([Buffer.alloc(bytes)], 'front.png', { type }));
  return { body };
}

/** For each operation: a request that succeeds, then those that provoke its other statuses. */
const REQUESTS: Record<string, any[]> = {
  'get /v1/books': [{}],
  'get /v1/search': [{ query: 'tags=a&filter[author]=Austen' }, { query: 'filter[since]=soon' }],
  'get /v1/me': [{ headers: as('reader') }, {}, { headers: as('eve') }],
  'get /v1/books/{id}': [{}, { id: 2 }, { id: 'one' }],
  'put /v1/books/{id}': [
    json(book),
    json({ ...book, genre: { name: 'Comedy', parents: [] } }),
    json({ ...book, id: 2 }),
    json({ ...book, title: '' }),
    json({ ...book, title: 'x'.repeat(1000) }),
    json(book, as('eve')),
    json(book, as('reader')),
    json(book, { 'content-type': 'text/plain' }),
  ],
  'delete /v1/books/{id}': [
    {},
    json('x'.repeat(2 ** 20)),
    json({}, { 'content-encoding': 'rot13' }),
  ],
  'post /v1/covers': [cover(10), cover(10, 'text/html'), cover(2000), json({})],
  'get /v1/export': [{}],
  'get /v1/changes': [{}],
  'post /v1/ping': [{}, json('x'.repeat(2 ** 20)), json({}, { 'content-encoding': 'rot13' })],
};

const stamped = {
  success: ({ result, meta }) => ({ data: result, page: meta, at: new Date() }),
  failure: ({ code }) => ({ fault: code, at: new Date() }),
  successSchema: (data, page) => ({
    type: 'object',
    properties: { data, page },
    required: ['data'],
  }),
  failureSchema: () => ({ type: 'object', required: ['fault'] }),
  failureType: 'application/vnd.fault+json',
};

describe.each([
  ['standard', envelopes.standard()],
  ['bare', envelopes.bare()],
  ['flagged', envelopes.flagged()],
  [
    'renamed flagged',
    envelopes.flagged({
      keys: { dataKey: 'rows', errorKey: 'fault' },
      labels: { totalDocs: 'total' },
    }),
  ],
  ["user's own", stamped],
])('in the %s envelope', (_name, envelope) => {
  it('each documented status happens, and each reply fits the served document', async () => {
    const limit = (server) => server.withRateLimit({ limit: 1, skip: (req) => !req.get('x-busy') });
    const url = await listen(libraryApp({ envelope }, limit));
    const broken = await listen(libraryApp({ envelope }, limit, () => JSON.parse('{')));
    const stalled = await listen(
      libraryApp({ envelope, limits: { handlerMs: 1 } }, limit, () => {}),
    );
    const document: any = await (await fetch(`${url}/api-docs/openapi.json`)).json();
    await expectValidDocument(document);
    const { expectDocumented } = judgeBy(document);
    const older = await documentOf(libraryApp({ envelope }, limit), { openapi: '3.0' });
    const by30 = judgeBy(older);
    await fetch(url, { headers: { 'x-busy': 'yes' } });

    const operations = Object.entries<any>(document.paths).flatMap(([path, item]) =>
      Object.keys(item).map((method) => [method, path]),
    );
    expect(operations.map((pair) => pair.join(' ')).sort()).toEqual(Object.keys(REQUESTS).sort());
    for (const [method, path] of operations) {
      const operation = document.paths[path][method];
      const [good, ...bad] = REQUESTS[`${method} ${path}`];
      const everywhere = [
        { ...good, query: 'a&'.repeat(1001) },
        { ...good, headers: { 'x-busy': 'yes' } },
        { ...good, host: broken },
        { ...good, host: stalled },
      ];
      const seen = new Set<string>();
      for (const { host = url, id = 1, query = '', ...init } of [good, ...bad, ...everywhere]) {
        const target = `${host}${path.replace('{id}', id)}?${query}`;
        const reply = await fetch(target, { method: method.toUpperCase(), ...init });
        await by30.expectDocumented(older.paths[path][method], reply.clone());
        await expectDocumented(operation, reply);
        seen.add(`${reply.status}`);
      }
      expect([...seen].sort(), `${method} ${path}`).toEqual(Object.keys(operation.responses));
    }
  });
});

describe('a result fits the schema that the document gives it', () => {
  const Id = z.object({ id: z.int() });
  const Seconds = z.codec(z.int(), z.date(), {
    decode: (seconds) => new Date(seconds * 1000),
    encode: (date) => date.getTime() / 1000,
  });

  it.each([
    ['an absent result', Id.optional(), undefined],
    ['an absent codec', Seconds.optional(), undefined],
    [
      'an absent result with an async refinement',
      Id.optional().refine(async () => true),
      undefined,
    ],
    [
      'a result that a refinement needs present',
      z
        .string()
        .optional()
        .refine((text) => text.length),
      'a',
    ],
    ['no result', z.void(), undefined],
    ['a default', z.int().default(1), undefined],
    ['a codec', z.object({ at: Seconds, on: z.stringbool() }), { at: new Date(0), on: true }],
    ['a codec with a default', z.object({ on: z.stringbool().default(true) }), { on: false }],
    ['a bounded date', z.date().min(new Date(0)), new Date(1)],
    ['bigints', z.tuple([z.int64(), z.literal(5n), z.bigint().min(1n)]), [-1n, 5n, 2n]],
    [
      'a field that may be undefined',
      z.object({ a: z.union([z.string(), z.undefined()]) }),
      { a: undefined },
    ],
    ['an unknown field that is undefined', z.object({ a: z.unknown() }), { a: undefined }],
    ['a list with gaps', z.array(z.string().optional()), ['a', undefined]],
    ['a fallback', z.object({ a: z.int().catch(0) }), { a: 'x' }],
    ['an intersection', Id.and(z.object({ b: z.string() })), { id: 1, b: '' }],
    ['a strict object', z.strictObject({ id: z.int() }), { id: 1 }],
    ['a loose object', z.looseObject({ id: z.int() }), { id: 1, more: true }],
    ['a record by enum', z.partialRecord(z.enum(['a', 'b']), z.date()), { a: new Date(0) }],
    ['a record by number', z.record(z.number(), z.string()), { 1: 'a' }],
    ['a nullable enum', z.enum(['a']).nullable(), null],
    ['any JSON', z.json(), { a: [null] }],
  ])('%s', async (_name, response, value) => {
    const { app } = oneRoute({ response }, () => value);
    const reply = await fetch(`${await listen(app)}/thing`);
    expect(reply.status).toBe(200);
    for (const openapi of ['3.1', '3.0']) {
      const document = await documentOf(app, { openapi });
      await judgeBy(document).expectDocumented(document.paths['/thing'].get, reply.clone());
    }
  });

  it('and what does not fit is found out', async () => {
    const document = await documentOf(oneRoute({ response: Id }, () => {}).app);
    const { schema } = document.paths['/thing'].get.responses[200].content['application/json'];
    const { faultsOf } = judgeBy(document);
    for (const body of [
      { id: 1 },
      { status: 'ok', result: { id: '1' } },
      { status: 'ok', result: null },
    ]) {
      expect(faultsOf(schema, body)).not.toEqual([]);
    }
  });
});
