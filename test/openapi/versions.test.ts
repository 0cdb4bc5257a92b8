import { getOpenApiDocument, SWG } from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { eventStream } from '../../src/openapi/event-streams.js';
import { restore, toVersion } from '../../src/openapi/versions.js';
import { judgeBy } from '../support/conformance.js';
import { documentedApp } from '../support/documented.js';
import { libraryApp } from '../support/library-app.js';
import { documentOf, expectValidDocument } from '../support/openapi.js';
import { faultsBy30 } from '../support/openapi-30.js';

const TEXT = { type: 'string' };
const NUMBER = { type: 'number' };
const NULL = { type: 'null' };
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const tuple = (item) => ({ type: 'array', prefixItems: [item], items: false });
const VALUES = [
  null,
  0,
  1,
  5,
  1.5,
  'a',
  'b',
  true,
  [],
  ['a'],
  [1],
  ['a', 1],
  {},
  { a: 1 },
  { b: 'a' },
];

function documentAround(schemas, rest = {}): any {
  return {
    openapi: '3.1.0',
    info: { title: 'A', version: '1' },
    paths: {},
    components: { schemas },
    ...rest,
  };
}

describe('a schema in 3.0', () => {
  const others = { Text: TEXT, Texts: tuple(TEXT), Numbers: tuple(NUMBER) };

  async function verdicts(schema) {
    const whole = documentAround({ ...others, It: schema });
    const old: any = toVersion(structuredClone(whole), '3.0');
    await expectValidDocument(old, '3.0');
    const { faultsOf } = judgeBy(whole);
    const taken = (faults) => VALUES.filter((value) => faults(ref('It'), value).length === 0);
    return { old, before: taken(faultsOf), after: taken(faultsBy30(old)) };
  }

  it.each([
    [true],
    [false],
    [NULL],
    [{ type: ['string', 'null'] }],
    [{ type: ['string', 'integer', 'null'], minimum: 1 }],
    [{ type: ['string', 'number'], anyOf: [{ const: 'a' }, { const: 5 }] }],
    [{ anyOf: [{ ...TEXT, enum: ['a'] }, NULL], description: 'Or none' }],
    [{ anyOf: [{ ...TEXT, const: 'a' }, NULL] }],
    [{ anyOf: [TEXT, NULL], enum: ['b'] }],
    [{ anyOf: [ref('Text'), NULL] }],
    [{ ...ref('Text'), const: 'a' }],
    [{ const: null }],
    [{ const: 'a', enum: ['a', 'b'] }],
    [{ ...NUMBER, exclusiveMinimum: 0, exclusiveMaximum: 5 }],
    [{ ...NUMBER, minimum: 1, exclusiveMinimum: 0, maximum: 5, exclusiveMaximum: 5 }],
    [{ type: 'array' }],
    [{ type: 'object', required: [], properties: { a: false }, additionalProperties: TEXT }],
    [{ not: NULL, examples: ['a', 'b'] }],
    [{ oneOf: [ref('Text'), NUMBER] }],
  ])('takes the same values as %j', async (schema) => {
    const { before, after } = await verdicts(schema);
    expect(after).toEqual(before);
  });

  it.each([
    [tuple(TEXT)],
    [{ type: 'array', prefixItems: [TEXT], items: NUMBER }],
    [{ type: 'array', prefixItems: [TEXT], items: true }],
    [{ type: 'object', propertyNames: { const: 'a' }, own: 'keyword' }],
    [{ type: 'object', patternProperties: { '^a': NUMBER }, additionalProperties: false }],
    [{ if: TEXT, then: { const: 'a' } }],
    [{ ...TEXT, pattern: '^\\p{Lu}' }],
    [{ not: { contains: TEXT } }],
  ])('takes all that %j does, and keeps the rest aside', async (schema) => {
    const { old, before, after } = await verdicts(schema);
    expect(after).toEqual(expect.arrayContaining(before));
    expect(restore(old).components.schemas.It).toEqual(schema);
  });

  it('lets options overlap that only a lost keyword told apart', async () => {
    const oneOf = [ref('Texts'), ref('Numbers')];
    const { old, before, after } = await verdicts({ oneOf });
    expect(after).toEqual(expect.arrayContaining(before));
    expect(restore(old).components.schemas.It.oneOf).toEqual(oneOf);
  });

  it('spells null as generators expect it, and leaves data alone', () => {
    const data = { type: ['a', 'null'], const: 1 };
    const schemas = {
      A: { anyOf: [TEXT, NULL], examples: ['a'] },
      B: { default: data },
      C: { enum: [] },
      D: NULL,
    };
    const old = toVersion(documentAround(schemas), '3.0');
    expect(old.components.schemas).toMatchObject({
      A: { type: 'string', nullable: true, example: 'a' },
      B: { default: data },
      C: { not: {} },
    });
    expect(restore(old).components.schemas.D).toEqual(NULL);
  });
});

describe('a document', () => {
  it.each(['3.0', '3.1', '3.2'])('is valid as %s', async (openapi) => {
    const { paths } = await documentOf(libraryApp(), { openapi });
    expect(Object.keys(paths)).toContain('/v1/books');
  });

  it('keeps aside what 3.0 has no field for, and gets it back', async () => {
    const hook = { post: { responses: { 200: { description: 'OK' } } } };
    const whole = documentAround(
      {},
      {
        info: {
          title: 'A',
          version: '1',
          summary: 'B',
          license: { name: 'MIT', identifier: 'MIT' },
        },
        security: [{ token: ['admin'], sso: ['read'] }],
        paths: {
          '/a': { get: { ...hook.post, security: [{ token: ['staff'] }] } },
          'x-a': { get: 1 },
        },
        webhooks: { paid: hook },
      },
    );
    whole.components.securitySchemes = {
      token: SWG.securitySchemes.BearerAuth(),
      sso: SWG.securitySchemes.OpenID('https://sso.test'),
      certificate: { type: 'mutualTLS' },
    };
    const old = toVersion(whole, '3.0');
    await expectValidDocument(old, '3.0');
    expect(old.security).toEqual([{ token: [], sso: ['read'] }]);
    expect(restore(old)).toEqual({ ...whole, openapi: '3.0.3' });
  });

  it('has its path items in place in 3.0, each operation with a response', async () => {
    const item = { $ref: '#/components/pathItems/A' };
    const get = { callbacks: { again: { '{$url}': item } } };
    const components = { schemas: {}, pathItems: { A: { get } } };
    const old = toVersion(documentAround({}, { paths: { '/a': item }, components }), '3.0');
    await expectValidDocument(old, '3.0');
    expect(Object.keys(old.paths['/a'].get.responses)).toEqual(['default']);
  });
});

describe('an event stream in 3.2', () => {
  const asText = (contentSchema) => ({
    ...TEXT,
    contentMediaType: 'application/json',
    contentSchema,
  });
  const mediaOf = (document) =>
    document.paths['/it'].get.responses[200].content['text/event-stream'];
  const around = (response) =>
    documentAround({}, { paths: { '/it': { get: { responses: { 200: response } } } } });

  it('has the schema of an event as it arrives', async () => {
    const { app } = documentedApp([{ events: z.string() }]);
    const newer = await documentOf(app, { openapi: '3.2' });
    expect(mediaOf(newer)).toEqual({
      itemSchema: { type: 'object', properties: { data: asText(TEXT) }, required: ['data'] },
    });
    expect(restore(newer)).toEqual({ ...getOpenApiDocument(app), openapi: '3.2.0' });
  });

  it('has an option for each name', async () => {
    const whole = around(
      eventStream(
        new Map([
          ['made', TEXT],
          ['gone', NUMBER],
        ]),
      ),
    );
    const newer = toVersion(whole, '3.2');
    await expectValidDocument(newer, '3.2');
    expect(mediaOf(newer).itemSchema.oneOf).toMatchObject([
      { properties: { event: { const: 'made' }, data: asText(TEXT) } },
      { properties: { event: { const: 'gone' }, data: asText(NUMBER) } },
    ]);
    expect(restore(newer).paths).toEqual(whole.paths);
  });

  it('stays as it is where it was written by hand', () => {
    const written = (media) =>
      around({ description: 'OK', content: { 'text/event-stream': media } });
    expect(mediaOf(toVersion(written({ schema: TEXT }), '3.2'))).toEqual({ schema: TEXT });
    expect(mediaOf(toVersion(written({ 'x-itemSchema': TEXT }), '3.2'))).toEqual({
      itemSchema: TEXT,
    });
  });
});
