import { writeFileSync } from 'node:fs';
import { SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import { mockApp } from '../../src/cli/mock-app.js';
import { watchFiles } from '../../src/cli/watch-files.js';
import { recordingLogger } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { json, mount, object, placesOf, ref, replying, spec, writeFiles } from '../support/spec.js';

const TEXT = { type: 'string' };
const INTEGER = { type: 'integer' };

async function mock(get, schemas = {}) {
  const { app, logs } = await mount(
    spec({ '/': { get } }, { components: { schemas } }),
    {},
    { mock: true },
  );
  return {
    logs,
    get: (prefer?) =>
      request(app)
        .get('/')
        .set(prefer ? { prefer } : {}),
  };
}
const made = async (schema, schemas?) => (await mock(replying(schema), schemas)).get().expect(200);
const showing = (media, type = 'application/json') => ({
  responses: { 200: { content: { [type]: media } } },
});

describe('a mock’s example', () => {
  const schema = object({ id: INTEGER });

  it('is sent as written', async () => {
    const example = { id: 1, unlisted: { $ref: '#/components/schemas/A' } };
    await (await mock(showing({ schema, example }))).get().expect(example);
    await (await mock(replying(ref('A')), { A: { ...schema, example } })).get().expect(example);
  });

  it('gets one warning if it does not fit', async () => {
    const { get, logs } = await mock(showing({ schema, examples: { a: { value: { id: 'x' } } } }));
    for (const prefer of [undefined, undefined, 'example=a'])
      await get(prefer).expect(200, { id: 'x' });
    expect(logs.warn).toEqual([
      expect.stringMatching(/GET \/: under 200, the example at id must be integer/),
    ]);
  });

  it.each([
    ['text/plain', { examples: { a: { value: 'one' }, b: { value: 'two' } } }, 'example=b', 'two'],
    ['text/plain', { schema: TEXT, example: 'one' }, 'dynamic=true', 'string'],
    ['text/xml', { example: { a: null } }, undefined, '<root><a></a></root>'],
    ['text/xml', {}, undefined, ''],
    ['text/json-seq', { 'x-itemSchema': INTEGER }, undefined, '\x1e0\n'],
    ['*/*', { schema }, undefined, '{"id":0}'],
  ])('is text under %s (%#)', async (type, media, prefer, text) => {
    await (await mock(showing(media, type))).get(prefer).expect(200, text);
  });

  it('is chosen by Prefer', async () => {
    const named = (...names) => ({
      schema,
      examples: Object.fromEntries(names.map((name) => [name, { value: { name } }])),
    });
    const as = (media) => ({ content: { 'application/json': media } });
    const { get } = await mock({
      responses: { 200: as(named('a', 'b, c')), 404: as(named('gone')), '5XX': {} },
    });
    await get('wait=1, example="b, c"').expect(200, { name: 'b, c' }).expect('Vary', 'Prefer');
    await get('Code=404; code=200').expect(404, { name: 'gone' });
    await get('example=gone').expect(404, { name: 'gone' });
    await get('code=404, dynamic=true').expect(404, { id: 0 });
    await get('code=503').expect(503, '');
    await get('code=409').expect(400, /code=409. Use one of: 200, 404, 5XX/);
    await get('code=503, example=a').expect(400, /example=a. It has none/);
  });
});

describe('a generated value', () => {
  const Timestamp = { ...TEXT, format: 'date-time' };

  it.each([
    [
      'sees through an allOf',
      { allOf: [ref('Timestamp'), { description: 'When' }] },
      '2030-01-15T09:30:00Z',
    ],
    [
      'loses only the examples that are wrong',
      object({
        a: { ...TEXT, example: 'kept' },
        b: { ...INTEGER, example: 'x' },
        c: { items: { ...Timestamp, example: 'now' } },
      }),
      { a: 'kept', b: 0, c: ['2030-01-15T09:30:00Z'] },
    ],
    [
      'keeps a moment only if RFC 3339 allows it',
      object({
        a: { ...Timestamp, example: '2020-01-02T03:04:05+01:00' },
        b: { ...Timestamp, example: '2020-01-02T03:04:05+0100' },
      }),
      { a: '2020-01-02T03:04:05+01:00', b: '2030-01-15T09:30:00Z' },
    ],
    [
      'takes what fits of an object’s example',
      { ...object({ a: TEXT, b: INTEGER }), example: { a: 'kept', b: 'x' } },
      { a: 'kept', b: 0 },
    ],
    [
      'completes a parent’s example',
      { allOf: [{ ...object({ a: TEXT }), example: { a: 'kept' } }, object({ b: INTEGER })] },
      { a: 'kept', b: 0 },
    ],
    [
      'leaves out a field that nothing fits',
      object({ a: { enum: [] }, b: { type: 'boolean' } }),
      { b: true },
    ],
    [
      'guesses a type',
      object({ a: { minimum: 2 }, b: { format: 'ipv4' }, c: { not: { type: 'object' } } }),
      { a: 2, b: '192.0.2.1', c: 'string' },
    ],
    ['ends a recursion with null', ref('Link'), { next: null }],
    ['fills a tuple', { prefixItems: [INTEGER, TEXT] }, [0, 'string']],
    ['holds what it must contain', { type: 'array', contains: { const: 7 } }, [7]],
    [
      'names its fields by their pattern',
      { type: 'object', patternProperties: { '^x-a$': INTEGER } },
      { 'x-a': 0 },
    ],
    [
      'meets a condition',
      {
        ...object({ a: INTEGER }, ['a']),
        if: { required: ['a'] },
        then: object({ b: { const: 1 } }, ['b']),
      },
      { a: 0, b: 1 },
    ],
    [
      'fits one option only',
      { oneOf: [object({ a: { const: 1 } }), object({ a: { enum: [1, 2] } })] },
      { a: 2 },
    ],
  ])('%s', async (_name, schema, value) => {
    const Link = object({ next: { anyOf: [ref('Link'), { type: 'null' }] } }, ['next']);
    expect((await made(schema, { Timestamp, Link })).body).toEqual(value);
  });

  it.each([
    [{ ...TEXT, pattern: '^\\p{Lu}\\p{N}{12}\\p{L}$' }],
    [{ oneOf: [object({ a: TEXT }), object({ b: TEXT })] }],
    [{ oneOf: ['a', 'b'].map((name) => object({ list: { items: object({ [name]: TEXT }) } })) }],
    [{ ...TEXT, pattern: '^([\\w/]*)*$', example: `${'a/'.repeat(100)}?` }],
    [{ type: 'array', minItems: 2, uniqueItems: true, items: { ...TEXT, format: 'hostname' } }],
    [{ ...TEXT, pattern: '^\\u{e9}{2}$' }],
    [{ ...TEXT, pattern: '^\\_[a-c]+$', minLength: 40 }],
    [
      {
        type: 'array',
        minItems: 3,
        uniqueItems: true,
        items: object({ id: { ...TEXT, format: 'uuid' } }, ['id']),
      },
    ],
    [{ type: 'array', minItems: 2, uniqueItems: true, items: { ...TEXT, format: 'email' } }],
    [{ ...object({ a: TEXT, b: TEXT, c: TEXT }), minProperties: 2, maxProperties: 2 }],
  ])('is found for %j', async (schema) => {
    expect((await made(schema)).type).toBe('application/json');
  });

  it.each([[false], [true]])(
    'stays small for nine objects that each refer to all (required: %s)',
    async (isRequired) => {
      const names = [...'ABCDEFGHI'];
      const fields = Object.fromEntries(
        names.map((name) => [name, { ...ref(name), nullable: true }]),
      );
      const schemas = Object.fromEntries(
        names.map((name) => [name, object({ id: INTEGER, ...fields }, isRequired ? names : [])]),
      );
      const { body, text } = await made(ref('A'), schemas);
      expect([body.id, body.I.id, text.length < 10_000]).toEqual([0, 0, true]);
    },
  );

  it('is refused where it would have to be huge', async () => {
    const huge = { type: 'array', minItems: 1000, items: { type: 'array', minItems: 1000 } };
    await (await mock(replying(huge))).get().expect(501);
  });

  it('is written as XML by the schema’s hints', async () => {
    const Pet = object({
      id: { ...INTEGER, xml: { attribute: true } },
      name: { example: 'a<b', xml: { prefix: 'p', namespace: 'urn:p' } },
      tags: { items: { ...TEXT, xml: { name: 'tag' } }, xml: { wrapped: true } },
      age: { items: { type: ['integer', 'null'] } },
    });
    const { get } = await mock(showing({ schema: ref('Pet') }, 'text/xml'), { Pet });
    await get().expect(
      '<Pet id="0"><p:name xmlns:p="urn:p">a&#60;b</p:name><tags><tag>string</tag></tags><age>0</age></Pet>',
    );
  });
});

describe('operations of one method and path', () => {
  const query = (name, schema, required = true) => ({ name, in: 'query', required, schema });
  async function named(operations) {
    const paths = Object.fromEntries(
      Object.entries(operations).map(([path, parameters]) => [path, { get: { parameters } }]),
    );
    const { app, logs } = await mount(
      spec(paths),
      Object.fromEntries(Object.keys(paths).map((path) => [`GET ${path}`, () => path])),
    );
    expect(Object.keys((await documentOf(app)).paths)).toHaveLength(Object.keys(paths).length);
    expect(logs.warn).toEqual([]);
    return (target) => request(app).get(target);
  }

  it('are told apart by their parameters, and the nearest one refuses', async () => {
    const get = await named({
      '/#A': [query('Action', { enum: ['A'] })],
      '/#B': [query('Action', { const: 'B' }), query('n', INTEGER)],
      '/#C': [{ name: 'X-Target', in: 'header', required: true, schema: TEXT }],
    });
    await get('/?Action=A').expect('"/#A"');
    await get('/?Action=B&n=1').expect('"/#B"');
    await get('/').set('x-target', 'a').expect('"/#C"');
    expect(placesOf(await get('/?Action=B&n=a'))).toEqual(['query.n']);
    await get('/?Action=D').expect(400);
  });

  it('or by the media type of the body', async () => {
    const taking = (type, status) => ({
      post: {
        requestBody: { required: true, content: { [type]: {} } },
        responses: { [status]: {} },
      },
    });
    const paths = { '/': taking('application/json', 200), '/#as=text': taking('text/*', 201) };
    const { app } = await mount(spec(paths), {}, { mock: true });
    await request(app).post('/').send({}).expect(200);
    await request(app).post('/').type('text').send('a').expect(201);
    await request(app).post('/').expect(400);
  });

  it('or by what their paths say', async () => {
    const id = (name, schema) => [{ name, in: 'path', required: true, schema }];
    const get = await named({
      '/a': [],
      '/a?acl': [],
      '/a#do=run': [],
      '/A': [],
      '/a/': [],
      '/b/{name}': id('name', TEXT),
      '/b/{id}': id('id', INTEGER),
    });
    const targets = {
      '/a': '/a',
      '/a?acl': '/a?acl',
      '/a?do=run': '/a#do=run',
      '/A': '/A',
      '/a/': '/a/',
      '/b/x': '/b/{name}',
      '/b/1': '/b/{id}',
    };
    for (const [target, path] of Object.entries(targets))
      await get(target).expect(200, `"${path}"`);
  });
});

describe('options.security', () => {
  const token = { scheme: SWG.securitySchemes.BearerAuth(), verify: () => ({}) };
  const description = spec(
    { '/a': { get: { operationId: 'read' }, put: {} } },
    { security: [{ unknown: [] }] },
  );
  const secured = (security) =>
    mount(description, { read: () => 1, 'PUT /a': () => 1 }, { security }, { security: { token } });

  it('replaces an operation’s, on the wire and in the document', async () => {
    const { app } = await secured({ read: [], 'PUT /a': ['token'] });
    await request(app).get('/a').expect(200);
    await request(app).put('/a').expect(401);
    expect((await documentOf(app)).paths['/a'].put.security).toEqual([{ token: [] }]);
  });

  it.each([
    [{ raed: [] }, 'Did you mean "read"'],
    [{ read: ['tokn'] }, 'SECURITY_SCHEME_UNKNOWN'],
    [['token'], 'OPTION_INVALID'],
  ])('refuses %j', (security, message) => expect(secured(security)).rejects.toThrow(message));
});

describe('the app of expressive mock', () => {
  async function start(url) {
    const get = {
      parameters: [{ name: 'n', in: 'query', schema: INTEGER }],
      responses: { 200: { headers: { 'X-Left': {} }, ...json(INTEGER) } },
    };
    const servers = [{ url, variables: { v: { default: 'v1' } } }];
    const { logger, logs } = recordingLogger();
    const { app } = await mockApp(
      writeFiles({ 'a.json': spec({ '/a': { get }, '/v1/b': { get } }, { servers }) }),
      logger,
    );
    return { api: request(app), logs };
  }

  it.each(['https://example.com/{v}/', '/v1', 'example.com/v1'])(
    'also serves under %s',
    async (url) => {
      const { api } = await start(url);
      for (const path of ['/a', '/v1/a', '/v1/b', '/v1/v1/b']) await api.get(path).expect(200);
      await api.put('/v1/a').expect(405);
      await api.get('/v1').expect(404);
    },
  );

  it('lets a page send credentials and read headers, and logs a refusal', async () => {
    const { api, logs } = await start('/');
    const origin = 'http://localhost:5173';
    const { headers } = await api.get('/a').set({ origin });
    expect([
      headers['access-control-allow-origin'],
      headers['access-control-allow-credentials'],
    ]).toEqual([origin, 'true']);
    expect(headers['access-control-expose-headers']).toContain('x-left');
    await api
      .options('/a')
      .set({
        origin,
        'access-control-request-method': 'QUERY',
        'access-control-request-headers': 'prefer',
      })
      .expect('Access-Control-Allow-Methods', 'QUERY')
      .expect('Access-Control-Allow-Headers', 'prefer');
    await api.get('/a?n=x').expect(400);
    expect(logs.debug).toEqual([expect.stringContaining('query.n')]);
  });
});

it('watches the files that each reload names', async () => {
  const first = writeFiles({ 'a.json': '1' });
  const second = `${first}.part`;
  const lists = [[second], []];
  watchFiles([first], async () => lists.shift());
  for (const [at, file] of [first, second].entries()) {
    await vi.waitFor(
      () => {
        if (lists.length > 1 - at) writeFileSync(file, `${Math.random()}`);
        expect(lists).toHaveLength(1 - at);
      },
      { timeout: 20_000, interval: 100 },
    );
  }
});
