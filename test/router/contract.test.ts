import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import {
  ApiError,
  ApiResponse,
  ConflictError,
  defineError,
  envelopes,
  getOpenApiDocument,
  paginated,
} from 'expressive-kit';
import { asyncHandler } from 'expressive-kit/plain';
import request from 'supertest';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { createKit, listen } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';
import { responseOf } from '../support/openapi.js';

const Id = z.object({ id: z.int() });
const code = (code) => expect.objectContaining({ code });
const OUT = { status: 409, code: 'OUT_OF_STOCK', message: 'Too few copies' };
const Left = z.object({ left: z.int() });

function described(app, status) {
  const document = getOpenApiDocument(app);
  return responseOf(document, document.paths['/thing'].get, status);
}

describe('defineError', () => {
  const throwing = (error, route = {}) => oneRoute(route, () => Promise.reject(error));

  it.each([
    ['Zod 4', Left],
    ['an async schema', Left.refine(async () => true)],
    ['Zod 3', z3.object({ left: z3.number() })],
    ['Valibot', toStandardJsonSchema(v.object({ left: v.number() }))],
    ['ArkType', type({ left: 'number' })],
  ])('checks, strips and describes its data, with %s', async (_, data) => {
    const OutOfStock = defineError({ ...OUT, data });
    const { call, app } = throwing(new OutOfStock({ left: 2, cost: 9 }), { errors: [OutOfStock] });
    const errors = { left: 2 };
    await call().expect(409, {
      status: 'error',
      message: OUT.message,
      errorCode: OUT.code,
      errors,
    });
    expect(JSON.stringify(described(app, 409))).toContain('"left":{"type"');

    const wrong = throwing(new OutOfStock({ left: 'SECRET' }));
    expect((await wrong.call().expect(500)).text).not.toContain('SECRET');
    expect(wrong.logs.error).toEqual([expect.stringMatching(/OUT_OF_STOCK.*data\.left/)]);
    expect(wrong.alerts).toHaveLength(1);
  });

  it('takes a message, a cause and headers, in any envelope', async () => {
    class Sold extends defineError({ ...OUT, data: Left }) {}
    const error = new Sold(
      { left: 0 },
      { message: 'None', cause: 'why', headers: { 'Retry-After': 5 } },
    );
    expect([ApiError.isApiError(error), error.name, error.cause]).toEqual([true, 'Sold', 'why']);
    const { body } = await throwing(error, { envelope: envelopes.flagged() })
      .call()
      .expect('Retry-After', '5');
    expect(body).toMatchObject({
      message: 'None',
      error: { code: OUT.code, details: { left: 0 } },
    });
  });

  it('shows error middleware that sends it by hand only what is declared', () => {
    const [WithData, Plain] = [defineError({ ...OUT, data: Left }), defineError(OUT)];
    const errors = [
      new WithData({ left: 1, cost: 9 }),
      new WithData({ cost: 9 }),
      new Plain({ cost: 9 }),
    ];
    expect(errors.map((error) => error.toJSON().errors)).toEqual([{ left: 1 }, null, null]);
    expect(errors[2].name).toBe('OutOfStock');
  });

  it('refuses a faulty declaration, and one code with two kinds of data', () => {
    for (const fault of [{ status: 200 }, { code: '' }, { message: undefined }])
      expect(() => defineError({ ...OUT, ...fault })).toThrow(code('OPTION_INVALID'));
    const withData = (data) => defineError({ ...OUT, data });
    const { addRoute } = createKit({}, { errors: [withData(Left)] });
    addRoute({ method: 'get', path: '/same', errors: [withData(Left)] }, () => 1);
    expect(() => addRoute({ method: 'get', path: '/', errors: [withData(Id)] }, () => 1)).toThrow(
      code('ERROR_CODE_CONFLICT'),
    );
  });
});

describe('a status from 300 up in response', () => {
  const response = { 200: Id, 302: z.void(), 409: z.object({ version: z.int() }) };
  const stale = { version: 2, secret: 1 };

  it.each([
    (value) => (_req, res) => res.status(409).json(value),
    (value) => (_req, res) => res.status(409).send(value),
    (value) => (_req, res) => (res.status(409), value),
    (value) => asyncHandler((_req, res) => (res.status(409), value)),
    (value) => () => new ApiResponse(value, { status: 409 }),
  ])('is checked and stripped, and has no envelope (%#)', async (answer) => {
    await oneRoute({ response }, answer(stale)).call().expect(409, { version: 2 });
    await oneRoute({ response }, answer({ id: 1 }))
      .call()
      .expect(500);
  });

  it('is described beside an error of the same status', () => {
    const { app } = oneRoute({ response, errors: [ConflictError] }, () => stale);
    const [own, failure] = described(app, 409).content['application/json'].schema.anyOf;
    expect(own.required).toEqual(['version']);
    expect(JSON.stringify(failure)).toContain('CONFLICT');
    expect(described(app, 302)).toMatchObject({ headers: { Location: {} } });
    expect(described(app, 302).content).toBeUndefined();
  });

  it.each([
    (_req, res) => res.redirect('/there'),
    (_req, res) => void setTimeout(() => res.redirect('/there')),
    (_req, res) => void res.location('/there'),
    () => new ApiResponse(undefined, { headers: { Location: '/there' } }),
  ])('may be all that a route answers (%#)', async (handler) => {
    const route = {
      response: { 302: z.void() },
      responseHeaders: z.object({ Location: z.string() }),
    };
    await oneRoute(route, handler).call().expect(302, '').expect('Location', '/there');
  });

  it('leaves the success open where it is all that is declared', async () => {
    const failures = { 409: response[409] };
    const { call, app } = oneRoute({ response: failures }, () => stale);
    await call().expect(200, { status: 'ok', result: stale });
    expect(described(app, 200).content).toHaveProperty('application/json');
    await oneRoute({ status: 204, response: failures }, () => {})
      .call()
      .expect(204);
  });

  it.each([{ 304: Id }, { 404: paginated(Id) }, { 600: Id }, { 101: z.void() }])(
    'refuses %o',
    (response) => {
      expect(() => oneRoute({ response }, () => 1)).toThrow(code('RESPONSE_INVALID'));
    },
  );
});

describe('responseHeaders', () => {
  const responseHeaders = z.object({
    'X-Count': z.int(),
    'X-Tags': z.array(z.string()).optional(),
  });
  const set = (answer) => (headers) => (_req, res) => answer(res.set(headers));

  describe.each([Id, Id.refine(async () => true)])('%#', (response) => {
    it.each([
      (headers) => () => new ApiResponse({ id: 1 }, { headers }),
      (headers) => () => new Response('a', { headers }),
      (headers) => (_req, res) => res.writeHead(200, headers).end(),
      set(() => ({ id: 1 })),
      set(() => new Blob(['a'])),
      set((res) => res.json({ id: 1 })),
      set((res) => res.sendStatus(200)),
      set((res) => res.end()),
      set((res) => void (res.write('a'), res.end())),
    ])('make a 500 of a header that is missing or wrong (%#)', async (answer) => {
      const send = (headers) => oneRoute({ response, responseHeaders }, answer(headers));
      await send({ 'x-count': 2, 'X-Tags': ['a', 'b'] })
        .call()
        .expect(200)
        .expect('X-Count', '2');
      for (const { call, logs } of [send({}), send({ 'X-Count': 'two' })]) {
        await call().expect(500);
        expect(logs.error).toEqual([expect.stringContaining('headers.X-Count')]);
      }
    });
  });

  it('may be async, are asked of an event stream, and of no failure', async () => {
    const slow = { responseHeaders: responseHeaders.refine(async (sent) => sent['X-Count'] > 1) };
    await oneRoute(slow, set(() => 1)({ 'X-Count': 2 }))
      .call()
      .expect(200);
    await oneRoute(slow, set(() => 1)({ 'X-Count': 1 }))
      .call()
      .expect(500);
    await oneRoute(slow, (_req, res) => res.status(404).json(1))
      .call()
      .expect(404);
    await oneRoute({ responseHeaders, events: Id }, async function* () {})
      .call()
      .expect(500);
  });

  it('are described, and must be an object of header names', () => {
    expect(described(oneRoute({ responseHeaders }, () => 1).app, 200).headers).toMatchObject({
      'X-Count': { required: true, schema: { type: 'integer' } },
      'X-Tags': { required: false },
    });
    const declare = (responseHeaders) => () => oneRoute({ responseHeaders }, () => 1);
    expect(declare(z.string())).toThrow(code('SCHEMA_NOT_OBJECT'));
    expect(declare(z.object({ 'X Count': z.int() }))).toThrow(code('RESPONSE_INVALID'));
  });
});

describe('named events', () => {
  const events = { created: Id, ping: z.void() };
  const yielding = (...all) =>
    oneRoute({ events }, async function* () {
      yield* all;
    });

  it('are checked and stripped, each by its name', async () => {
    const { call } = yielding(
      { event: 'created', data: { id: 1, secret: 1 }, id: 7, retry: 50 },
      { event: 'ping' },
    );
    await call().expect(
      200,
      'event: created\nid: 7\nretry: 50\ndata: {"id":1}\n\nevent: ping\ndata: null\n\n',
    );
  });

  it.each([
    { id: 1 },
    null,
    { event: 'constructor', data: {} },
    { event: 'created', data: {} },
    { event: 'ping', id: '1\nevent: forged' },
    { event: 'ping', id: '1\rdata: forged' },
    { event: 'ping', id: {} },
    { event: 'ping', retry: '1\ndata: forged' },
    { event: 'ping', retry: -1 },
  ])('refuse %j', async (event) => {
    expect((await yielding(event).call().expect(500)).text).not.toContain('forged');
  });

  it('cannot have a name that forges a field', () => {
    expect(() => oneRoute({ events: { 'a\ndata: 1': Id } }, () => {})).toThrow(
      code('RESPONSE_INVALID'),
    );
  });

  it('resume from req.lastEventId', async () => {
    const { app } = oneRoute({ events }, async function* (req) {
      yield { event: 'ping', id: `after ${req.lastEventId}` };
    });
    const url = `${await listen(app)}/thing`;
    const headers = { 'Last-Event-ID': Buffer.from('né').toString('latin1') };
    expect(await (await fetch(url, { headers })).text()).toContain('id: after né\n');
    expect(await (await fetch(url)).text()).toContain('id: after undefined\n');
  });
});

describe('deprecated', () => {
  const deprecated = {
    since: '2030-01-01',
    sunset: new Date('2031-06-30T23:59:59Z'),
    link: '/neu/bücher',
  };

  it('is on every answer, and in the document', async () => {
    const { app } = oneRoute(
      { deprecated, query: Id },
      () => new ApiResponse(1, { headers: { Link: '</2>' } }),
    );
    const sent = { deprecation: '@1893456000', sunset: 'Mon, 30 Jun 2031 23:59:59 GMT' };
    const link = '</neu/b%C3%BCcher>; rel="deprecation"';
    expect((await request(app).get('/thing?id=1')).headers).toMatchObject({
      ...sent,
      link: `${link}, </2>`,
    });
    expect((await request(app).get('/thing').expect(400)).headers).toMatchObject({ ...sent, link });
    expect(getOpenApiDocument(app).paths['/thing'].get).toMatchObject({
      deprecated: true,
      'x-sunset': '2031-06-30T23:59:59.000Z',
      responses: { 200: { headers: { Deprecation: {}, Sunset: {}, Link: {} } } },
    });
  });

  it('reads a time with no zone as UTC', async () => {
    const { call } = oneRoute({ deprecated: { since: '2030-01-01T00:00:01' } }, () => 1);
    await call().expect('Deprecation', '@1893456001');
  });

  it.each([
    true,
    {},
    { since: '01/02/2030' },
    { since: '2030-02-30' },
    { ...deprecated, sunset: '2029-01-01' },
    { ...deprecated, link: '/a>; rel=x' },
  ])('refuses %j', (deprecated) =>
    expect(() => oneRoute({ deprecated }, () => 1)).toThrow(code('OPTION_INVALID')),
  );
});
