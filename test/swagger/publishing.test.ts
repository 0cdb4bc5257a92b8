import {
  ApiError,
  envelopes,
  getOpenApiDocument,
  NotFoundError,
  paginated,
  SWG,
} from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { judgeBy } from '../support/conformance.js';
import { documentedApp, documentWith } from '../support/documented.js';
import { createKit } from '../support/kit.js';
import { expectMistake } from '../support/mistake.js';
import { documentOf, expectValidDocument, follow, responseOf } from '../support/openapi.js';
import { shopApp } from '../support/shop-app.js';

const JSON_TYPE = 'application/json';
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const named = (id, shape = {}) => z.object(shape).meta({ id });
const mediaOf = (document, status, path = '/it'): any =>
  Object.values(responseOf(document, document.paths[path].get, status).content)[0];

describe('failures', () => {
  it('are written once, so that twenty routes make at most 24 kB', async () => {
    const document = await documentOf(shopApp());
    expect(JSON.stringify(document).length).toBeLessThanOrEqual(24_000);
    expect(document.paths['/books/{id}'].get.responses[404]).toEqual({
      $ref: '#/components/responses/404',
    });
  });

  it.each([
    ['standard', envelopes.standard()],
    ['bare', envelopes.bare()],
    ['flagged', envelopes.flagged({ keys: { errorKey: 'a/b' } })],
    [
      "user's own",
      {
        ...envelopes.bare(),
        failure: ({ code, errors }) => ({ why: { code }, errors }),
        failureSchema: () => ({ type: 'object' }),
      },
    ],
  ])('each have their code and details in the %s envelope', async (_name, envelope: any) => {
    const { app } = documentedApp([{ envelope, query: z.object({ n: z.int() }) }]);
    const document = await documentOf(app);
    const { schema, examples } = mediaOf(document, 400);
    const { body } = await request(app).get('/it?n=x');
    const { faultsOf } = judgeBy(document);
    const fitting = (value) => schema.anyOf.map((option) => faultsOf(option, value).length === 0);
    const withNoList = envelope.failure({
      status: 400,
      message: '',
      code: 'SCHEMA_VALIDATION_ERROR',
      errors: 1,
    });
    expect(
      [body, examples.SCHEMA_VALIDATION_ERROR.value, examples.BAD_REQUEST.value, withNoList].map(
        fitting,
      ),
    ).toEqual([
      [true, false, true],
      [true, false, true],
      [false, true, true],
      [false, false, true],
    ]);
  });

  it("get names of their own, beside the user's", async () => {
    const gone = (message) => ({ errors: [new ApiError(message, 410, 'went-away')] });
    const components = { responses: { 410: { description: 'Mine' } } };
    const document = await documentWith([gone('One'), { ...gone('Two'), path: '/b' }], {
      components,
    });
    const messageAt = (path) => mediaOf(document, 410, path).examples['went-away'].value.message;
    expect(['/it', '/b'].map(messageAt)).toEqual(['One', 'Two']);
    expect(document.components.responses).toMatchObject({
      ...components.responses,
      '410-2': {},
      '410-3': {},
    });
  });

  it("are written once with a router's own description too", async () => {
    const router = { oapi: { responses: { 500: { description: 'Our fault' } } } };
    const { paths, components } = await documentWith([{}, { path: '/b' }], {}, { router });
    expect(paths['/b'].get.responses[500]).toEqual(paths['/it'].get.responses[500]);
    expect(follow({ components }, paths['/b'].get.responses[500].$ref).description).toBe(
      'Our fault',
    );
  });
});

describe('oapi.responses', () => {
  it('leaves out a response that is false, for a router too', async () => {
    const router = { oapi: { responses: { 503: false, 500: false } } };
    const oapi = { responses: { 400: false, 404: false, 201: false, 500: {} } };
    const { paths, components } = await documentWith([{ oapi }], {}, { router });
    expect(Object.keys(paths['/it'].get.responses)).toEqual(['200', '500']);
    expect(Object.keys(components.responses)).toEqual(['500']);
  });

  it('adds a media type beside a declared one, and in place of a guess', async () => {
    const csv = { content: { 'text/csv': { schema: z.string() } } };
    const oapi = { responses: { 200: csv, 404: csv } };
    const { paths } = await documentWith([
      { response: z.string(), errors: [NotFoundError], oapi },
      { path: '/b', oapi },
    ]);
    const typesOf = (path) =>
      [200, 404].map((status) => Object.keys(paths[path].get.responses[status].content).join());
    expect(typesOf('/it')).toEqual([`${JSON_TYPE},text/csv`, `${JSON_TYPE},text/csv`]);
    expect(typesOf('/b')).toEqual(['text/csv', 'text/csv']);
  });
});

describe('marks', () => {
  it('lead to the parts of a built-in envelope', async () => {
    const envelope = envelopes.flagged({
      keys: { dataKey: 'a/b' },
      labels: { totalDocs: 'total' },
    });
    const response = paginated(z.string());
    const document = await documentWith([
      { envelope, response },
      { path: '/b', envelope: envelopes.bare(), response },
    ]);
    const { schema } = mediaOf(document, 200);
    expect(schema).toMatchObject({
      'x-envelope': { result: '/a~1b', meta: '/meta' },
      properties: { meta: ref('PageMeta') },
    });
    expect(document.components.schemas).toMatchObject({
      PageMeta: { properties: { total: {} } },
      ErrorResponse: {
        'x-envelope': { code: '/error/code', message: '/message', details: '/error/details' },
      },
      Problem: { 'x-envelope': { code: '/code', message: '/detail', details: '/errors' } },
    });
    expect(mediaOf(document, 200, '/b').schema).not.toHaveProperty('x-envelope');
    expect(document.paths['/b'].get.responses[200]['x-meta-headers'].totalDocs).toBe(
      'X-Total-Count',
    );
  });

  it('tell dates and bigints from other text', async () => {
    const coded = z.codec(z.iso.datetime(), z.date(), {
      decode: (text) => new Date(text),
      encode: (date) => date.toISOString(),
    });
    const body = z.object({ a: z.date(), b: z.bigint(), c: coded, d: z.iso.datetime() });
    const { requestBody, responses } = (
      await documentWith([{ method: 'post', body, response: body }])
    ).paths['/it'].post;
    const sent = responses[200].content[JSON_TYPE].schema.properties.result;
    for (const { properties } of [requestBody.content[JSON_TYPE].schema, sent])
      expect(Object.values(properties).map((field) => field['x-native'])).toEqual([
        'date',
        'bigint',
        'date',
        undefined,
      ]);
  });
});

describe('with nothing written by hand', () => {
  it('an operation has a summary and its security, and its tags are listed', async () => {
    const routes = [
      { path: '/books/:id', oapi: { tags: ['B', 'A'] } },
      { oapi: { operationId: 'listAPIKeys_now' } },
    ];
    const { paths, tags, servers } = await documentWith(routes, { tags: [{ name: 'A' }] });
    expect(paths['/books/{id}'].get).toMatchObject({ summary: 'Get books by id', security: [] });
    expect(paths['/it'].get.summary).toBe('List API keys now');
    expect([tags, servers]).toEqual([[{ name: 'A' }, { name: 'B' }], [{ url: '/' }]]);
  });

  it('a tagged union of named schemas has a discriminator, on each side', async () => {
    const Cat = named('Cat', { kind: z.literal('cat'), lives: z.int().default(9) });
    const Dog = named('Dog', { kind: z.enum(['dog', 'pup']) });
    const Pet = z.discriminatedUnion('kind', [Cat, Dog]).meta({ id: 'Pet' });
    const Loose = z.union([Dog, named('Pup', { kind: z.literal('pup') })]).meta({ id: 'Loose' });
    const { schemas } = (
      await documentWith([{ method: 'post', body: Pet, response: Pet }, { response: Loose }])
    ).components;
    const dogs = { dog: ref('Dog').$ref, pup: ref('Dog').$ref };
    expect([schemas.Pet, schemas.PetInput, schemas.Loose].map((one) => one.discriminator)).toEqual([
      { propertyName: 'kind', mapping: { cat: ref('Cat').$ref, ...dogs } },
      { propertyName: 'kind', mapping: { cat: ref('CatInput').$ref, ...dogs } },
      undefined,
    ]);
  });
});

describe('the options of a document', () => {
  const isPublic = ({ tags }) => !tags.includes('Staff');

  function twoPages(options) {
    const scheme = SWG.securitySchemes.BearerAuth();
    const kit = createKit({ security: { staffToken: { scheme, verify: () => true } } });
    const Shared = named('Shared');
    const Salary = named('StaffSalary');
    const links = { report: { operationId: 'staffReport' } };
    kit.addRoute(
      { method: 'get', path: '/it', response: Shared, oapi: { responses: { 200: { links } } } },
      () => ({}),
    );
    const staff = {
      security: ['staffToken'],
      response: named('StaffReport', { Shared, Salary }),
      errors: [new ApiError('No', 423, 'STAFF_ONLY')],
    };
    kit.addRoute({ method: 'put', path: '/it', ...staff, oapi: { tags: ['Staff'] } }, () => {});
    kit.addRoute(
      {
        method: 'get',
        path: '/staff',
        ...staff,
        oapi: { tags: ['Staff'], operationId: 'staffReport' },
      },
      () => {},
    );
    const config = kit
      .swaggerBuilder()
      .withTags([{ name: 'Staff' }, { name: 'Later' }])
      .withSchemas({ Unused: z.string(), StaffSalary: Salary })
      .withWebhooks({ staffPaid: { body: Salary, oapi: { tags: ['Staff'] } } })
      .build();
    return kit
      .expressiveServer()
      .withRoutes(kit.router)
      .withSwagger({ config, ...options })
      .withSwagger({ config, path: '/all' })
      .build();
  }

  it.each(['3.0', '3.1', '3.2'])(
    'give a public page that tells nothing of the rest, in %s',
    async (openapi) => {
      const app = twoPages({ include: isPublic, openapi });
      const { body, text } = await request(app).get('/api-docs/openapi.json');
      await expectValidDocument(body, openapi);
      expect(text).not.toMatch(/staff/i);
      expect(Object.keys(body.components.schemas)).toEqual(['ErrorResponse', 'Shared', 'Unused']);
      expect([Object.keys(body.paths['/it']), body.tags]).toEqual([['get'], [{ name: 'Later' }]]);
      expect(getOpenApiDocument(app)).toEqual(body);
      expect((await request(app).get('/all/openapi.json')).text).toContain('StaffReport');
      await request(app).get('/staff').expect(401);
    },
  );

  it('tell include of each operation', () => {
    const seen = [];
    const whole = getOpenApiDocument(twoPages({ include: isPublic }), {
      include: (facts) => seen.push(facts) > 0,
    });
    expect(seen).toContainEqual({ method: 'get', path: '/it', tags: [], operationId: 'getIt' });
    expect(seen).toContainEqual({
      method: 'post',
      path: 'staffPaid',
      tags: ['Staff'],
      operationId: 'staffPaid',
    });
    expect(whole).toEqual(getOpenApiDocument(twoPages({})));
  });

  it.each([
    [(document) => ({ ...document, 'x-saw': document.openapi })],
    [(document) => void (document['x-saw'] = document.openapi)],
  ])('give transform the last word', async (transform) => {
    const { text } = await request(twoPages({ openapi: '3.0', transform }))
      .get('/api-docs/openapi.yaml')
      .buffer();
    expect(text).toContain('x-saw: 3.0.3');
  });

  it.each([
    [{ openapi: 3.1 }, 'openapi'],
    [{ include: ['Staff'] }, 'include'],
    [{ include: async () => false }, 'not async'],
    [{ transform: async (document) => document }, 'not async'],
    [{ ui: { provider: 'redoc' } }, 'ui.provider'],
  ])('are checked: %o', (options, message) => {
    expectMistake(() => twoPages(options), 'OPTION_INVALID', 'withSwagger()', message);
  });
});

describe('a webhook', () => {
  it('is a POST of what the API sends, with none of its security', async () => {
    const body = named('Paid', { copies: z.int().default(1) });
    const oapi = {
      headerParameters: [SWG.headerParam('X-Signature', z.string())],
      requestBody: { description: 'The order' },
    };
    const { webhooks, components } = await documentWith([{ method: 'post', body }], (builder) =>
      builder
        .withWebhooks({ orderPaid: { body, oapi } })
        .withWebhooks({ ping: { body: { type: 'object' } } }),
    );
    expect(Object.keys(webhooks)).toEqual(['orderPaid', 'ping']);
    expect(webhooks.orderPaid.post).toMatchObject({
      summary: 'Order paid',
      security: [],
      parameters: [{ name: 'X-Signature', in: 'header' }],
      requestBody: {
        description: 'The order',
        required: true,
        content: { [JSON_TYPE]: { schema: ref('Paid') } },
      },
      responses: { 200: {} },
    });
    expect(components.schemas.Paid.required).toEqual(['copies']);
  });

  it.each([
    [{}, 'OPTION_INVALID'],
    [{ schema: z.string() }, 'KEY_UNKNOWN'],
    [{ body: z.string().transform(Number) }, 'RESPONSE_TRANSFORM'],
  ])('is checked (%#)', (paid, code) => {
    expectMistake(
      () => createKit().swaggerBuilder().withWebhooks({ paid }),
      code,
      'withWebhooks({ paid })',
      'body',
    );
  });
});
