import Ajv from 'ajv/dist/2020.js';
import express from 'express';
import { ApiErrorResponse, ApiResponse, ConflictError, envelopes } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { answerOf, answerTo } from '../support/failing-app.js';
import { createKit } from '../support/kit.js';
import { documentOf, responseOf } from '../support/openapi.js';

const PAGE = {
  page: 2,
  limit: 1,
  totalDocs: 2,
  totalPages: 2,
  hasNextPage: false,
  hasPrevPage: true,
  nextPage: null,
  prevPage: 1,
};
const page = () => ApiResponse.paginated(['b'], { page: 2, limit: 1, totalDocs: 2 }, 'Found');
const conflict = new ConflictError('Taken').setData({ field: 'name' });

const closed = (properties) => ({ type: 'object', properties, additionalProperties: false });
const own = {
  success: ({ result, status }) => ({ payload: result, status }),
  failure: ({ code, message }) => ({ fault: `${code}: ${message}` }),
  successSchema: (result) => closed({ payload: result, status: { type: 'integer' } }),
  failureSchema: () => closed({ fault: { type: 'string' } }),
};
const renamed = envelopes.flagged({
  keys: { successKey: 'ok', dataKey: 'd', metaKey: 'm', messageKey: 'text', errorKey: 'e' },
  labels: { totalDocs: 'total' },
});
const { totalDocs: total, ...unlabelled } = PAGE;

describe.each([
  [
    'standard',
    envelopes.standard(),
    { status: 'ok', result: 7 },
    { status: 'ok', result: ['b'], message: 'Found', meta: PAGE },
    { status: 'error', message: 'Taken', errorCode: 'CONFLICT', errors: { field: 'name' } },
  ],
  [
    'bare',
    envelopes.bare(),
    7,
    ['b'],
    {
      type: 'about:blank',
      title: 'Conflict',
      status: 409,
      detail: 'Taken',
      code: 'CONFLICT',
      errors: { field: 'name' },
    },
  ],
  [
    'flagged',
    envelopes.flagged(),
    { success: true, data: 7 },
    { success: true, data: ['b'], meta: PAGE, message: 'Found' },
    { success: false, message: 'Taken', error: { code: 'CONFLICT', details: { field: 'name' } } },
  ],
  [
    'flagged and renamed',
    renamed,
    { ok: true, d: 7 },
    { ok: true, d: ['b'], m: { ...unlabelled, total }, text: 'Found' },
    { ok: false, text: 'Taken', e: { code: 'CONFLICT', details: { field: 'name' } } },
  ],
  [
    "a user's own",
    own,
    { payload: 7, status: 200 },
    { payload: ['b'], status: 200 },
    { fault: 'CONFLICT: Taken' },
  ],
])('the envelope: %s', (_, envelope, value, paged, failure) => {
  it.each(['bootstrap', 'router', 'route'])(
    'shapes answers and document, set on the %s',
    async (level) => {
      const at = (name) => (name === level ? { envelope } : {});
      const { addRoute, build } = createKit(at('bootstrap'), at('router'));
      const route = { method: 'get', errors: [ConflictError], ...at('route') };
      addRoute({ ...route, path: '/value' }, () => 7);
      addRoute({ ...route, path: '/page' }, page);
      addRoute({ ...route, path: '/failure' }, () => Promise.reject(conflict));
      const app = build();
      const document = await documentOf(app);
      const { paths, components } = document;
      const ajv = new Ajv({ strict: false });
      for (const [path, body] of Object.entries({
        '/value': value,
        '/page': paged,
        '/failure': failure,
      })) {
        const res = await request(app).get(path);
        expect(res.body).toEqual(body);
        const { schema } = responseOf(document, paths[path].get, res.status).content[res.type];
        expect(ajv.validate({ ...schema, components }, res.body), ajv.errorsText()).toBe(true);
        if (path === '/failure') expect(ajv.validate({ ...schema, components }, value)).toBe(false);
      }
    },
  );
});

describe('envelopes.bare()', () => {
  const options = { envelope: envelopes.bare() };

  it('sends page meta in headers, but for what is null', async () => {
    const { headers } = (await answerOf(page, options)).res;
    expect(headers).toMatchObject({
      'x-page': '2',
      'x-limit': '1',
      'x-total-count': '2',
      'x-total-pages': '2',
      'x-prev-page': '1',
    });
    expect(headers['x-next-page']).toBeUndefined();
  });

  it('sends text as JSON, and a 404 as a problem', async () => {
    expect((await answerOf(() => 'text', options)).res.text).toBe('"text"');
    const res = await request(createKit(options).build()).get('/nope').expect(404);
    expect([res.type, res.body.detail]).toEqual([
      'application/problem+json',
      'GET /nope not found',
    ]);
  });

  it('has a title for a status that is not registered', async () => {
    const { res } = await answerTo(Object.assign(new ConflictError(), { status: 499 }), options);
    expect(res.body).toMatchObject({ status: 499, title: 'Error' });
  });
});

describe("a route's own envelope", () => {
  it('also shapes a refusal on the way to it, and no other answer', async () => {
    const { addRoute, router, expressiveServer } = createKit();
    addRoute({ method: 'get', path: '/terms/:term', envelope: own }, () => 1);
    const app = expressiveServer().withRoutes(router).build();
    expect((await request(app).get('/terms/50%').expect(400)).body.fault).toMatch(/^BAD_REQUEST/);
    expect((await request(app).get('/nope')).body.errorCode).toBe('NOT_FOUND');
  });
});

describe('an envelope that throws', () => {
  it('still gives a JSON 500', async () => {
    const envelope = { ...own, success: () => JSON.parse('{'), failure: () => JSON.parse('{') };
    const { res, logs } = await answerOf(() => 1, { envelope });
    expect([res.status, res.body.errorCode]).toEqual([500, 'INTERNAL_ERROR']);
    expect(logs.error).toHaveLength(2);
  });
});

describe('ApiResponse', () => {
  describe.each([
    ['returned', (make) => () => make()],
    ['passed to res.json', (make) => (_req, res) => res.json(make())],
    ['passed to res.send', (make) => (_req, res) => res.send(make())],
  ])('%s', (_, handlerOf) => {
    it.each([
      ['the constructor', () => new ApiResponse(1), 200, { result: 1 }],
      ['ok', () => ApiResponse.ok(null, 'Hi'), 200, { result: null, message: 'Hi' }],
      ['created', () => ApiResponse.created(0), 201, { result: 0 }],
      ['accepted', () => ApiResponse.accepted(undefined), 202, { result: null }],
    ])('from %s has its status and shape', async (_, make, status, body) => {
      const { res } = await answerOf(handlerOf(make));
      expect([res.status, res.body]).toEqual([status, { status: 'ok', ...body }]);
    });

    it('from noContent has no body', async () => {
      const { res } = await answerOf(handlerOf(ApiResponse.noContent));
      expect([res.status, res.text, res.headers['content-type']]).toEqual([204, '', undefined]);
    });

    it('adds up what is chained', async () => {
      const make = () =>
        new ApiResponse(1, { meta: { a: 1 }, headers: { Location: '/1' }, status: 202 })
          .withResult(2n)
          .withStatus(201)
          .withMessage('Made')
          .withMeta({ b: 2 })
          .withHeaders({ 'Set-Cookie': ['a=1', 'b=2'] });
      const { res } = await answerOf(handlerOf(make));
      expect([res.status, res.body]).toEqual([
        201,
        { status: 'ok', result: '2', message: 'Made', meta: { a: 1, b: 2 } },
      ]);
      expect(res.headers).toMatchObject({ location: '/1', 'set-cookie': ['a=1', 'b=2'] });
    });
  });

  it('gives the standard envelope on a plain Express app', async () => {
    const app = express()
      .get('/page', (_req, res) => res.json(page()))
      .get('/empty', (_req, res) => res.json(ApiResponse.ok(undefined)))
      .get('/no', (_req, res) => res.status(400).json(new ApiErrorResponse('No', 'NO')));
    await request(app)
      .get('/page')
      .expect({ status: 'ok', result: ['b'], message: 'Found', meta: PAGE });
    await request(app).get('/empty').expect({ status: 'ok', result: null });
    await request(app)
      .get('/no')
      .expect({ status: 'error', message: 'No', errorCode: 'NO', errors: null });
  });

  it.each([
    [
      { page: 1, limit: 10, totalDocs: 0 },
      { totalPages: 0, hasNextPage: false, prevPage: null },
    ],
    [
      { page: 1, limit: 10, totalDocs: 11, nextPage: undefined },
      { totalPages: 2, nextPage: 2 },
    ],
    [{ page: 1, limit: 0, totalDocs: 5 }, { totalPages: 0 }],
    [
      { page: 1, limit: 9, totalDocs: 5, totalPages: 3, cursor: 'c' },
      { hasNextPage: true, cursor: 'c' },
    ],
  ])('completes the page meta %j', (figures, meta) => {
    expect(ApiResponse.paginated([], figures).meta).toMatchObject(meta);
  });
});
