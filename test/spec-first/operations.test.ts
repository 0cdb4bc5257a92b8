import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { mount, object, ref, replying, spec, writeFiles } from '../support/spec.js';

const TEXT = { type: 'string' };
const inPath = (name, schema) => ({ name, in: 'path', required: true, schema });

describe('a path parameter', () => {
  it('is checked though its schema is readOnly', async () => {
    const paths = { '/{id}': { get: { parameters: [inPath('id', ref('Id'))] } } };
    const components = { schemas: { Id: { type: 'integer', readOnly: true } } };
    const { app } = await mount(spec(paths, { components }), { 'GET /{id}': (req) => req.params });
    await request(app).get('/5').expect(200, { id: 5 });
    await request(app).get('/abc').expect(400);
  });

  it('that the path lacks gets a warning', async () => {
    const { logs } = await mount(
      spec({ '/{id}': { get: { parameters: [inPath('petId', TEXT)] } } }),
    );
    expect(logs.warn).toEqual([expect.stringContaining('the path has no {petId}')]);
  });

  it('that pathOverride renames cannot be enforced', () => {
    const { addRoute } = createKit({}, { enforce: true });
    const route = (path, name) => ({
      method: 'get',
      path,
      oapi: { pathOverride: `/v1/{${name}}`, pathParameters: [inPath(name, TEXT)] },
    });
    addRoute(route('/a/:id', 'id'), () => 1);
    const suffixed = route('/c/:id.json', 'id');
    addRoute({ ...suffixed, oapi: { ...suffixed.oapi, pathOverride: '/v1/:id.json' } }, () => 1);
    expect(() => addRoute(route('/b/:id', 'petId'), () => 1)).toThrow(/ROUTE_PARAM_UNKNOWN/);
  });
});

describe('a body', () => {
  async function post(content, handler) {
    const paths = { '/': { post: { requestBody: { content } } } };
    const { app } = await mount(spec(paths), { 'POST /': handler });
    return () => request(app).post('/');
  }

  it('under */* cannot get round its schema as text', async () => {
    const send = await post({ '*/*': { schema: object({ a: TEXT }, ['a']) } }, (req) => req.body);
    await send().send({ a: 'x' }).expect(200, { a: 'x' });
    await send().type('text').send('abc').expect(415);
  });

  it('holds a file to any of its media types', async () => {
    const anyOf = ['image/png', 'image/gif'].map((contentMediaType) => ({ contentMediaType }));
    const schema = object({ file: { type: 'string', format: 'binary', anyOf } });
    const post = { requestBody: { content: { 'multipart/form-data': { schema } } } };
    const { app } = await mount(spec({ '/': { post } }), {}, { mock: true });
    const send = (name) => request(app).post('/').attach('file', Buffer.from('a'), name);
    await send('a.gif').expect(200);
    await send('a.txt').expect(400, /image\/png or image\/gif/);
  });

  it('may hold a file that is nullable', async () => {
    const f = {
      anyOf: [{ ...TEXT, contentMediaType: 'application/octet-stream' }, { type: 'null' }],
    };
    const content = { 'multipart/form-data': { schema: object({ f }) } };
    const send = await post(content, (req) => ({ size: req.body.f.size }));
    await send().attach('f', Buffer.alloc(3), 'a.bin').expect(200, { size: 3 });
  });
});

describe('a result', () => {
  it('is checked by the schema of the media type that the handler sets', async () => {
    const V2 = 'application/vnd.v2+json';
    const content = {
      'application/json': { schema: object({ v1: TEXT }) },
      [V2]: { schema: object({ v2: TEXT }) },
    };
    const paths = { '/': { get: { responses: { 200: { description: 'OK', content } } } } };
    const { app } = await mount(spec(paths), {
      'GET /': (req, res) => res.type(req.get('accept')).json({ v1: 'a', v2: 'b' }),
    });
    await request(app).get('/').accept(V2).expect(200, { v2: 'b' });
    await request(app).get('/').accept('application/json').expect(200, { v1: 'a' });
  });

  it('that is an unchecked list, where one object is described, is stripped', async () => {
    const paths = { '/': { get: replying(object({ a: TEXT })) } };
    const handlers = { 'GET /': () => [{ a: 'x', secret: 1 }] };
    const { app } = await mount(spec(paths), handlers, { validateResponses: false });
    await request(app)
      .get('/')
      .expect(200, [{ a: 'x' }]);
  });
});

it.each([
  [ref('Tree')],
  [{ type: 'integer', minimum: 1, multipleOf: 5 }],
  [{ type: 'integer', exclusiveMinimum: 5, multipleOf: 5 }],
  [{ type: 'array', items: TEXT, minItems: 2, uniqueItems: true }],
  [{ type: 'array', items: { enum: ['a', 'b'] }, minItems: 2, uniqueItems: true }],
  [{ type: 'object', minProperties: 3, additionalProperties: { type: 'integer' } }],
  [{ ...TEXT, format: 'email', maxLength: 10 }],
])('a mock finds a value that passes the check of %j', async (schema) => {
  const Tree = object({ n: TEXT, c: { type: 'array', items: ref('Tree') } }, ['n', 'c']);
  const description = spec(
    { '/': { get: replying(schema) } },
    { components: { schemas: { Tree } } },
  );
  await request((await mount(description, {}, { mock: true })).app)
    .get('/')
    .expect(200);
});

it.each([
  ['200:\n          $ref: #/components/responses/A', /SPEC_REF_DANGLING.*quote it/s],
  [`200: { $ref: '100%.yaml' }`, /SPEC_REF_DANGLING.*100%\.yaml/s],
  [`200: { $ref: 'a%2Fb.yaml' }`, /SPEC_REF_DANGLING.*cannot be read/s],
  [
    `200: { content: { text/plain: { schema: { patternProperties: { '(?i)a': {} } } } } }`,
    /SPEC_INVALID.*patternProperties/s,
  ],
])('a file with the response %s is refused at startup', async (response, message) => {
  const head = 'openapi: 3.1.0\ninfo: { title: T, version: "1" }\npaths:\n  /:\n    get:\n';
  const file = writeFiles({ 'api.yaml': `${head}      responses:\n        ${response}\n` });
  await expect(mount(file, { 'GET /': () => 1 })).rejects.toThrow(message);
});
