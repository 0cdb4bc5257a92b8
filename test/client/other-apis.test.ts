import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { clientSource, linkClient, loadClient } from '../support/generated-client.js';
import { listen } from '../support/kit.js';
import { json, mount, object, ref, replying, spec } from '../support/spec.js';
import { AWKWARD, TRAP } from './awkward-api.js';

const text = { type: 'string' };
const list = { type: 'array', items: text };
const colour = object({ R: { type: 'integer' }, G: { type: 'integer' } });

/** Calls a file's only operation against a `fetch` that keeps the request. */
async function exchange(operation, input, { reply = new Response(), path = '/', rest = {} } = {}) {
  const description = spec({ [path]: { post: { operationId: 'it', ...operation } } }, rest);
  let request;
  const fetch = async (url, init) => ((request = new Request(url, init)), reply);
  const api = linkClient(await clientSource(description))({ baseUrl: 'http://api.test', fetch });
  return { ...(await api.it(input)), request, target: request.url.slice('http://api.test'.length) };
}

describe("a client of another's file", () => {
  it.each([
    ['path', 'simple', false, '/a%2F,b', '/R,1,G,2'],
    ['path', 'simple', true, '/a%2F,b', '/R=1,G=2'],
    ['path', 'label', false, '/.a%2F,b', '/.R,1,G,2'],
    ['path', 'label', true, '/.a%2F.b', '/.R=1.G=2'],
    ['path', 'matrix', false, '/;v=a%2F,b', '/;v=R,1,G,2'],
    ['path', 'matrix', true, '/;v=a%2F;v=b', '/;R=1;G=2'],
    ['query', 'form', false, '/?v=a%2F,b', '/?v=R,1,G,2'],
    ['query', 'form', true, '/?v=a%2F&v=b', '/?R=1&G=2'],
    ['query', 'spaceDelimited', false, '/?v=a%2F%20b', '/?v=R%201%20G%202'],
    ['query', 'pipeDelimited', false, '/?v=a%2F%7Cb', '/?v=R%7C1%7CG%7C2'],
    ['query', 'deepObject', true, '/?v=a%2F&v=b', '/?v%5BR%5D=1&v%5BG%5D=2'],
  ])('writes a %s parameter as %s, explode %s', async (place, style, explode, ...expected) => {
    const [part, path] = place === 'path' ? ['params', '/{v}'] : ['query', '/'];
    const write = async (schema, v) => {
      const parameters = [{ name: 'v', in: place, required: true, style, explode, schema }];
      return (await exchange({ parameters }, { [part]: { v } }, { path })).target;
    };
    const value = { R: 1, G: 2, B: undefined };
    expect([await write(list, ['a/', 'b']), await write(colour, value)]).toEqual(expected);
  });

  it('leaves out nulls and empty lists, and writes JSON only where the file says so', async () => {
    const parameters = [
      { name: 'a', in: 'query', explode: false, schema: list },
      { name: 'b', in: 'query', style: 'deepObject', schema: { type: 'object' } },
      { name: 'c', in: 'query', ...json({}) },
      { name: 'd', in: 'query', schema: { type: ['string', 'null'] } },
      { name: 'e', in: 'query', explode: false, 'x-delimiter': '\t', schema: list },
    ];
    const query = { a: [], b: { x: [], y: null, z: [1] }, c: 'c', d: null, e: ['1', '2'] };
    const { target } = await exchange({ parameters }, { query }, { path: '/#action' });
    expect(decodeURIComponent(target)).toBe('/?b[z][0]=1&c="c"&e=1\t2');
  });

  const form = { schema: object({ a: list, b: colour, c: colour, d: list }) };
  const encoding = { c: { contentType: 'application/json' }, d: { explode: false } };
  const fields = { a: ['1', '2'], b: { R: 1 }, c: { R: 1 }, d: ['1', '2'] };
  it.each<[object, unknown, string, string]>([
    [{ 'application/xml': form, 'application/json': form }, {}, 'application/json', '{}'],
    [{ 'application/merge-patch+json': {} }, null, 'application/merge-patch+json', 'null'],
    [{ '*/*': form }, {}, 'application/json', '{}'],
    [{ 'application/xml': form }, '<a/>', 'application/xml', '<a/>'],
    [{ 'text/*': {} }, 'a', 'text/plain', 'a'],
    [{ 'image/*': {} }, new Blob(['a']), 'application/octet-stream', 'a'],
    [
      { 'application/octet-stream': {} },
      new Blob(['a'], { type: 'image/png' }),
      'application/octet-stream',
      'a',
    ],
    [
      { 'application/x-www-form-urlencoded': { ...form, encoding } },
      fields,
      'application/x-www-form-urlencoded',
      'a=1&a=2&b[R]=1&c={"R":1}&d=1,2',
    ],
  ])('sends a body for %j', async (content, body, ...expected) => {
    const { request } = await exchange({ requestBody: { content } }, { body });
    const sent = decodeURIComponent(await request.text());
    expect([request.headers.get('content-type'), sent]).toEqual(expected);
  });

  it('prefers a form that has files, and writes one that others can read', async () => {
    const schema = object({ file: { contentMediaType: 'image/png' }, tags: list, meta: colour });
    const content = { 'application/json': form, 'multipart/form-data': { schema } };
    const body = { file: new File(['x'], 'a"\r\n.png'), tags: ['a', 'b'], meta: { R: 1 } };
    const sent = await (await exchange({ requestBody: { content } }, { body })).request.formData();
    expect([sent.get('file').name, sent.getAll('tags'), sent.get('meta')]).toEqual([
      body.file.name,
      body.tags,
      '{"R":1}',
    ]);
  });

  const typed = (type, body, status = 200) =>
    new Response(body, { status, headers: { 'content-type': type } });
  const dated = object({ status: text, result: { type: 'string', format: 'date-time' } });
  const whole = { status: 'ok', result: '2030-01-02T03:04:05.678Z' };
  it.each<[object | undefined, Response, unknown]>([
    [{ 'application/json': { schema: dated } }, Response.json(whole), whole],
    [{ '*/*': { schema: dated } }, typed('text/plain', '{}'), {}],
    [{ '*/*': { schema: text } }, typed('text/plain', '{}'), '{}'],
    [{ 'text/csv': {} }, typed('text/csv', ''), ''],
    [{ 'application/pdf': {} }, typed('application/pdf', 'x'), expect.any(Blob)],
    [{ 'application/json': form, 'image/png': {} }, typed('image/png', 'x'), expect.any(Blob)],
    [undefined, Response.json([1]), [1]],
  ])('gives the whole body of %j', async (content, reply, data) => {
    const responses = { 200: { description: 'OK', content } };
    const result = await exchange({ responses }, {}, { reply });
    expect([result.data, result.meta, result.error]).toEqual([data, undefined, undefined]);
  });

  it('asks for JSON, and gives the whole body of a failure', async () => {
    const content = { 'application/xml': form, 'application/json': form };
    const responses = { default: { description: 'Any', content } };
    const reply = Response.json({ code: 'X', message: 'No' }, { status: 418 });
    const { request, error } = await exchange({ responses }, {}, { reply });
    expect(request.headers.get('accept')).toBe('application/json');
    expect(error).toEqual({
      status: 418,
      code: undefined,
      message: '418',
      details: { code: 'X', message: 'No' },
    });
  });

  it('follows a redirect unless it is declared', async () => {
    const responses = { 302: { description: 'Found' } };
    expect((await exchange({ responses }, {})).request.redirect).toBe('manual');
    expect((await exchange({}, {})).request.redirect).toBe('follow');
  });

  it('names every operation, and starts from the first server', async () => {
    const named = (operationId) => ({ operationId });
    const paths = {
      '/pets/{id}': { get: {}, put: named('find pet'), post: named('getPetsById') },
      '/b': { get: named('__proto__'), put: named('new') },
    };
    const servers = [{ url: 'http://{host}/v1/', variables: { host: { default: 'api.test' } } }];
    const fetch = async (url) => Response.json(url);
    const api = loadClient(await clientSource(spec(paths, { servers })))({ fetch });
    expect(Object.keys(api)).toEqual([
      'getPetsById2',
      'find pet',
      'getPetsById',
      '__proto__',
      'new',
    ]);
    expect((await api['find pet']({ params: { id: 1 } })).data).toBe('http://api.test/v1/pets/1');
  });

  it('keeps names and texts as text, whatever they hold', async () => {
    const source = await clientSource(AWKWARD);
    const fetch = async (url) => Response.json([...new URL(url).searchParams]);
    const api = loadClient(source)({ baseUrl: 'http://api.test', auth: { [TRAP]: 'k' }, fetch });
    expect((await api[TRAP]({ query: { [TRAP]: TRAP } })).data).toEqual([
      [`${TRAP}key`, 'k'],
      [TRAP, TRAP],
    ]);
    expect(globalThis).not.toHaveProperty('escaped');
    expect(source).not.toMatch(/^import |[\u2028\u202e]|\s@ts-/m);
    expect(source).toContain('export type { ErrorSchema as Error };');
    expect(source).toMatch(/export type OwnerInput = {\s+pet: PetInput;/);
  });

  it('writes descriptions as TSDoc', async () => {
    const name = { ...text, description: 'As on the collar.', deprecated: true };
    const get = {
      summary: 'Read a pet',
      description: 'One\nor none.',
      ...replying(object({ name })),
    };
    const source = (await clientSource(spec({ '/pet': { get } }))).replace(/\s+/g, ' ');
    expect(source).toContain('/** * Read a pet * * One * or none. * * `GET /pet` */ getPet(');
    expect(source).toContain('/** * As on the collar. * * @deprecated */ name?: string;');
  });

  it('calls the routes that routerFromSpec makes of it', async () => {
    const parameters = [{ name: 'ids', in: 'query', explode: false, schema: list }];
    const post = { operationId: 'add', parameters, requestBody: json(ref('Colour')) };
    const description = spec(
      { '/colours': { post: { ...post, ...replying({}) } } },
      { components: { schemas: { Colour: colour } } },
    );
    const { app } = await mount(description, { add: ({ query, body }) => ({ query, body }) });
    const api = loadClient(await clientSource(description))({ baseUrl: await listen(app) });
    const input = { query: { ids: ['a,b', 'c'] }, body: { R: 1 } };
    expect((await api.add(input)).data).toEqual(input);
  });
});

it('has a run-time part of at most 3 KB, minified and gzipped', () => {
  const contents = `
    export { connect } from './call.js';
    export { followEvents } from './follow-events.js';
    export { writeMultipart } from './write-multipart.js';`;
  const [{ contents: code }] = buildSync({
    stdin: { contents, resolveDir: 'src/client/runtime' },
    ...{ bundle: true, minify: true, format: 'esm', write: false },
  }).outputFiles;
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(3072);
});
