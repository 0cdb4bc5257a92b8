import express from 'express';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { mount, object, placesOf, ref, spec } from '../support/spec.js';

const COUNT = object({ count: { type: 'integer' } }, ['count']);
const BINARY = { type: 'string', format: 'binary' };
const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';

const shown = (body) =>
  JSON.parse(
    JSON.stringify({ body }, (_key, value) =>
      value instanceof File ? `${value.name}:${value.size}` : value,
    ),
  );

async function serve(
  content,
  { required = true, components = {}, settings = {}, before = [] } = {},
) {
  const description = spec(
    { '/a': { post: { requestBody: { required, content } } } },
    { components },
  );
  const kit = await mount(description, { 'POST /a': (req) => shown(req.body) }, {}, settings);
  const app = kit
    .expressiveServer()
    .with((own) => before.forEach((each) => own.use(each)))
    .withRoutes(kit.specRouter)
    .build();
  return () => request(app).post('/a');
}

describe('the body of an operation', () => {
  it('has a schema for each media type, and only JSON keeps its own types', async () => {
    const post = await serve({
      'application/json; charset=utf-8': { schema: COUNT },
      [FORM]: { schema: COUNT },
      'text/*': { schema: { type: 'string', maxLength: 2 } },
    });
    await post()
      .send({ count: 3 })
      .expect({ body: { count: 3 } });
    await post().type('application/merge-patch+json').send('{"count":3}').expect(200);
    await post()
      .type('form')
      .send('count=3')
      .expect({ body: { count: 3 } });
    await post().type('text/csv').send('ab').expect({ body: 'ab' });
    await post().type('text/csv').send('abc').expect(400);
    await post().send({ count: '3' }).expect(400);
    await post().type('image/png').send('x').expect(415);
    expect(placesOf(await post())).toEqual(['body.']);
  });

  it('may be left out unless it is required', async () => {
    await (await serve({ [FORM]: { schema: COUNT } }, { required: false }))().expect(200, {});
    await (await serve({}))().send({ a: 1 }).expect(200, {});
  });

  it('is held to the bootstrap’s limits', async () => {
    const post = await serve(
      { 'application/json': {} },
      { settings: { limits: { bodyBytes: 40 } } },
    );
    await post()
      .send({ a: 'x'.repeat(40) })
      .expect(413);
    await post().type('json').send('{"__proto__":1}').expect(400);
  });

  it('follows the encoding of a form’s fields', async () => {
    const list = { type: 'array', items: { type: 'integer' } };
    const encoding = {
      a: { explode: false },
      b: { style: 'pipeDelimited' },
      c: { style: 'deepObject' },
    };
    const post = await serve({
      [FORM]: { schema: object({ a: list, b: list, c: COUNT }), encoding },
    });
    await post()
      .send('a=1,2&b=3&c[count]=4')
      .expect({ body: { a: [1, 2], b: [3], c: { count: 4 } } });
    await post()
      .send('b=3|4')
      .expect({ body: { b: [3, 4] } });
  });

  it.each([
    ['3.0', BINARY],
    ['3.1', { type: 'string', contentMediaType: 'application/octet-stream' }],
  ])('takes the files of an upload as %s writes them', async (_version, file) => {
    const Upload = {
      allOf: [
        COUNT,
        object({ one: file, many: { type: 'array', items: file }, meta: ref('Count') }, ['one']),
      ],
    };
    const post = await serve(
      { [MULTIPART]: { schema: ref('Upload') } },
      { components: { schemas: { Upload, Count: COUNT } } },
    );
    const upload = post()
      .field('count', '3')
      .field('meta', '{"count":1}')
      .attach('one', Buffer.from('ab'), 'é.txt')
      .attach('many', Buffer.from('c'), 'c.txt');
    await upload.expect({
      body: { count: 3, meta: { count: 1 }, one: 'é.txt:2', many: ['c.txt:1'] },
    });
    expect(placesOf(await post().field('count', '3').field('one', 'text'))).toEqual(['body.one']);
  });

  it('checks a file’s size and type', async () => {
    const post = await serve({
      [MULTIPART]: {
        schema: object({
          a: { ...BINARY, minLength: 2, maxLength: 3, contentMediaType: 'image/*' },
        }),
      },
    });
    const statusOf = async (text, name) =>
      (await post().attach('a', Buffer.from(text), name)).status;
    expect([
      await statusOf('ab', 'a.png'),
      await statusOf('a', 'a.png'),
      await statusOf('abcd', 'a.png'),
      await statusOf('ab', 'a.txt'),
    ]).toEqual([200, 400, 400, 400]);
  });

  it('may be one file', async () => {
    const post = await serve({ 'image/png': { schema: BINARY } });
    await post()
      .type('png')
      .send(Buffer.from([255, 0]))
      .expect({ body: ':2' });
  });

  it('hands XML over as text only where that gets round no schema', async () => {
    const xml = { 'application/xml': { schema: COUNT } };
    const both = { ...xml, 'application/json': { schema: COUNT } };
    const parser = [
      express.text({ type: '*/xml' }),
      (req, _res, next) => next(void (req.body = { count: req.body })),
    ];
    await (await serve(xml))().type('xml').send('<a/>').expect({ body: '<a/>' });
    await (await serve(both))().type('xml').send('<a/>').expect(415);
    await (
      await serve(both, { before: parser })
    )()
      .type('xml')
      .send('3')
      .expect({ body: { count: 3 } });
  });
});
