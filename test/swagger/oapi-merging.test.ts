import { SWG } from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { documentedApp, documentWith } from '../support/documented.js';
import { expectMistake } from '../support/mistake.js';

const TEXT = { type: 'string' };
const COUNT = { type: 'integer' };

async function operationOf(route, config = {}, router = {}) {
  const { paths } = await documentWith([route], config, { router });
  return Object.values<any>(paths)[0][route.method ?? 'get'];
}

describe('an oapi block', () => {
  it('passes every field of an operation on, and none of its own', async () => {
    const fields = {
      tags: ['Books'],
      summary: 'One',
      description: 'Two',
      operationId: 'three',
      deprecated: true,
      externalDocs: { url: 'https://shop.test' },
      servers: [{ url: '/other' }],
      callbacks: {
        done: { '{$request.query.url}': { post: { responses: { 200: { description: 'Seen' } } } } },
      },
      'x-team': { lead: 1 },
    };
    const { responses, ...rest } = await operationOf({
      oapi: { ...fields, hidden: false, pathOverride: '/b', queryParameters: [] },
    });
    expect(rest).toEqual({ ...fields, security: [] });
  });

  it('that describes one of two path parameters leaves the other there', async () => {
    const oapi = { pathParameters: [SWG.pathParam('page', COUNT, false, 'From 1')] };
    expect((await operationOf({ path: '/:book/:page', oapi })).parameters).toEqual([
      { name: 'book', in: 'path', required: true, schema: TEXT },
      { name: 'page', in: 'path', required: true, schema: COUNT, description: 'From 1' },
    ]);
  });

  it('cannot describe a path parameter that the path lacks', () => {
    const oapi = { pathParameters: [SWG.pathParam('isbn', TEXT)] };
    expectMistake(
      () => documentedApp([{ path: '/:id', oapi }]),
      'ROUTE_PARAM_UNKNOWN',
      'GET /:id',
      '"isbn"',
    );
  });

  it('gathers all its lists of parameters, and places those that name no place', async () => {
    const oapi = {
      parameters: [SWG.param('cookie', 'a', TEXT)],
      queryParameters: [SWG.queryParam('a', z.boolean(), false), { name: 'b' }],
      headerParameters: [SWG.headerParam('A', COUNT)],
    };
    expect((await operationOf({ oapi })).parameters).toEqual([
      { name: 'a', in: 'cookie', required: true, schema: TEXT },
      { name: 'a', in: 'query', required: false, schema: { type: 'boolean' } },
      { name: 'b', in: 'query', schema: TEXT },
      { name: 'A', in: 'header', required: true, schema: COUNT },
    ]);
  });

  it('merges status by status, with a schema as written and a description for each', async () => {
    const oapi = {
      responses: { 200: SWG.jsonSchema(TEXT), 404: {}, 500: { description: 'Ours' }, default: {} },
    };
    const { responses } = await operationOf({ oapi });
    expect(responses[200]).toEqual({
      description: 'OK',
      content: { 'application/json': { schema: TEXT } },
    });
    expect(responses[404]).toEqual({ description: 'Not Found' });
    expect(responses[500]).toMatchObject({
      description: 'Ours',
      content: { 'application/json': {} },
    });
    expect(Object.keys(responses)).toEqual(expect.arrayContaining(['400', 'default']));
  });

  it('keeps the derived schema under an example', async () => {
    const content = { 'application/json': { example: 'Ada' } };
    const oapi = { requestBody: { content }, responses: { 200: { content }, 500: { content } } };
    const { requestBody, responses } = await operationOf({
      method: 'post',
      body: z.string(),
      oapi,
    });
    for (const part of [requestBody, responses[200], responses[500]])
      expect(Object.keys(part.content['application/json']).sort()).toEqual(['example', 'schema']);
  });

  it('that states another success has no guessed 200 beside it', async () => {
    const { responses } = await operationOf({ oapi: { responses: { 201: {} } } });
    expect(Object.keys(responses).filter((status) => status < '300')).toEqual(['201']);
  });

  it("adds to its router's parameters and responses, and replaces the rest", async () => {
    const defaults = {
      tags: ['Shop'],
      deprecated: true,
      headerParameters: [SWG.headerParam('X-Shop', TEXT), SWG.headerParam('X-Trace', TEXT)],
      responses: { 404: { description: 'Router' }, 410: { description: 'Router' } },
    };
    const oapi = {
      tags: ['Books'],
      deprecated: undefined,
      headerParameters: [SWG.headerParam('x-shop', COUNT)],
      responses: { 404: { description: 'Route' } },
    };
    expect(await operationOf({ oapi }, {}, { oapi: defaults })).toMatchObject({
      tags: ['Books'],
      deprecated: true,
      parameters: [{ name: 'x-shop', schema: COUNT }, { name: 'X-Trace' }],
      responses: { 404: { description: 'Route' }, 410: { description: 'Router' } },
    });
  });

  it("may refer to the config's components, but not to nothing", async () => {
    const components = {
      parameters: { Page: SWG.queryParam('page', COUNT) },
      responses: { Gone: {} },
    };
    const page = { $ref: '#/components/parameters/Page' };
    const gone = { $ref: '#/components/responses/Gone' };
    const oapi = { queryParameters: [page], responses: { 400: gone } };
    const { parameters, responses } = await operationOf({ oapi }, { components });
    expect([parameters, responses[400]]).toEqual([[page], gone]);
    expectMistake(
      () => documentedApp([{ oapi }]),
      'OAPI_REF_DANGLING',
      'GET /it',
      'nothing is at #/components/',
    );
  });

  it('is not changed by being used', async () => {
    const make = () => ({
      pathParameters: [{ name: 'id' }],
      responses: { 200: SWG.jsonSchemaRef('Any') },
    });
    const oapi = make();
    await operationOf({ path: '/:id', oapi });
    expect(oapi).toEqual(make());
  });
});

describe('SWG', () => {
  const file = expect.objectContaining({ type: 'string' });
  it.each([
    ['jsonSchema', SWG.jsonSchema(z.string()), 'application/json', TEXT, undefined],
    [
      'formDataSchema',
      SWG.formDataSchema(z.object({ f: z.file() })),
      'multipart/form-data',
      { type: 'object', properties: { f: file }, required: ['f'] },
      undefined,
    ],
    [
      'singleFileSchema',
      SWG.singleFileSchema(),
      'multipart/form-data',
      { type: 'object', properties: { file }, required: ['file'] },
      true,
    ],
    [
      'an optional file',
      SWG.singleFileSchema('f', false),
      'multipart/form-data',
      { type: 'object', properties: { f: file } },
      false,
    ],
  ])('makes a request body with %s', async (_, requestBody, type, schema, required) => {
    const operation = await operationOf({ method: 'post', oapi: { requestBody } });
    expect(operation.requestBody).toEqual({ required, content: { [type]: { schema } } });
  });

  it('makes each kind of security scheme, and requirements for them', async () => {
    const { BearerAuth, BasicAuth, ApiKeyAuth, OpenID, OAuth2 } = SWG.securitySchemes;
    const schemes = {
      bearer: BearerAuth(),
      basic: BasicAuth(),
      header: ApiKeyAuth('X-Key'),
      query: ApiKeyAuth('key', 'query'),
      openId: OpenID('https://id.test/meta'),
      oauth: OAuth2('/authorize', '/token', { read: 'Read' }),
      noScopes: OAuth2('/authorize', '/token'),
    };
    const document = await documentWith(
      [{ oapi: { security: [SWG.security('oauth', ['read']), 'basic'] } }],
      (builder) =>
        builder.withSecuritySchemes(schemes).withDefaultSecurity([SWG.security('bearer')]),
    );
    const flows = (scopes) => ({
      authorizationCode: { authorizationUrl: '/authorize', tokenUrl: '/token', scopes },
    });
    expect(document.components.securitySchemes).toEqual({
      bearer: { type: 'http', scheme: 'bearer' },
      basic: { type: 'http', scheme: 'basic' },
      header: { type: 'apiKey', in: 'header', name: 'X-Key' },
      query: { type: 'apiKey', in: 'query', name: 'key' },
      openId: { type: 'openIdConnect', openIdConnectUrl: 'https://id.test/meta' },
      oauth: { type: 'oauth2', flows: flows({ read: 'Read' }) },
      noScopes: { type: 'oauth2', flows: flows({}) },
    });
    expect(document.security).toEqual([{ bearer: [] }]);
    expect(document.paths['/it'].get.security).toEqual([{ oauth: ['read'] }, { basic: [] }]);
  });
});
