import { bootstrap, SchemaValidationError } from 'expressive-kit';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';
import { documentOf, responseOf } from '../support/openapi.js';

const parameters = [{ name: 'n', in: 'query', required: true, schema: { type: 'integer' } }];
const FILE = {
  openapi: '3.1.0',
  info: { title: 'File', version: '1' },
  paths: {
    '/file': {
      post: { operationId: 'file', parameters, responses: { 204: { description: 'Done' } } },
    },
  },
};
const PATHS = ['/declared', '/enforced', '/file', '/thrown'];

async function createApp() {
  const kit = createKit({ validationStatus: 422 }, { enforce: true });
  const seen = [];
  const query = z.object({ n: z.int() });
  kit.addRoute({ method: 'post', path: '/declared', query }, () => 1);
  kit.addRoute({ method: 'post', path: '/enforced', oapi: { parameters } }, () => 1);
  kit.addRoute({ method: 'post', path: '/thrown', errors: [SchemaValidationError] }, () => {
    throw new SchemaValidationError();
  });
  kit.addRoute({ method: 'post', path: '/parsed' }, () => query.parse({}));
  kit.router.use(await kit.routerFromSpec(FILE, { file: () => {} }));
  kit.router.use((error, _req, _res, next) => next(seen.push(error.status) && error));
  return { app: kit.build(), seen };
}

it('answers input that does not fit with the status, and unreadable input with 400', async () => {
  const { app, seen } = await createApp();
  const url = await listen(app);
  for (const path of [...PATHS, '/parsed']) {
    const reply = await fetch(`${url}${path}?n=x`, { method: 'POST' });
    const { errorCode }: any = await reply.json();
    expect([reply.status, errorCode], path).toEqual([422, 'SCHEMA_VALIDATION_ERROR']);
  }
  expect(seen.slice(0, 3)).toEqual([422, 422, 422]);
  const broken = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{' };
  expect((await fetch(`${url}/declared?n=1`, broken)).status).toBe(400);
});

it('documents it', async () => {
  const document = await documentOf((await createApp()).app);
  for (const path of PATHS) {
    const text = (status) =>
      JSON.stringify(responseOf(document, document.paths[path].post, status));
    expect(text(422), path).toContain('SCHEMA_VALIDATION_ERROR');
    expect(text(400), path).not.toContain('SCHEMA_VALIDATION_ERROR');
  }
});

it.each([200, 500, 422.5, '422'])('refuses %j at startup', (validationStatus: any) => {
  expect(() => bootstrap({ logger: console, validationStatus })).toThrow(/validationStatus/);
});
