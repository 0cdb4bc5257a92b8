import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { documentOf, follow } from '../support/openapi.js';
import { json, mount, object, ref, replying, spec } from '../support/spec.js';

const schemaOf = (operation, status = 200) =>
  operation.responses[status].content['application/json'].schema;

describe('a file’s operations in the document', () => {
  const petsWith = (field, rest = {}) =>
    spec(
      { '/pets': { get: { operationId: 'list', tags: ['Pets'], ...replying(ref('Pet')) } } },
      {
        components: {
          schemas: { Pet: object({ [field]: ref('Name') }), Name: { type: 'string' } },
        },
        tags: [{ name: 'Pets', description: field }],
        ...rest,
      },
    );

  it('stand beside declared ones, with components and ids of the same name kept apart', async () => {
    const kit = createKit();
    const Pet = z.object({ own: z.string() }).meta({ id: 'Pet' });
    kit.addRoute(
      { method: 'get', path: '/own', response: Pet, oapi: { operationId: 'list' } },
      () => ({ own: 'a' }),
    );
    const app = kit
      .expressiveServer()
      .withRoutes('/v1', await kit.routerFromSpec(petsWith('first')))
      .withRoutes('/v2', await kit.routerFromSpec(petsWith('second')))
      .withRoutes(kit.router)
      .build();

    const document = await documentOf(app);
    const operations = ['/v1/pets', '/v2/pets', '/own'].map((path) => document.paths[path].get);
    const fieldsOf = (schema) =>
      Object.keys(follow(document, (schema.properties?.result ?? schema).$ref).properties);
    expect(operations.map((operation) => fieldsOf(schemaOf(operation)))).toEqual([
      ['first'],
      ['second'],
      ['own'],
    ]);
    expect(operations.map(({ operationId }) => operationId)).toEqual([
      'getV1Pets',
      'getV2Pets',
      'list',
    ]);
    expect(
      Object.keys(document.components.schemas).filter((name) => name.startsWith('Name')),
    ).toEqual(['Name']);
    expect(document.tags).toEqual([{ name: 'Pets', description: 'first' }]);
  });

  it('keep a discriminator’s tags when an option is renamed', async () => {
    const kit = createKit();
    const schemas = {
      Cat: object({ kind: {} }),
      Dog: object({ kind: {} }),
      Fox: object({ kind: {} }),
    };
    const schema = {
      oneOf: Object.keys(schemas).map(ref),
      discriminator: { propertyName: 'kind', mapping: { hound: 'Dog' } },
    };
    const router = await kit.routerFromSpec(
      spec({ '/a': { get: replying(schema) } }, { components: { schemas } }),
    );
    const config = kit
      .swaggerBuilder()
      .withSchemas({ Cat: { type: 'string' }, Dog: { type: 'string' } })
      .build();

    const { paths } = await documentOf(
      kit.expressiveServer().withRoutes(router).withSwagger({ config }).build(),
    );

    expect(schemaOf(paths['/a'].get).discriminator.mapping).toEqual({
      Cat: ref('Cat2').$ref,
      hound: ref('Dog2').$ref,
    });
  });

  it('are 3.1, under the file’s title and with none of its servers', async () => {
    const servers = [{ url: 'https://example.com/v1' }];
    const schema = { type: 'number', nullable: true, minimum: 0, exclusiveMinimum: true };
    const { app } = await mount(
      spec({ '/a': { get: { servers, ...replying(schema) } } }, { openapi: '3.0.0', servers }),
    );
    const document = await documentOf(app);
    expect(schemaOf(document.paths['/a'].get)).toEqual({
      type: ['number', 'null'],
      exclusiveMinimum: 0,
    });
    expect([document.info.title, document.servers, document.paths['/a'].get.servers]).toEqual([
      'Pets',
      undefined,
      undefined,
    ]);
  });

  it('add the toolkit’s own errors to what the file says of the same statuses', async () => {
    const own = object({ reason: {} }, ['reason']);
    const responses = {
      400: { description: 'Bad pet', ...json(own) },
      default: { description: 'Other', ...json(own) },
    };
    const { app } = await mount(spec({ '/a': { post: { requestBody: json({}), responses } } }));
    const { post } = (await documentOf(app)).paths['/a'];

    expect(Object.keys(post.responses)).toEqual([
      '400',
      '413',
      '415',
      '500',
      '501',
      '503',
      'default',
    ]);
    expect(post.responses[400].description).toBe('Bad pet');
    for (const status of [400, 501])
      expect(schemaOf(post, status)).toEqual({ anyOf: [own, ref('ErrorResponse')] });
  });
});
