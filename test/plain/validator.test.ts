import { toStandardJsonSchema } from '@valibot/to-json-schema';
import express from 'express';
import { SWG } from 'expressive-kit';
import { validator } from 'expressive-kit/plain';
import multer from 'multer';
import request from 'supertest';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { createKit } from '../support/kit.js';
import { APPS, throwing } from './apps.js';

const Named = z.object({ name: z.string() });
const echo = (req, res) => res.json(req.valid('all'));
const places = ({ body }) => body.errors.map((detail) => `${detail.in}.${detail.path}`);

describe.each(APPS)('validator on %s', (_name, create) => {
  const serve = (...middlewares) =>
    request(create((app) => app.all('/{:id}', ...middlewares, echo)).app);

  it('fills req.valid for another app that a router mounts', async () => {
    const check = validator.query(z.object({ n: z.int() }));
    const { app } = create((app) => app.use(express.Router().use(check, express().get('/', echo))));
    await request(app)
      .get('/?n=1')
      .expect(200, { query: { n: 1 } });
  });

  it('reads a JSON body with no parser, converts its dates and strips it', async () => {
    const schema = Named.extend({ at: z.date().transform((at) => at.getTime()) });
    await serve(validator.body(schema))
      .post('/')
      .send({ name: 'Ada', at: '1970-01-01T00:00:01Z', admin: true })
      .expect(200, { body: { name: 'Ada', at: 1000 } });
  });

  it('converts a query by its schema', async () => {
    const query = z.object({
      page: z.int().default(1),
      tag: z.array(z.string()),
      range: z.object({ open: z.boolean() }),
    });
    await serve(validator.query(query))
      .get('/?tag=a&range[open]=false')
      .expect(200, { query: { page: 1, tag: ['a'], range: { open: false } } });
  });

  it('converts params, and matches headers in any letter case', async () => {
    const params = validator.params(z.object({ id: z.int() }));
    const headers = validator.headers(z.object({ 'X-Version': z.int() }));
    await serve(params, headers)
      .get('/7')
      .set('x-version', '2')
      .expect(200, { params: { id: 7 }, headers: { 'X-Version': 2 } });
  });

  it('puts the values in req.params, req.query and req.body too', async () => {
    const counted = z.object({ id: z.int() });
    const check = validator.all({ params: counted, query: counted, body: Named });
    await serve(check, (req, res) =>
      res.json([req.params, req.query, req.body, req.valid('query')]),
    )
      .post('/1?id=2')
      .send({ name: 'Ada', admin: true })
      .expect([{ id: 1 }, { id: 2 }, { name: 'Ada' }, { id: 2 }]);
  });

  it('lists the problems of all parts in one 400', async () => {
    const counted = z.object({ id: z.int() });
    const all = { params: counted, query: counted, cookies: counted, body: Named };
    const response = await serve(validator.all(all)).post('/x?id=0x10').send({ name: 1 });
    expect(response).toMatchObject({ status: 400, body: { errorCode: 'SCHEMA_VALIDATION_ERROR' } });
    expect(places(response)).toEqual(['params.id', 'query.id', 'cookies.id', 'body.name']);
  });

  it.each([
    ['no body', 'json', undefined, 400],
    ['broken JSON', 'json', '{"name":', 400],
    ['a __proto__ key', 'json', '{"name":"a","__proto__":{}}', 400],
    ['JSON as text', 'text', '{"name":"a"}', 415],
    ['a form that no parser took', 'form', 'name=a', 415],
    ['a body over the limit', 'json', JSON.stringify({ name: 'a'.repeat(2 ** 20) }), 413],
  ])('refuses %s', async (_kind, type, body, status) => {
    await serve(validator.body(Named)).post('/').type(type).send(body).expect(status);
  });

  it('lets an optional body be absent', async () => {
    await serve(validator.body(Named.optional())).post('/').expect(200, {});
  });

  it('validates what an earlier parser read, whatever its type', async () => {
    const check = validator.body(z.object({ count: z.int() }));
    const valid = { body: { count: 3 } };
    await serve(express.json(), check).post('/').send({ count: 3 }).expect(valid);
    await serve(express.json(), check).post('/').send({ count: '3' }).expect(400);
    await serve(express.urlencoded(), check).post('/').send('count=3').expect(valid);
    await serve(multer().none(), check).post('/').field('count', '3').expect(valid);
  });

  it('reads an upload', async () => {
    const show = async (req, res) => res.json(await req.valid('body').file.text());
    await serve(validator.body(z.object({ file: z.file() })), show)
      .post('/')
      .attach('file', Buffer.from('hello'), 'a.txt')
      .expect(200, '"hello"');
  });

  it('waits for an async refinement', async () => {
    const check = validator.query(Named.refine(async ({ name }) => name !== 'taken'));
    await serve(check).get('/?name=free').expect(200);
    await serve(check).get('/?name=taken').expect(400);
  });

  it.each([[new Error('down')], [null], ['route']])('fails when a refinement throws %s', (thrown) =>
    serve(validator.query(Named.refine(throwing(thrown))))
      .get('/?name=a')
      .expect(500),
  );

  it.each([
    ['Zod 3', z3.object({ page: z3.number() })],
    ['Valibot', toStandardJsonSchema(v.object({ page: v.number() }))],
  ])('takes a schema of %s', async (_library, schema) => {
    await serve(validator.query(schema))
      .get('/?page=2')
      .expect({ query: { page: 2 } });
    await serve(validator.query(schema)).get('/?page=two').expect(400);
  });

  it('keeps nothing from one request for the next', async () => {
    const { app } = create((app) => {
      app.get('/', validator.query(z.object({ page: z.int().optional() })), echo);
    });
    await request(app)
      .get('/?page=2')
      .expect({ query: { page: 2 } });
    await request(app).get('/').expect({ query: {} });
  });
});

describe('validator under a bootstrap', () => {
  it("holds each app's own limits", async () => {
    const check = validator.body(Named);
    const limitedTo = (bodyBytes) =>
      request(createKit({ limits: { bodyBytes } }).build().post('/', check, echo)).post('/');
    await limitedTo(8).send({ name: 'Ada' }).expect(413);
    await limitedTo(80).send({ name: 'Ada' }).expect(200);
  });

  it('hides an API key from a strict query schema', async () => {
    const key = { scheme: SWG.securitySchemes.ApiKeyAuth('key', 'query'), verify: () => true };
    const app = createKit({ security: { key } }).build();
    app.get('/', validator.query(Named.strict()), echo);
    await request(app)
      .get('/?name=a&key=k')
      .expect(200, { query: { name: 'a' } });
  });

  it("works as a declared route's middleware", async () => {
    const { addRoute, build } = createKit();
    const route = { method: 'post', path: '/:id', params: z.object({ id: z.int() }) };
    addRoute(route, validator.body(Named), (req) => req.valid('all'));
    const app = build();
    const { body } = await request(app).post('/1').send({ name: 'Ada' });
    expect(body.result).toEqual({ params: { id: 1 }, body: { name: 'Ada' } });
    await request(app).post('/1').send({}).expect(400);
  });
});
