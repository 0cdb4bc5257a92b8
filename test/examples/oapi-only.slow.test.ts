import { Ajv2020 } from 'ajv/dist/2020.js';
import request from 'supertest';
import { expect, it } from 'vitest';
import { expectValidDocument, responseOf } from '../support/openapi.js';
import { runProgram } from '../support/running-program.js';

it('the oapi-only example answers as its hand-written document says', async () => {
  const program = await runProgram('examples/oapi-only/main.ts');
  expect(await program.firstAnswer('/api-docs'), program.output()).toBe(200);
  const api = request(program.url);
  const { body: document } = await api.get('/api-docs/openapi.json');
  await expectValidDocument(document);

  const ajv = new Ajv2020({ strict: false });
  async function resultOf(path, sending, status) {
    const { body } = await sending.expect(status);
    const operation = document.paths[path][sending.method.toLowerCase()];
    const { content } = responseOf(document, operation, status);
    const schema = { ...content['application/json'].schema, components: document.components };
    expect(ajv.validate(schema, body), ajv.errorsText()).toBe(true);
    return body.result;
  }

  const note = { id: 2, title: 'Buy milk', slug: 'buy-milk' };
  const adding = api.post('/notes').send({ title: note.title });
  expect(await resultOf('/notes', adding, 201)).toEqual(note);
  expect(await resultOf('/notes', api.get('/notes?page=2&limit=1'), 200)).toEqual([note]);
  expect(await resultOf('/notes/{id}', api.get('/notes/2'), 200)).toEqual(note);
  await resultOf('/notes', api.post('/notes'), 400);
  await resultOf('/notes/{id}', api.get('/notes/two'), 400);
  await resultOf('/notes/{id}', api.get('/notes/3'), 404);
  expect(await program.stop()).toEqual({ code: 0, signal: null });
});
