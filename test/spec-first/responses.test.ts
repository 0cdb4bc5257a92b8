import { ApiResponse, envelopes, NotFoundError } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { json, mount, object, ref, spec } from '../support/spec.js';

const ID = object({ id: { type: 'integer' } }, ['id']);
const JOB = object({ job: { type: 'string' } }, ['job']);

async function answer(responses, handler, options = {}, settings = {}) {
  const kit = await mount(
    spec({ '/a': { get: { responses } } }),
    handler ? { 'GET /a': handler } : {},
    options,
    settings,
  );
  return { ...kit, response: await request(kit.app).get('/a') };
}

const outcome = ({ response }) => [response.status, response.body];

describe('a handler’s success', () => {
  it('goes out with no envelope, under the lowest status', async () => {
    expect(
      outcome(await answer({ 201: json(ID), 202: json(JOB) }, () => ({ id: 1, x: 2 }))),
    ).toEqual([201, { id: 1 }]);
  });

  it.each([
    ['res.json', (_req, res) => res.status(202).json({ job: 'a', x: 1 })],
    ['an ApiResponse', () => ApiResponse.accepted({ job: 'a', x: 1 })],
  ])('is checked by its own status when sent as %s', async (_name, handler) => {
    for (const key of [202, '2XX', 'default']) {
      expect(outcome(await answer({ 200: json(ID), [key]: json(JOB) }, handler))).toEqual([
        202,
        { job: 'a' },
      ]);
    }
    expect((await answer({ 200: json(ID) }, handler)).response.status).toBe(500);
  });

  it('is a 500 that names the field only in the log', async () => {
    const { response, logs } = await answer({ 200: json(ID) }, () => ({ id: 'secret' }));
    expect([response.status, response.body.message]).toEqual([500, 'Internal server error']);
    expect(logs.error[0]).toMatch(/GET \/a.*result\.id: must be integer/);
  });

  it('is only stripped with validateResponses off', async () => {
    const handler = () => ApiResponse.created({ id: 'text', x: 1 });
    expect(
      outcome(
        await answer({ 200: json(ID), default: json(JOB) }, handler, { validateResponses: false }),
      ),
    ).toEqual([201, { id: 'text' }]);
  });

  it('is checked as JSON would write it', async () => {
    const schema = object({
      at: { type: 'string', format: 'date-time' },
      big: { type: 'string' },
      row: { nullable: true, allOf: [ID] },
      list: {},
    });
    const result = {
      at: new Date(0),
      big: 5n,
      row: { toJSON: () => ({ id: 1, x: 2 }) },
      list: [undefined],
      method() {},
    };
    const { response } = await answer({ 200: json(schema) }, () => result);
    expect(response.body).toEqual({
      at: '1970-01-01T00:00:00.000Z',
      big: '5',
      row: { id: 1 },
      list: [null],
    });
  });

  it.each([
    [
      { 'application/vnd.pets+json': { schema: ID } },
      { id: 1 },
      'application/vnd.pets+json',
      '{"id":1}',
    ],
    [{ 'application/xml': {}, '*/*': {} }, { id: 1 }, 'application/json', '{"id":1}'],
    [{ 'text/csv': { schema: { type: 'string' } } }, 'a,b', 'text/csv', 'a,b'],
  ])('has the media type of %j', async (content, result, type, text) => {
    const { response } = await answer({ 200: { content } }, () => result);
    expect([response.type, response.text]).toEqual([type, text]);
  });

  it.each([201, 204])('has no body where a %i describes none', async (status) => {
    for (const handler of [() => {}, () => ({ secret: 1 })]) {
      const { response } = await answer({ [status]: {} }, handler);
      expect([response.status, response.text]).toEqual([status, '']);
    }
  });
});

describe('failures', () => {
  it('keep the bootstrap’s envelope', async () => {
    const thrower = () => Promise.reject(new NotFoundError());
    const { response } = await answer(
      { 200: json(ID) },
      thrower,
      {},
      { envelope: envelopes.bare() },
    );
    expect([response.type, response.body.code]).toEqual(['application/problem+json', 'NOT_FOUND']);
  });

  it('include a 501 for an operation with no handler', async () => {
    const { response } = await answer({ 200: json(ID) }, undefined);
    expect([response.status, response.body.errorCode]).toEqual([501, 'NOT_IMPLEMENTED']);
  });
});

describe('a mock', () => {
  const mocked = (responses) => answer(responses, undefined, { mock: true });
  const ok = (media, type = 'application/json') => ({ 200: { content: { [type]: media } } });

  it.each([
    ['its example', { schema: ID, example: { id: 7 } }, { id: 7 }],
    [
      'the first example that fits',
      {
        schema: ID,
        examples: { a: { value: { id: 'x' } }, b: {}, c: { value: '{' }, d: { value: '{"id":8}' } },
      },
      { id: 8 },
    ],
    [
      'its schema’s examples',
      { schema: object({ id: { example: 9 }, key: { type: 'string', writeOnly: true } }) },
      { id: 9 },
    ],
    [
      'its schema, where the examples are wrong',
      { schema: object({ id: { type: ['null', 'integer'], minimum: 3, example: 1 } }, ['id']) },
      { id: 3 },
    ],
    [
      'the required fields of one option',
      {
        schema: {
          ...object({ a: { const: 1 }, b: { const: 2 } }),
          oneOf: [{ required: ['a'] }, { required: ['b'] }],
        },
      },
      { a: 1 },
    ],
  ])('answers from %s', async (_name, media, body) => {
    expect(outcome(await mocked(ok(media)))).toEqual([200, body]);
  });

  it('meets patterns and formats, the same way each time', async () => {
    const schema = object(
      {
        code: { type: 'string', pattern: '^(AB|CD)-\\d+$', minLength: 6 },
        wait: { type: 'string', format: 'duration' },
      },
      ['code', 'wait'],
    );
    const { response } = await mocked(ok({ schema }));
    expect(response.body).toEqual({ code: expect.stringMatching(/^(AB|CD)-\d{3,}$/), wait: 'P1D' });
    expect((await mocked(ok({ schema }))).response.body).toEqual(response.body);
  });

  it('sets a discriminator’s tag', async () => {
    const schema = {
      oneOf: [ref('Cat')],
      discriminator: { propertyName: 'kind', mapping: { cat: 'Cat' } },
    };
    const description = spec(
      { '/a': { get: { responses: ok({ schema }) } } },
      { components: { schemas: { Cat: object({ kind: { type: 'string' } }) } } },
    );
    await request((await mount(description, {}, { mock: true })).app)
      .get('/a')
      .expect({ kind: 'cat' });
  });

  it('says so where no value fits', async () => {
    const { response } = await mocked(
      ok({ schema: { type: 'string', pattern: '^a$', minLength: 2 } }),
    );
    expect([response.status, response.body.message]).toEqual([
      501,
      expect.stringContaining('Give it an example'),
    ]);
  });

  it.each([
    [{ 404: {}, 202: {} }, 202],
    [{ '2XX': {} }, 200],
    [{ 404: {}, default: {} }, 200],
    [{ 404: {} }, 404],
    [{}, 200],
  ])('answers %j with %i', async (responses, status) => {
    expect((await mocked(responses)).response.status).toBe(status);
  });

  it('sends the described headers, and the type that is asked for', async () => {
    const headers = {
      'X-Left': { schema: { type: 'integer', minimum: 5 } },
      'X-Bad': { example: 'a\nb' },
      'Content-Length': { example: '1' },
    };
    const content = {
      'text/csv': { example: 'a,b' },
      'application/xml': { schema: { ...ID, xml: { name: 'pet' } } },
      'text/event-stream': { schema: ID },
      'application/json': { schema: ID },
    };
    const { app, response } = await mocked({ 200: { headers, content } });
    expect([response.body, response.headers['x-left'], response.headers['x-bad']]).toEqual([
      { id: 0 },
      '5',
      undefined,
    ]);
    await request(app).get('/a').accept('text/csv').expect('a,b');
    await request(app)
      .get('/a')
      .accept('application/xml')
      .buffer()
      .expect(/<pet>\s*<id>0<\/id>/);
    await request(app).get('/a').accept('text/event-stream').expect('data: {"id":0}\n\n');
  });
});
