import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import { getOpenApiDocument, SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { readDocument } from '../../src/spec-first/load/read-document.js';
import { listen } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { exercise, send } from '../support/spec-client.js';
import { json, mount, object, placesOf, ref, replying, spec, writeFiles } from '../support/spec.js';

const TEXT = { type: 'string' };
const INTEGER = { type: 'integer' };

describe('Swagger 2.0', () => {
  const swagger = (paths, rest = {}) => ({
    swagger: '2.0',
    info: { title: 'Pets', version: '1' },
    paths,
    ...rest,
  });
  const list = (place, collectionFormat?) => ({
    name: 'v',
    in: place,
    type: 'array',
    items: INTEGER,
    collectionFormat,
  });
  const examples = join(import.meta.dirname, '../../node_modules/@readme/oas-examples/2.0/json');

  it.each(readdirSync(examples))('mocks %s of @readme/oas-examples', async (name) => {
    const { app } = await mount(join(examples, name), {}, { mock: true });
    expect(await exercise(await listen(app), await documentOf(app))).toEqual([]);
  });

  it.each([
    [undefined, '1,2'],
    ['ssv', '1%202'],
    ['tsv', '1%092'],
    ['pipes', '1|2'],
    ['multi', '1&v=2'],
  ])('reads a list whose collectionFormat is %s', async (format, text) => {
    const paths = {
      '/': {
        get: { parameters: [list('query', format)] },
        post: { parameters: [list('formData', format)] },
      },
      '/{v}': { get: { parameters: [list('path', format)] } },
    };
    const { app } = await mount(swagger(paths), {
      'GET /': (req) => req.query,
      'POST /': (req) => req.body,
      'GET /{v}': (req) => req.params,
    });
    await request(app)
      .get(`/?v=${text}`)
      .expect(200, { v: [1, 2] });
    await request(app)
      .post('/')
      .type('form')
      .send(`v=${text}`)
      .expect(200, { v: [1, 2] });
    if (format !== 'multi')
      await request(app)
        .get(`/${text}`)
        .expect(200, { v: [1, 2] });
  });

  it('keeps a form’s constraints and files, from wherever its fields are listed', async () => {
    const name = { name: 'name', in: 'formData', required: true, ...TEXT, maxLength: 3 };
    const post = { parameters: [{ name: 'photo', in: 'formData', type: 'file' }] };
    const description = swagger(
      { '/': { post, parameters: [{ $ref: '#/parameters/name' }] } },
      { parameters: { name } },
    );
    const { app } = await mount(description, { 'POST /': (req) => req.body.photo.size });
    await request(app)
      .post('/')
      .field('name', 'Rex')
      .attach('photo', Buffer.alloc(4), 'a.png')
      .expect('4');
    expect(placesOf(await request(app).post('/').field('name', 'Rover'))).toEqual(['body.name']);
  });

  it('follows references into other files, and reads its own schema keywords', async () => {
    const post = {
      parameters: [{ $ref: 'parts/shared.json#/body' }],
      responses: { 200: { $ref: 'parts/shared.json#/reply' } },
    };
    const file = writeFiles({
      'api.json': swagger(
        { '/': { post } },
        {
          definitions: {
            Pet: {
              ...object({ t: TEXT, name: { ...TEXT, 'x-nullable': true } }),
              discriminator: 't',
            },
            Cat: { allOf: [{ $ref: '#/definitions/Pet' }, object({ lives: INTEGER })] },
          },
        },
      ),
      'parts/shared.json': {
        body: {
          name: 'pet',
          in: 'body',
          required: true,
          schema: { $ref: '../api.json#/definitions/Pet' },
        },
        reply: { description: 'OK', schema: { $ref: '#/Named' } },
        Named: object({ name: {} }),
      },
    });
    const { app, logs } = await mount(file, { 'POST /': (req) => req.body });
    await request(app).post('/').send({ t: 'Cat', name: null }).expect(200, { name: null });
    expect(placesOf(await request(app).post('/').send({ t: 'Cat', lives: 'nine' }))).toEqual([
      'body.lives',
    ]);
    expect(logs.warn).toEqual([]);
  });

  it('has its servers, schemes, media types and examples as OpenAPI 3 has them', async () => {
    const example = { type: 'file', $ref: '#/definitions/A' };
    const ok = {
      schema: {},
      headers: { 'X-Left': INTEGER },
      examples: { 'application/hal+json': example },
    };
    const description = swagger(
      { '/': { get: { produces: ['application/hal+json'], responses: { 200: ok } } } },
      {
        ...{ host: 'example.com', basePath: '/v1', schemes: ['https'], produces: ['text/xml'] },
        securityDefinitions: { login: { type: 'basic' } },
        security: [{ login: [] }],
      },
    );
    const { servers, components, paths } = await readDocument(description, expect.unreachable);
    expect([servers, components.securitySchemes]).toEqual([
      [{ url: 'https://example.com/v1' }],
      { login: SWG.securitySchemes.BasicAuth() },
    ]);
    expect(paths['/'].get.security).toEqual([{ login: [] }]);
    expect(paths['/'].get.responses[200]).toEqual({
      headers: { 'X-Left': { schema: INTEGER } },
      content: { 'application/hal+json': { schema: {}, example } },
    });
  });

  it.each([
    [{ parameters: [{ $ref: '#/parameters/gone' }] }, 'get/parameters/0'],
    [{ parameters: [{ name: 'a' }] }, 'has no in'],
    [{ parameters: 'a' }, 'must be a list'],
    [
      { responses: { 200: { schema: { $ref: '#/definitions/Gone' } } } },
      'get/responses/200/schema:',
    ],
    [{ responses: { 200: 'OK' } }, 'must be an object'],
    ['text', 'must be an object'],
  ])('loses only the operation %j', async (get, message) => {
    const { app, logs } = await mount(
      swagger({ '/': { get, put: {} }, 'x-note': 1 }),
      {},
      { mock: true },
    );
    await request(app).get('/').expect(501);
    await request(app).put('/').expect(200);
    expect(logs.warn).toEqual([expect.stringContaining(message)]);
  });
});

describe('OpenAPI 3.2', () => {
  const later = (paths, rest = {}) => spec(paths, { openapi: '3.2.0', ...rest });

  it('serves QUERY and other methods, and documents them in each version', async () => {
    const item = {
      query: { requestBody: json(object({ n: INTEGER })), ...replying({}) },
      additionalOperations: { COPY: { tags: ['inner'] }, BREW: {} },
    };
    const { app, logs } = await mount(
      later({ '/': item }),
      { 'QUERY /': (req) => req.body },
      { mock: true },
    );
    const url = await listen(app);
    const query = (body) => send(url, 'QUERY', { 'content-type': 'application/json' }, body);
    expect([(await query('{"n":1}')).text, (await query('{"n":"a"}')).status]).toEqual([
      '{"n":1}',
      400,
    ]);
    expect((await send(url, 'COPY')).status).toBe(200);
    expect(logs.warn).toEqual([expect.stringContaining('BREW / cannot be served')]);

    await documentOf(app);
    const document: any = getOpenApiDocument(app, { openapi: '3.2' });
    expect(Object.keys(document.paths['/'])).toEqual(['query', 'additionalOperations']);
    expect((await new Validator().validate(document)).errors).toBeUndefined();
    const outer = getOpenApiDocument(app, {
      openapi: '3.2',
      include: ({ tags }) => tags.length === 0,
    });
    expect(Object.keys(outer.paths['/'])).toEqual(['query']);
  });

  it('reads a whole query string', async () => {
    const whole = (type, schema, required?) => ({
      get: {
        parameters: [{ name: 'q', in: 'querystring', required, content: { [type]: { schema } } }],
      },
    });
    const counted = object({ n: INTEGER }, ['n']);
    const paths = {
      '/form': whole('application/x-www-form-urlencoded', counted),
      '/json': whole('application/json', counted, true),
      '/text': whole('text/plain', { ...TEXT, maxLength: 5 }),
    };
    const handlers = Object.fromEntries(
      Object.keys(paths).map((path) => [`GET ${path}`, (req) => req.query]),
    );
    const { app } = await mount(later(paths), handlers);
    await request(app).get('/form?n=1').expect(200, { n: 1 });
    await request(app).get('/form').expect(200, {});
    await request(app)
      .get(`/json?${encodeURIComponent('{"n":1}')}`)
      .expect(200, { n: 1 });
    await request(app).get('/text?a+b&c').expect(200, { q: 'a+b&c' });
    for (const target of ['/form?n=a', '/json', '/json?%7B%7D', '/text?too-long'])
      await request(app).get(target).expect(400);
    await documentOf(app);
  });

  it('mocks streams by their itemSchema, and takes its other new fields', async () => {
    const events = { itemSchema: object({ event: { const: 'tick' }, data: { const: 'a\nb' } }) };
    const content = {
      'application/json': {
        examples: { a: { dataValue: { n: 1 }, serializedValue: '{"n":1}' }, b: {} },
      },
      'application/jsonl': { $ref: '#/components/mediaTypes/Lines' },
      'text/event-stream': events,
    };
    const get = {
      parameters: [{ name: 'c', in: 'cookie', style: 'cookie', schema: INTEGER }],
      responses: { 200: { summary: 'Ticks', content } },
    };
    const description = later(
      { '/': { get } },
      {
        $self: 'https://example.com/api',
        tags: [{ name: 'a', summary: 'A', kind: 'nav' }],
        components: {
          mediaTypes: { Lines: { itemSchema: ref('Line') } },
          schemas: { Line: object({ n: INTEGER }) },
        },
      },
    );
    const { app, logs } = await mount(description, {}, { mock: true });
    const url = await listen(app);
    const texts = await Promise.all(
      Object.keys(content).map(async (accept) => (await send(url, 'GET', { accept })).text),
    );
    expect(texts).toEqual(['{"n":1}', '{"n":0}\n', 'event: tick\ndata: a\ndata: b\n\n']);
    await request(app).get('/').set('cookie', 'c=a').expect(400);
    expect((await documentOf(app)).paths['/'].get.responses[200].description).toBe('Ticks');
    expect(logs.warn).toEqual([]);
  });

  it('checks a missing or unknown tag by the defaultMapping', async () => {
    const schemas = {
      Cat: object({ t: TEXT, lives: INTEGER }),
      Other: object({ t: TEXT, name: TEXT }, ['name']),
    };
    const schema = {
      oneOf: [ref('Cat'), ref('Other')],
      discriminator: { propertyName: 't', defaultMapping: 'Other' },
    };
    const { app } = await mount(
      later({ '/': { post: { requestBody: json(schema) } } }, { components: { schemas } }),
      {},
      { mock: true },
    );
    const statusOf = async (body) => (await request(app).post('/').send(body)).status;
    const bodies = [
      { t: 'Cat' },
      { t: 'Fox', name: 'a' },
      { name: 'a' },
      { t: 'Fox' },
      { t: 'Cat', lives: 'a', name: 'a' },
    ];
    expect(await Promise.all(bodies.map(statusOf))).toEqual([200, 200, 200, 400, 400]);
  });
});

it('reads a file into one document, with its webhooks', async () => {
  const servers = [{ url: '/own' }];
  const file = writeFiles({
    'api.json': spec(
      { '/a': { servers, get: {} } },
      { webhooks: { born: { post: { requestBody: json({ $ref: 'pet.json' }) } } } },
    ),
    'pet.json': TEXT,
  });
  const { paths, webhooks, components } = await readDocument(file, expect.unreachable);
  expect([paths['/a'].get.servers, webhooks.born.post.requestBody, components.schemas]).toEqual([
    servers,
    json(ref('pet')),
    { pet: TEXT },
  ]);
});
