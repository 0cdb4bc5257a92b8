import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import {
  BOUNDARY_TYPE,
  FORM,
  MULTIPART,
  multipart,
  part,
  serveRoute,
} from '../support/input-route.js';
import { createKit } from '../support/kit.js';

const JSON_TYPE = 'application/json';

describe('bodyTypes', () => {
  const body = z.object({ count: z.int(), tags: z.array(z.string()).default([]) });
  const bodyTypes = [JSON_TYPE, FORM, MULTIPART];

  it('converts the fields of forms, and not those of JSON', async () => {
    const { json, form, upload, post } = await serveRoute({ body, bodyTypes });
    expect((await form('count=3')).body.count).toBe(3);
    expect((await upload(['count', '3'])).body.count).toBe(3);
    expect((await json({ count: 3 })).body.count).toBe(3);
    expect((await json({ count: '3' })).places).toEqual(['body count']);
    expect((await post('3', 'text/plain')).status).toBe(415);
  });

  it.each(['tags=a&tags=b', 'tags[]=a&tags[]=b', 'tags[0]=a&tags[1]=b'])(
    'reads the list %s in either kind of form',
    async (list) => {
      const { form, upload } = await serveRoute({ body, bodyTypes });
      const sent = `count=1&${list}`;
      expect((await form(sent)).body.tags).toEqual(['a', 'b']);
      expect((await upload(...new URLSearchParams(sent))).body.tags).toEqual(['a', 'b']);
    },
  );

  it.each([
    ['escaped UTF-8', 'name=Zo%C3%AB+B', FORM],
    ['bare UTF-8 from a file', '\uFEFFname=Zoë+B\r\n', FORM],
    ['Latin-1', 'name=Zo%EB+B', `${FORM}; charset=ISO-8859-1`],
  ])('reads a form in %s, with a schema or without', async (_name, bytes, type) => {
    for (const route of [{ body: z.object({ name: z.string() }) }, {}]) {
      const { post } = await serveRoute({ ...route, bodyTypes: [FORM] });
      expect((await post(bytes, type)).body).toEqual({ name: 'Zoë B' });
    }
  });

  it('refuses a form in a charset that it cannot know or read', async () => {
    const { post } = await serveRoute({ body, bodyTypes });
    expect((await post('tags=Zo%EB', FORM)).message).toContain('UTF-8');
    expect((await post('tags=%F0', `${FORM}; charset=koi8-r`)).status).toBe(415);
  });

  it('takes an empty form as one with no fields', async () => {
    const boxes = z.object({ news: z.boolean().default(false) });
    const { form, send } = await serveRoute({ body: boxes, bodyTypes });
    expect((await form('')).body).toEqual({ news: false });
    expect((await send()).status).toBe(400);
  });

  it('gives text in any charset to a schema', async () => {
    const { post } = await serveRoute({ body: z.string(), bodyTypes: ['Text/*'] });
    expect((await post(Buffer.from([0xe4]), 'text/csv; charset=koi8-r')).body).toBe('Д');
    expect((await post('a', 'text/csv; charset=klingon')).status).toBe(415);
    expect((await post('a', 'image/png')).status).toBe(415);
  });

  it('reads JSON that a beacon sends as text', async () => {
    const { post } = await serveRoute({ body, bodyTypes: ['text/plain'] });
    expect((await post('{"count":1}', 'text/plain')).body.count).toBe(1);
  });

  it('gives bytes to a schema that says nothing of their structure', async () => {
    const { post } = await serveRoute({ body: z.instanceof(Buffer), bodyTypes: ['*/*'] });
    const bytes = Buffer.alloc(5000, 0xff);
    expect((await post(bytes, 'application/cbor')).body).toEqual(bytes);
  });
});

describe('with no body schema', () => {
  const reading = (route) => {
    const { addRoute, build } = createKit();
    addRoute({ method: 'post', path: '/', ...route }, async (req) => [req.body, await text(req)]);
    return request(build()).post('/');
  };

  it('JSON and forms are parsed', async () => {
    const { json, form } = await serveRoute({ method: 'post' });
    expect((await json({ a: [1] })).body).toEqual({ a: [1] });
    expect((await form('a[b]=1&c[0]=2')).body).toEqual({ a: { b: '1' }, c: ['2'] });
  });

  it('any other type is left in the stream', async () => {
    expect((await reading({}).type('text/csv').send('a,b')).body.result).toEqual([null, 'a,b']);
  });

  it('body: false leaves even JSON in the stream', async () => {
    expect((await reading({ body: false }).send({ a: 1 })).body.result).toEqual([null, '{"a":1}']);
  });
});

describe('rawBody', () => {
  it('keeps the exact bytes beside the value', async () => {
    const { post } = await serveRoute({ body: z.object({ a: z.int() }), rawBody: true });
    const bytes = Buffer.from('\uFEFF{ "a" : 1.0 }\n');
    expect(await post(bytes, JSON_TYPE)).toMatchObject({ body: { a: 1 }, rawBody: bytes });
    const zipped = await post(gzipSync(bytes), JSON_TYPE, { 'content-encoding': 'gzip' });
    expect(zipped.rawBody).toEqual(bytes);
  });

  it("is there for the route's middlewares, which check signatures", async () => {
    const seen = [];
    const middlewares = [(req, _res, next) => (seen.push(`${req.rawBody}`), next())];
    await (await serveRoute({ rawBody: true }, { middlewares })).json({ a: 1 });
    expect(seen).toEqual(['{"a":1}']);
  });

  it('holds any type, and is empty for no body', async () => {
    const { post, send } = await serveRoute({ rawBody: true });
    const rawBody = Buffer.from('<a/>');
    expect(await post(rawBody, 'text/xml')).toMatchObject({ body: undefined, rawBody });
    expect((await send()).rawBody).toEqual(Buffer.alloc(0));
  });

  it('holds an upload', async () => {
    const bytes = multipart(part('name="f"; filename="a"', 'abc'));
    const asForm = await serveRoute({ body: z.object({ f: z.file() }), rawBody: true });
    expect((await asForm.post(bytes, BOUNDARY_TYPE)).rawBody).toEqual(bytes);
    const asFile = await serveRoute({ body: z.file(), rawBody: true });
    expect((await asFile.post(bytes, 'image/png')).rawBody).toEqual(bytes);
  });

  it('is not kept unless asked for', async () => {
    const { json } = await serveRoute({ method: 'post' });
    expect(await json({})).toMatchObject({ status: 200, rawBody: undefined });
  });
});

it('a Zod 3 check that a file happens to pass does not make the body multipart', async () => {
  const named = z3.custom((value: any) => typeof value?.name === 'string');
  const { json } = await serveRoute({ body: z3.object({ owner: named }) });
  expect((await json({ owner: { name: 'Ada' } })).body).toEqual({ owner: { name: 'Ada' } });
});

it('a Map throws at startup, by whatever schema it is asked for', async () => {
  await expect(serveRoute({ body: z.instanceof(Map) })).rejects.toThrow(/no JSON form/);
});
