import { envelopes, paginated, SWG } from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createApp } from '../../examples/events/app.js';
import { openPglite } from '../../examples/events/store/pglite.js';
import { toVersion, VERSIONS } from '../../src/openapi/versions.js';
import { createKit, recordingLogger } from '../support/kit.js';
import { libraryApp } from '../support/library-app.js';
import { redoclyErrors, spectralErrors } from '../support/linters.js';
import { documentOf, expectValidDocument } from '../support/openapi.js';
import { runProgram } from '../support/running-program.js';
import { shopApp } from '../support/shop-app.js';

async function served(example) {
  const program = await runProgram(`examples/${example}/main.ts`);
  expect(await program.firstAnswer('/api-docs'), program.output()).toBe(200);
  return (await fetch(`${program.url}/api-docs/openapi.json`)).json();
}

/** The cluster example serves this app too. */
async function events() {
  const database = await openPglite();
  const { app } = await createApp({ database, logger: recordingLogger().logger });
  await database.close();
  return documentOf(app);
}

function awkwardApp() {
  const { addRoute, router, expressiveServer, swaggerBuilder } = createKit({
    security: {
      token: { scheme: SWG.securitySchemes.BearerAuth(), verify: () => true, scopes: () => [] },
    },
  });
  const pet = (id) => z.object({ kind: z.literal(id), age: z.int().default(1) }).meta({ id });
  const Pet = z.discriminatedUnion('kind', [pet('Cat'), pet('Dog')]);
  const Tag = z
    .string()
    .regex(/^#\w+$/)
    .meta({ id: 'Tag', examples: ['#a', '#b'] });
  const body = z.object({
    pet: Pet.nullable(),
    tag: Tag.nullable().default(null).describe('Or none'),
    size: z.enum(['s', 'm']).nullable().default(null),
    mixed: z.literal(['a', 1, null]),
    either: z.union([z.int().positive(), z.email(), z.null()]),
    nothing: z.null(),
    point: z.tuple([z.number().gt(0).lt(1), z.string()], z.boolean()),
    prices: z.record(z.enum(['eur', 'usd']), z.number().multipleOf(0.01)),
    byNumber: z.record(z.number(), z.bigint()),
    both: z.object({ a: z.base64() }).and(z.object({ b: z.iso.duration() })),
    formats: z.tuple([z.uuidv7(), z.jwt(), z.hostname(), z.emoji(), z.iso.time(), z.url()]),
    any: z.json(),
  });
  const security = [{ token: ['admin'] }];
  for (const route of [
    { method: 'post', path: '/pets', body, response: body.optional(), security },
    { method: 'get', path: '/pets{/:id}', response: paginated(Pet), envelope: envelopes.bare() },
    { method: 'get', path: '/files/*path', response: z.file(), envelope: envelopes.flagged() },
    { method: 'get', path: '/feed', events: Pet, query: z.record(z.string(), z.string()) },
    {
      method: 'put',
      path: '/photos',
      body: z.object({ all: z.array(z.file().mime(['image/png', 'image/gif']).max(99)) }),
    },
  ])
    addRoute(route, () => {});
  const config = swaggerBuilder()
    .withInfo({ summary: 'Pets', license: { name: 'MIT', identifier: 'MIT' } })
    .withWebhooks({ born: { body } })
    .build();
  return expressiveServer().withRoutes(router).withSwagger({ config }).build();
}

describe('in every version, the official schema, Redocly and Spectral find no error in', () => {
  it.each([
    ['the events example', events],
    ['the quick-start example', () => served('quick-start')],
    ['the oapi-only example', () => served('oapi-only')],
    ['the spec-first example', () => served('spec-first')],
    ['twenty routes with nothing written by hand', () => documentOf(shopApp())],
    ['awkward schemas, a webhook and scopes', () => documentOf(awkwardApp())],
    ['one route of each kind', () => documentOf(libraryApp())],
  ])('%s', async (_name, load) => {
    const whole = await load();
    for (const version of VERSIONS) {
      const document = toVersion(whole, version);
      await expectValidDocument(document, version);
      expect(
        [...(await redoclyErrors(document)), ...(await spectralErrors(document))],
        version,
      ).toEqual([]);
    }
  });

  it('and both do find one where there is one', async () => {
    const document = await documentOf(libraryApp());
    document.paths['/v1/books/{id}'].get.parameters = [];
    expect((await redoclyErrors(document)).join()).toContain('path-parameters-defined');
    expect((await spectralErrors(document)).join()).toContain('path-params');
  });
});
