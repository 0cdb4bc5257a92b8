import express from 'express';
import { envelopes } from 'expressive-kit';
import { responseHelpers, wrapRouter } from 'expressive-kit/plain';
import request from 'supertest';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { expectValidDocument } from '../support/openapi.js';

it('keeps an existing app working as one route is declared and the app is built', async () => {
  const envelope = envelopes.flagged();
  const { router, addRoute, expressiveServer } = createKit({ envelope });
  const answer = (_req, res) => res.success({ name: 'Ada', age: 36 });
  addRoute({ method: 'get', path: '/moved', response: z.object({ name: z.string() }) }, answer);
  const app = wrapRouter(express()).use(responseHelpers({ envelope })).use('/v1', router);
  app.get('/v1/old', answer).get('/ping', () => 'pong');

  async function expectAnswers() {
    await request(app)
      .get('/v1/moved')
      .expect(200, { success: true, data: { name: 'Ada' } });
    await request(app)
      .get('/v1/old')
      .expect(200, { success: true, data: { name: 'Ada', age: 36 } });
    await request(app).get('/ping').expect(200, 'pong');
  }
  await expectAnswers();
  expressiveServer({ app }).withSwagger().build();
  await expectAnswers();

  const { body: document } = await request(app).get('/api-docs/openapi.json');
  await expectValidDocument(document);
  expect(Object.keys(document.paths)).toEqual(['/v1/moved']);
  expect((await request(app).get('/nope')).body.error.code).toBe('NOT_FOUND');
});
