import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { documentOf } from '../support/openapi.js';
import { json, mount, object, placesOf, spec } from '../support/spec.js';

const INTEGER = { type: 'integer' };
const TEXT = { type: 'string' };
const LIST = { type: 'array', items: INTEGER };
const TEXTS = { type: 'array', items: TEXT };
const COLOR = object({ R: INTEGER, G: INTEGER });
const PARTS = { path: 'params', query: 'query', header: 'headers', cookie: 'cookies' };

async function send(place, parameter, text, others = []) {
  const path = place === 'path' ? '/a/{id}' : '/a';
  const parameters = [{ name: 'id', in: place, ...parameter }, ...others];
  const { app } = await mount(spec({ [path]: { get: { operationId: 'echo', parameters } } }), {
    echo: (req) => req.valid(PARTS[place]),
  });
  const url = { path: `/a/${text}`, query: `/a?${text}` }[place] ?? '/a';
  return request(app)
    .get(url)
    .set({ header: { ID: text }, cookie: { cookie: text } }[place] ?? {});
}

describe('parameter styles', () => {
  it.each([
    ['path', 'simple', false, '5', '3,4', 'R,1,G,2'],
    ['path', 'simple', true, '5', '3,4', 'R=1,G=2'],
    ['path', 'label', false, '.5', '.3,4', '.R,1,G,2'],
    ['path', 'label', true, '.5', '.3.4', '.R=1.G=2'],
    ['path', 'matrix', false, ';id=5', ';id=3,4', ';id=R,1,G,2'],
    ['path', 'matrix', true, ';id=5', ';id=3;id=4', ';R=1;G=2'],
    ['query', 'form', false, 'id=5', 'id=3,4', 'id=R,1,G,2'],
    ['query', 'form', false, 'id=5', 'id=3%2C4', 'id=R%2C1%2CG%2C2'],
    ['query', 'form', true, 'id=5', 'id=3&id=4', 'R=1&G=2'],
    ['query', undefined, undefined, 'id=5', 'id[]=3&id[]=4', 'id[R]=1&id[G]=2'],
    ['query', 'spaceDelimited', false, 'id=5', 'id=3%204', 'id=R+1+G+2'],
    ['query', 'pipeDelimited', false, 'id=5', 'id=3|4', 'id=R%7C1%7CG%7C2'],
    ['query', 'pipeDelimited', true, 'id=5', 'id=3&id=4', 'id=R|1|G|2'],
    ['query', 'deepObject', true, 'id=5', 'id[0]=3&id[1]=4', 'id%5BR%5D=1&id[G]=2'],
    ['header', 'simple', false, '5', '3, 4', 'R,1,G,2'],
    ['header', 'simple', true, '5', '3,4', 'R=1,G=2'],
    ['cookie', 'form', false, 'id=5; id=6', 'id=3,4', 'id=R,1,G,2'],
    ['cookie', 'form', true, 'a=b; id=5', 'id=3; id=4', 'R=1; G=2'],
  ])('reads %s %s, explode %s: %s, %s and %s', async (place, style, explode, one, list, color) => {
    const valueOf = async (schema, text) =>
      (await send(place, { style, explode, schema }, text)).body;
    expect(await valueOf(INTEGER, one)).toEqual({ id: 5 });
    expect(await valueOf(LIST, list)).toEqual({ id: [3, 4] });
    expect(await valueOf(COLOR, color)).toEqual({ id: { R: 1, G: 2 } });
  });

  it.each([
    ['query', { explode: false, schema: TEXTS }, 'id=a%2Cb,c', ['a,b', 'c']],
    ['query', { explode: false, schema: LIST }, 'id=', undefined],
    ['query', { schema: TEXTS }, 'id=a,b', ['a,b']],
    ['query', { schema: { ...INTEGER, default: 7 } }, 'other=1', 7],
    ['query', { schema: { ...INTEGER, default: 'seven' } }, '', undefined],
    ['query', { schema: COLOR }, '', undefined],
    ['query', { schema: COLOR, required: true }, '', {}],
    ['query', { schema: TEXT }, 'id=007', '007'],
    ['query', {}, 'id=007', '007'],
    ['query', json(COLOR), 'id={"R":1}', { R: 1 }],
    ['query', json(TEXT), 'id="a"', 'a'],
    ['query', { content: { 'text/plain': { schema: TEXT } } }, 'id="a"', '"a"'],
    ['header', json(LIST), '[1,2]', [1, 2]],
    ['path', { schema: { oneOf: [INTEGER, LIST] } }, '5', 5],
    ['path', { schema: TEXT }, 'a,b%20c', 'a,b c'],
    ['path', { style: 'matrix', schema: TEXT }, ';id', ''],
    ['path', { style: 'matrix', schema: LIST }, ';id', []],
    ['path', { style: 'label', schema: COLOR }, '.R.1.G.2', { R: 1, G: 2 }],
  ])('reads %s %j from %s', async (place, parameter, text, id) => {
    expect((await send(place, parameter, text)).body).toEqual({ id });
  });

  it('gives a free-form object the names that no other parameter takes', async () => {
    const schema = { type: 'object', additionalProperties: INTEGER };
    const { body } = await send('query', { schema }, 'a=1&page=2', [
      { name: 'page', in: 'query', schema: INTEGER },
    ]);
    expect(body).toEqual({ id: { a: 1 }, page: 2 });
  });

  it.each([
    ['path', { style: 'label', schema: INTEGER }, '5', 'id'],
    ['path', { style: 'matrix', schema: LIST }, ';other=3', 'id'],
    ['path', { schema: COLOR }, 'R,1,G', 'id'],
    ['path', { explode: true, schema: COLOR }, 'R=1,G', 'id'],
    ['path', { schema: LIST }, '3,x', 'id.1'],
    ['query', { schema: INTEGER }, 'id=0x10', 'id'],
    ['query', { schema: INTEGER }, 'id=1&id=2', 'id'],
    ['query', { schema: INTEGER, required: true }, 'id=', 'id'],
    ['query', { schema: { ...INTEGER, default: 1 }, required: true }, '', 'id'],
    ['query', { ...json(COLOR), required: true }, 'id={', 'id'],
    ['query', json(COLOR), 'id={"R":"1"}', 'id.R'],
    ['cookie', { schema: INTEGER, required: true }, 'a=b', 'id'],
  ])('refuses %s %j given %s', async (place, parameter, text, path) => {
    const response = await send(place, parameter, text);
    expect(response.body.errorCode).toBe('SCHEMA_VALIDATION_ERROR');
    expect(placesOf(response)).toEqual([`${PARTS[place]}.${path}`]);
  });

  it('takes a path’s parameters, under the operation’s own, and ignores reserved headers', async () => {
    const shared = [
      { name: 'a', in: 'query', schema: INTEGER },
      { name: 'X-B', in: 'header', schema: INTEGER },
    ];
    const own = [
      { name: 'x-b', in: 'header', schema: TEXT },
      { name: 'Authorization', in: 'header', required: true, schema: TEXT },
    ];
    const description = spec({ '/a': { parameters: shared, get: { parameters: own } } });
    const { app } = await mount(description, { 'get /a': (req) => req.valid('all') });
    await request(app)
      .get('/a?a=1')
      .set('X-B', 'text')
      .expect({ query: { a: 1 }, headers: { 'x-b': 'text' } });
  });
});

describe('paths', () => {
  const paths = [
    '/pets/{pet-id}',
    '/pets/{pet-id}:adopt',
    '/pets/mine',
    '/{kind}/all',
    '/files/{name}.{ext}',
    '/v1.0/a(b)*',
    '/café menu',
  ];
  const description = spec(Object.fromEntries(paths.map((path) => [path, { get: {} }])));
  const handlers = Object.fromEntries(
    paths.map((path) => [`GET ${path}`, (req) => [path, req.params]]),
  );

  it.each([
    ['/pets/7', '/pets/{pet-id}', { 'pet-id': '7' }],
    ['/pets/7:adopt', '/pets/{pet-id}:adopt', { 'pet-id': '7' }],
    ['/pets/mine', '/pets/mine', {}],
    ['/pets/all', '/pets/{pet-id}', { 'pet-id': 'all' }],
    ['/toys/all', '/{kind}/all', { kind: 'toys' }],
    ['/files/a.tar.gz', '/files/{name}.{ext}', { name: 'a.tar', ext: 'gz' }],
    ['/v1.0/a(b)*', '/v1.0/a(b)*', {}],
    ['/caf%C3%A9%20menu', '/café menu', {}],
  ])('sends %s to %s', async (url, path, params) => {
    const { app, logs } = await mount(description, handlers);
    await request(app).get(url).expect(200, [path, params]);
    expect(logs.warn).toEqual([]);
  });

  it('shows them in the order of the file', async () => {
    const { app } = await mount(description);
    expect(Object.keys((await documentOf(app)).paths).slice(0, 6)).toEqual(paths.slice(0, 6));
  });

  it('gives HEAD to its own operation, and answers 405 for another method', async () => {
    const { app } = await mount(spec({ '/a': { get: {}, head: {} } }), {
      'HEAD /a': (_req, res) => res.set('X-Own', '1').end(),
    });
    await request(app).head('/a').expect('X-Own', '1');
    await request(app).put('/a').expect(405).expect('Allow', 'GET, HEAD');
  });

  it('leaves out a path that is listed twice, unless it has a handler', async () => {
    const twice = spec({ '/a': { get: {} }, '/a#again': { get: {} } });
    expect((await mount(twice)).logs.warn).toEqual([
      expect.stringContaining('~1a#again/get is left out'),
    ]);
    await expect(mount(twice, { 'GET /a#again': () => 1 })).rejects.toThrow('ROUTE_DUPLICATE');
  });
});
