import supertest from 'supertest';
import { expect, it } from 'vitest';
import { createKit } from '../support/kit.js';

const MERGE_PATCH = 'application/merge-patch+json';
const schema = { type: 'object', properties: { role: { type: 'string', default: 'reader' } } };

async function mount(type, handlers: object = { edit: (req) => req.body }) {
  const responses = { 200: { description: 'OK', content: { 'application/json': {} } } };
  const patch = {
    operationId: 'edit',
    requestBody: { content: { [type]: { schema } } },
    responses,
  };
  const file = { openapi: '3.1.0', info: { title: 'T', version: '1' }, paths: { '/': { patch } } };
  const kit = createKit();
  kit.router.use(await kit.routerFromSpec(file, handlers));
  const send = async (sent) => (await supertest(kit.build()).patch('/').type(sent).send('{}')).body;
  return { send, warnings: kit.logs.warn };
}

it('fills in no default for a merge patch, and does not warn', async () => {
  const { send, warnings } = await mount(MERGE_PATCH);
  expect([await send(MERGE_PATCH), warnings]).toEqual([{}, []]);
});

it('warns of the defaults of any other PATCH that has a handler', async () => {
  const { send, warnings } = await mount('application/json');
  expect(await send('application/json')).toEqual({ role: 'reader' });
  expect(await send(MERGE_PATCH)).toEqual({});
  expect(warnings).toEqual([expect.stringContaining('a default for role,')]);
  expect((await mount('application/json', {})).warnings).toEqual([]);
});
