import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { FORM, MULTIPART } from '../support/input-route.js';
import { described } from './reply.js';

const N = z.object({ n: z.int() });
const readOnly = z.int().meta({ readOnly: true });

describe('a mistake in declared input', () => {
  it.each([
    ['SCHEMA_INVALID', 'not a schema', { query: { n: z.int() } }],
    ['SCHEMA_INVALID', 'belongs in oapi', { body: { type: 'object' } }],
    ['SCHEMA_INVALID', 'belongs in oapi', { body: z.toJSONSchema(N) }],
    ['SCHEMA_INVALID', 'not a schema', { headers: null }],
    ['SCHEMA_NOT_OBJECT', 'query must be an object', { query: z.array(z.string()) }],
    [
      'SCHEMA_READ_ONLY',
      'body.a.id is readOnly',
      { body: z.object({ a: z.object({ id: readOnly }) }) },
    ],
    [
      'SCHEMA_ID_CONFLICT',
      'Twin',
      { body: z.tuple([N.meta({ id: 'Twin' }), z.int().meta({ id: 'Twin' })]) },
    ],
    ['ROUTE_PARAM_MISSING', 'params has no "id"', { path: '/:id', params: N }],
    ['ROUTE_PARAM_OPTIONAL', '"n" is optional', { path: '/a{/:n}', params: N }],
    ['BODY_TYPE_INVALID', 'whole media types', { body: N, bodyTypes: ['json'] }],
    ['BODY_TYPE_INVALID', 'whole media types', { body: N, bodyTypes: [] }],
    ['BODY_TYPE_INVALID', 'whole media types', { body: N, bodyTypes: 'text/plain' }],
    ['BODY_TYPE_INVALID', MULTIPART, { body: z.object({ f: z.file() }), bodyTypes: [FORM] }],
    ['BODY_TYPE_INVALID', 'unread', { body: false, rawBody: true }],
  ])('throws %s at startup: %s', async (code, fix, route) => {
    const error = await described(route).catch((thrown) => thrown);
    expect(error.code).toBe(code);
    expect(error.message).toContain('POST /');
    expect(error.message).toContain(fix);
  });

  it('is not made by a readOnly field that is optional', async () => {
    const { body } = await described({ body: z.object({ id: readOnly.optional() }) });
    expect(body.properties.id.readOnly).toBe(true);
  });
});

describe('the parameters in the document', () => {
  it('come from all four parts, with their descriptions', async () => {
    const old = z.string().meta({ description: 'Old', deprecated: true }).optional();
    const route = { path: '/:n', params: N, query: z.object({ old }), headers: N, cookies: N };
    expect((await described(route)).parameters).toMatchObject([
      { name: 'n', in: 'path', required: true, schema: { type: 'integer' } },
      { name: 'old', in: 'query', required: false, description: 'Old', deprecated: true },
      { name: 'n', in: 'header', required: true },
      { name: 'n', in: 'cookie', required: true },
    ]);
  });

  it('show an object as deepObject in a query, and as JSON elsewhere', async () => {
    const schema = z.object({ f: N.meta({ id: 'Filter' }) });
    const reference = { $ref: '#/components/schemas/Filter' };
    expect((await described({ query: schema, headers: schema })).parameters).toMatchObject([
      { style: 'deepObject', explode: true, schema: reference },
      { content: { 'application/json': { schema: reference } } },
    ]);
  });

  it('join the fields of a union, and require only those that all options do', async () => {
    const query = z.union([
      z.object({ k: z.literal('a'), n: z.int() }),
      z.object({ k: z.literal('b') }),
    ]);
    expect((await described({ query })).parameters).toMatchObject([
      { name: 'k', required: true, schema: { anyOf: [{ const: 'a' }, { const: 'b' }] } },
      { name: 'n', required: false },
    ]);
  });

  it('require nothing of an optional part', async () => {
    expect((await described({ query: N.optional() })).parameters[0].required).toBe(false);
  });

  it('show a record as one object that is spread over the query', async () => {
    const { parameters } = await described({ query: z.record(z.string(), z.int()) });
    expect(parameters).toMatchObject([
      { style: 'form', explode: true, schema: { type: 'object' } },
    ]);
  });
});

describe('the body in the document', () => {
  it('says how each field of a form is written', async () => {
    const fields = { n: z.int(), o: N, ns: z.array(z.int()), os: z.array(N) };
    const files = { any: z.file(), images: z.array(z.file().mime(['image/png', 'image/gif'])) };
    const body = z.object(fields).extend(z.object(files).partial().shape);
    const { content } = (await described({ body, bodyTypes: [FORM, MULTIPART] })).requestBody;
    expect(content[MULTIPART].encoding).toEqual({
      o: { contentType: 'application/json' },
      ns: { style: 'form', explode: true },
      os: { contentType: 'application/json' },
      images: { contentType: 'image/png, image/gif' },
    });
    expect(content[FORM].encoding.o).toEqual({ style: 'deepObject', explode: true });
  });

  it('lists bodyTypes that have no schema, and nothing for no body', async () => {
    const { requestBody } = await described({ bodyTypes: ['text/csv'] });
    expect(requestBody).toEqual({ required: false, content: { 'text/csv': {} } });
    expect((await described({})).requestBody).toBeUndefined();
  });

  it('is JSON for a schema that holds only null', async () => {
    const { content } = (await described({ body: z.null() })).requestBody;
    expect(Object.keys(content)).toEqual(['application/json']);
  });
});
