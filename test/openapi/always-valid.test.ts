import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { GRAMMAR } from '../../src/openapi/grammar.js';
import { documentedApp, documentWith } from '../support/documented.js';
import { expectMistake } from '../support/mistake.js';
import { documentOf } from '../support/openapi.js';

const json = { 'application/json': {} };
const query = (fields) => ({ queryParameters: [{ name: 'q', ...fields }] });
const ok = (fields) => ({ responses: { 200: fields } });
const scheme = (fields) => ({ components: { securitySchemes: { door: fields } } });

describe('an oapi block that would make the document invalid', () => {
  it.each([
    ['text', 'oapi must be an object'],
    [{ tags: 'Books' }, 'oapi.tags must be a list'],
    [{ summary: 1 }, 'oapi.summary must be a string'],
    [{ externalDocs: {} }, 'needs url'],
    [{ externalDocs: { url: 'see the wiki' } }, 'must be a URL'],
    [{ pathOverride: 'books' }, 'a whole path'],
    [{ responses: { ok: {} } }, 'a status such as 200'],
    [{ responses: { 200: 'OK' } }, 'oapi.responses.200 must be an object'],
    [{ parameters: [{ name: 'q', in: 'body' }] }, 'Use one of: path, query'],
    [{ pathParameters: [{ name: '{id}' }] }, 'no braces'],
    [{ queryParameters: [null] }, 'oapi.queryParameters.0 needs name'],
    [query({ style: 'matrix' }), 'Use one of: form'],
    [query({ schema: 'string' }), 'must be a schema'],
    [query({ schema: {}, content: json }), 'both schema and content'],
    [query({ content: {} }), 'one media type'],
    [ok({ headers: { A: { style: 'form' } } }), 'Use one of: simple'],
    [ok({ links: { next: {} } }), 'needs operationId or operationRef'],
    [{ servers: [{ url: '/', variables: { v: { default: '', enum: [] } } }] }, 'empty enum'],
  ])('%j throws: %s', (oapi, fix) => {
    expectMistake(() => documentedApp([{ oapi }]), 'OAPI_INVALID', 'GET /it', fix);
  });

  it("throws at Swagger 2's keys, and at a $ref where none may stand", () => {
    const declare = (oapi) => () => documentedApp([{ oapi }]);
    expectMistake(
      declare(query({ type: 'string' })),
      'KEY_UNKNOWN',
      'GET /it',
      '"type" in oapi.queryParameters.0',
    );
    expectMistake(
      declare({ externalDocs: { $ref: '#/info' } }),
      'KEY_UNKNOWN',
      'GET /it',
      '"$ref"',
    );
  });
});

describe('a config that would', () => {
  it.each([
    [{ info: { version: 1 } }, 'config.info.version must be a string'],
    [{ info: { contact: { email: 'nobody' } } }, 'an address such as'],
    [{ paths: { books: {} } }, 'Start it with "/"'],
    [{ components: { responses: { 'Not found': {} } } }, 'Use only letters'],
    [scheme({ type: 'bearer' }), 'SWG.securitySchemes'],
    [scheme({ type: 'apiKey', name: 'k', in: 'body' }), 'Use one of: header, query, cookie'],
    [scheme({ type: 'oauth2', flows: { password: { scopes: {} } } }), 'needs tokenUrl'],
  ])('%j throws: %s', (config, fix) => {
    expectMistake(() => documentedApp([], config), 'OAPI_INVALID', 'withSwagger()', fix);
  });
});

describe('what has only one meaning is mended', () => {
  it('in an operation', async () => {
    const oapi = {
      externalDocs: { url: 'https://wiki.test/Café 100%?a=%20' },
      headerParameters: [{ name: 'A', allowEmptyValue: true }],
      ...query({ content: json, style: 'form' }),
      requestBody: {},
    };
    const { get } = (await documentWith([{ oapi }])).paths['/it'];
    expect(get.externalDocs.url).toBe('https://wiki.test/Caf%C3%A9%20100%25?a=%20');
    expect(get.requestBody).toEqual({ content: json });
    expect(get.parameters).toEqual([
      { name: 'q', in: 'query', content: json },
      { name: 'A', in: 'header', schema: { type: 'string' } },
    ]);
  });

  it('in a config', async () => {
    const door = { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' };
    const webhooks = { sold: { post: { responses: {} } } };
    const document = await documentWith([], { ...scheme({ ...door, in: 'header' }), webhooks });
    expect(document.components.securitySchemes).toEqual({ door });
    expect(document.webhooks).toEqual({ sold: { post: {} } });
  });
});

describe('any object made of the known fields', () => {
  const WORDS = {
    in: ['query', 'header', 'cookie', 'path'],
    style: ['form', 'simple', 'deepObject'],
    type: ['http', 'apiKey', 'oauth2', 'openIdConnect', 'mutualTLS'],
    scheme: ['bearer', 'basic'],
    email: ['a@shop.test', 'a'],
  };
  const KEYS = {
    responses: ['200', '4XX', 'default', 'x-a'],
    content: ['text/plain'],
    paths: ['/a', 'x-a'],
  };

  function valueOf(type, field, depth) {
    if (type === 'string') return fc.constantFrom(...(WORDS[field] ?? ['a', '']));
    if (type === 'url') return fc.constantFrom('https://shop.test/a b', '/{a}', '#a');
    if (type === 'boolean') return fc.boolean();
    if (type === 'any' || type === 'schema') return fc.constant({});
    const size = { maxLength: depth > 5 ? 0 : 1 };
    const item = () => (depth > 5 ? fc.constant({}) : valueOf(type.slice(0, -2), field, depth + 1));
    if (type.endsWith('[]')) return fc.array(item(), size);
    if (type.endsWith('{}'))
      return fc
        .array(fc.tuple(fc.constantFrom(...(KEYS[field] ?? ['a'])), item()), size)
        .map(Object.fromEntries);
    const fields = Object.entries(GRAMMAR[type]).map(([name, kind]) => {
      const value = valueOf(kind.replace('!', ''), name, depth + 1);
      return [
        name,
        kind.startsWith('!')
          ? value
          : fc.oneof(fc.constant(undefined), fc.constant(undefined), value),
      ];
    });
    return fc.record(Object.fromEntries(fields));
  }

  it.each(['document', 'components', 'operation'])(
    'as %s is refused at startup, or valid',
    async (kind) => {
      let valid = 0;
      for (const value of fc.sample(valueOf(kind, '', 0), { seed: 31, numRuns: 150 })) {
        const config = { document: value, components: { components: value } }[kind];
        let app;
        try {
          ({ app } = documentedApp([{ oapi: config ? {} : value }], config));
        } catch (error) {
          expect(error.name, error.stack).toBe('StartupError');
          continue;
        }
        await documentOf(app);
        valid++;
      }
      expect(valid).toBeGreaterThan(40);
    },
  );
});
