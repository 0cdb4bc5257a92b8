import express from 'express';
import { SWG } from 'expressive-kit';
import multer from 'multer';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { documentOf, responseOf } from '../support/openapi.js';
import { object, placesOf } from '../support/spec.js';

const INTEGER = { type: 'integer' };
const echo = ({ params, query, body }) => ({ params, query, body });
const enforcing = () => createKit({}, { enforce: true });
const withConfig = (kit, config) =>
  kit.expressiveServer().withRoutes(kit.router).withSwagger({ config }).build();

describe('expressiveRouter({ enforce: true })', () => {
  const route = {
    method: 'post',
    path: '/pets/:id/:tag',
    oapi: {
      pathParameters: [SWG.pathParam('id', INTEGER)],
      queryParameters: [SWG.queryParam('n', { ...INTEGER, default: 1 }, false)],
      headerParameters: [SWG.headerParam('X-Size', z.int().max(3), false)],
      requestBody: {
        required: true,
        ...SWG.jsonSchema(object({ name: { type: 'string', nullable: true } }, ['name'])),
      },
    },
  };

  it('converts and validates by the oapi block, on a plain app too', async () => {
    const kit = enforcing();
    kit.addRoute(route, echo);
    for (const app of [express().use(kit.router), kit.build()]) {
      const { body } = await request(app).post('/pets/7/a').send({ name: null });
      expect(body.result).toEqual({
        params: { id: 7, tag: 'a' },
        query: { n: 1 },
        body: { name: null },
      });
      const refused = await request(app).post('/pets/x/a?n=y').set('x-size', '4').send({});
      expect(placesOf(refused)).toEqual(['params.id', 'query.n', 'headers.X-Size', 'body.name']);
      await request(app).post('/pets/7/a').type('form').send('name=a').expect(415);
    }
    const document = await documentOf(kit.build());
    expect(responseOf(document, document.paths['/pets/{id}/{tag}'].post, 400).description).toMatch(
      'SCHEMA_VALIDATION_ERROR',
    );
  });

  it('is off by default', async () => {
    const kit = createKit();
    kit.addRoute(route, echo);
    await request(kit.build()).post('/pets/x/a').expect(200);
  });

  it('leaves a part to the route’s own schema, and a route with no block alone', async () => {
    const kit = enforcing();
    kit.addRoute(
      {
        method: 'get',
        path: '/a',
        query: z.object({ n: z.string() }),
        oapi: { parameters: [SWG.queryParam('n', INTEGER)] },
      },
      echo,
    );
    await request(kit.build()).get('/a?n=text').expect(200);
  });

  it('follows references into the configuration and Zod’s registry', async () => {
    const kit = enforcing();
    z.object({ age: z.int() }).meta({ id: 'EnforcedAge' });
    const parameters = [{ $ref: '#/components/parameters/Page' }];
    kit.addRoute(
      { method: 'post', path: '/a', oapi: { parameters, requestBody: SWG.jsonSchemaRef('Named') } },
      echo,
    );
    kit.addRoute(
      { method: 'post', path: '/b', oapi: { requestBody: SWG.jsonSchemaRef('EnforcedAge') } },
      echo,
    );
    const app = withConfig(kit, {
      components: {
        schemas: { Named: z.object({ name: z.string() }) },
        parameters: { Page: SWG.queryParam('page', INTEGER) },
      },
    });

    expect(placesOf(await request(app).post('/a').send({}))).toEqual(['query.page', 'body.name']);
    await request(app).post('/a?page=1').send({ name: 'a' }).expect(200);
    expect(placesOf(await request(app).post('/b').send({}))).toEqual(['body.age']);
  });

  it.each([
    [
      { requestBody: SWG.jsonSchemaRef('Missing') },
      /OAPI_REF_DANGLING\] POST \/a: the schema "Missing"/,
    ],
    [
      { requestBody: { $ref: '#/components/requestBodies/Missing' } },
      /OAPI_REF_DANGLING\] POST \/a/,
    ],
    [{ requestBody: SWG.jsonSchema({ type: 'text' }) }, /OAPI_INVALID\] POST \/a.*\/type/],
  ])('refuses at startup what it could not enforce: %j', (oapi, message) => {
    const kit = enforcing();
    kit.addRoute({ method: 'post', path: '/a', oapi }, echo);
    expect(kit.build).toThrow(message);
  });

  it('reads an upload, or leaves it to Multer', async () => {
    const kit = enforcing();
    const oapi = { requestBody: SWG.singleFileSchema('photo') };
    kit.addRoute({ method: 'post', path: '/own', oapi }, (req) => req.body.photo.name);
    kit.addRoute(
      { method: 'post', path: '/multer', oapi },
      multer().single('photo'),
      (req) => req.file.originalname,
    );
    const app = kit.build();
    for (const path of ['/own', '/multer']) {
      expect(
        (await request(app).post(path).attach('photo', Buffer.from('a'), 'a.png')).body.result,
      ).toBe('a.png');
      expect(placesOf(await request(app).post(path).field('note', 'no file'))).toEqual([
        'body.photo',
      ]);
    }
  });
});
