import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { readDocument } from '../../src/spec-first/load/read-document.js';
import { documentOf } from '../support/openapi.js';
import { json, mount, object, ref, replying, spec, writeFiles } from '../support/spec.js';

const TEXT = { type: 'string' };
const taking = (schema) => ({ requestBody: json(schema) });
const statusOf = async (app, path) => (await request(app).post(path).send({})).status;

/** The operation is at /a, beside a sound one at /b. */
const beside = (post, schemas = {}, rest = {}) =>
  spec({ '/a': { post }, '/b': { post: { security: [] } } }, { components: { schemas }, ...rest });

describe('a fault that would weaken a check', () => {
  it.each([
    ['a pattern that is no text', beside(taking({ pattern: 0 })), '/schema/pattern'],
    ['a flag in a pattern', beside(taking({ pattern: '(?i)a' })), 'cannot read the pattern'],
    ['a bound in words', beside(taking({ maximum: 'ten' })), 'must be number'],
    ['a field that is no schema', beside(taking(object({ a: 'string' }))), 'must be a schema'],
    ['a list that is none', beside(taking({ allOf: TEXT })), '/allOf'],
    ['an empty $ref', beside(taking({ $ref: null })), 'quote it'],
    ['a dangling $dynamicRef', beside(taking({ $dynamicRef: '#gone' })), 'points to nothing'],
    ['a success’s schema', beside(replying({ required: 'a' })), '/required'],
    ['a lone default response', beside({ responses: { default: json(ref('Gone')) } }), 'Gone'],
    ['a success with no status', beside({ responses: { '200 OK': {} } }), '"200 OK"'],
    [
      'a parameter’s style',
      beside({ parameters: [{ name: 'a', in: 'query', style: 'odd' }] }),
      'odd',
    ],
    ['its own security', beside({ security: 'token' }), 'must be a list'],
    ['the file’s security', beside({}, {}, { securty: [] }), 'Did you mean "security"'],
    [
      'a schema three references away',
      beside(taking(ref('A')), {
        A: object({ b: ref('B') }),
        B: { items: ref('C') },
        C: { type: 'text' },
      }),
      'schemas/C/type',
    ],
    [
      'a subtype that a tag may pick',
      beside(taking(ref('Owner')), {
        Owner: object({ pet: ref('Pet') }),
        Pet: { ...object({ t: TEXT }), discriminator: { propertyName: 't' } },
        Cat: { allOf: [ref('Pet')], minProperties: -1 },
      }),
      'Cat/minProperties',
    ],
  ])('withholds only its operation: %s', async (_name, description, message) => {
    const { app, logs } = await mount(description, {}, { mock: true });
    expect([await statusOf(app, '/a'), await statusOf(app, '/b')]).toEqual([501, 200]);
    expect(logs.warn).toEqual([expect.stringContaining(message)]);
    expect(logs.warn[0]).toContain('POST /a cannot be served');
    await documentOf(app);
    await expect(mount(description, { 'POST /a': () => 1 })).rejects.toThrow(message);
    await mount(description, { 'POST /b': () => 1 });
  });

  it('is one warning, however many operations it costs', async () => {
    const paths = Object.fromEntries(
      [1, 2, 3, 4, 5].map((at) => [`/p${at}`, { post: taking(ref('A')) }]),
    );
    const description = spec(paths, { components: { schemas: { A: { pattern: '(' } } } });
    expect((await mount(description)).logs.warn).toEqual([
      expect.stringContaining('/p3 and 2 more'),
    ]);
    const { paths: read } = await readDocument(description, () => {});
    expect(read['/p1'].post['x-expressive-fault']).toContain('schemas/A/pattern');
  });

  it('is logged at each request, with no stack', async () => {
    const { app, logs } = await mount(beside(taking({ pattern: 0 })), {}, { mock: true });
    await statusOf(app, '/a');
    expect(logs.error).toEqual([expect.stringMatching(/^POST \/a 501 .*which the log names$/)]);
  });

  it('of a path’s parameters costs each of its operations', async () => {
    const { app } = await mount(
      spec({ '/a': { parameters: [ref('Gone')], post: {} } }),
      {},
      { mock: true },
    );
    expect(await statusOf(app, '/a')).toBe(501);
  });
});

describe('a fault that weakens no check', () => {
  const Pet = { ...object({ t: TEXT }), discriminator: { propertyName: 't' } };

  it.each([
    ['an unused schema', beside({}, { Unused: { pattern: 0 } }), 'Unused/pattern'],
    ['a list of tags', beside({}, {}, { tags: 1 }), '#/tags'],
    ['a list of servers', beside({}, {}, { servers: 1 }), '#/servers'],
    ['the info', beside({}, {}, { info: 1 }), '#/info'],
    ['the webhooks', beside({}, {}, { webhooks: 1 }), '#/webhooks'],
    ['the schemes', beside({}, {}, { components: { securitySchemes: 1 } }), 'securitySchemes'],
    ['the components', beside({}, {}, { components: { $ref: '#/components' } }), 'circle'],
    ['a title', beside(taking({ title: 5 })), '/title'],
    ['a failure’s schema', beside({ responses: { 200: {}, 404: json(ref('Gone')) } }), 'Gone'],
    [
      'a header of a response',
      beside({ responses: { 200: { headers: { A: ref('Gone') } } } }),
      'Gone',
    ],
    ['a failure with no status', beside({ responses: { 200: {}, 999: {} } }), '"999"'],
    ['a link that is no URL', beside({ externalDocs: { url: 'see the wiki' } }), 'must be a URL'],
    ['a webhook', beside({}, {}, { webhooks: { a: { post: taking({ type: 1 }) } } }), 'webhooks'],
    [
      'a callback that holds itself',
      beside({ callbacks: { a: { '{$url}': { $ref: '#/paths/~1a' } } } }),
      'circle',
    ],
    [
      'another subtype',
      beside(taking(ref('Dog')), {
        Pet,
        Dog: { allOf: [ref('Pet')] },
        Cat: { allOf: [ref('Pet')], enum: 1 },
      }),
      'Cat/enum',
    ],
    [
      'a mapping',
      beside(taking({ discriminator: { propertyName: 't', mapping: { a: '#/gone' } } })),
      '#/gone',
    ],
    ['a discriminator', beside(taking({ discriminator: 't' })), 'no propertyName'],
    ['a misspelt keyword', beside(taking({ maxlength: 1 })), 'Did you mean "maxLength"'],
    ['Ajv’s own keyword', beside(taking({ $async: true })), 'start it with "x-"'],
    ['required on a field', beside(taking(object({ a: { required: true } }))), 'required: true'],
    ['nullable in quotes', beside(taking({ nullable: 'true' })), '"nullable"'],
    ['another dialect', beside(taking({ $schema: 'https://example.com/own' })), 'dialect'],
    ['Java’s intersection', beside(taking({ pattern: '[a-z&&[^b]]' })), 'may misread'],
    ['a rounded enum', beside(taking(object({ a: { enum: [2 ** 60] } }))), 'is rounded'],
    ['a pattern in doubt', beside(taking({ pattern: '\\h' })), 'may misread'],
    [
      'a keyword beside a $ref in 3.0',
      beside(
        taking({ ...ref('A'), type: 'object', minProperties: 1 }),
        { A: object({}) },
        { openapi: '3.0.3' },
      ),
      '"minProperties" is ignored',
    ],
  ])('is only a warning: %s', async (_name, description, message) => {
    const { app, logs } = await mount(description, { 'POST /a': (_req, res) => res.end() });
    expect(await statusOf(app, '/a')).toBe(200);
    expect(logs.warn).toEqual([expect.stringContaining(message)]);
    await documentOf(app);
  });

  it('is summed up where a file repeats it', async () => {
    const schemas = Object.fromEntries(
      Array.from({ length: 25 }, (_, at) => [`S${at}`, { name: 'a' }]),
    );
    const { logs } = await mount(beside({}, schemas));
    expect([logs.warn.length, logs.warn[10]]).toEqual([
      11,
      expect.stringMatching(/^At 15 more places: "name"/),
    ]);
  });
});

describe('YAML', () => {
  const TIDY = `openapi: 3.1.0
info:
  title: Pets
  version: '1'
  description: Note:\u00a0prose
paths:
  /a:
    get:
      tags:
        - 'a:\u00a0b'
      parameters:
        - name: n
          in: query
          schema:
            type: integer
`;
  const read = (text) => readDocument(writeFiles({ 'a.yaml': text }), expect.unreachable);

  it.each([
    ['CR line ends', TIDY.replaceAll('\n', '\r')],
    ['a no-break space after a colon', TIDY.replace('title: ', 'title:\u00a0')],
    ['one that YAML takes for text', TIDY.replace('type: ', 'type:\u00a0')],
    [
      'such spaces as an indent',
      TIDY.replace('  title', '\u00a0\u00a0title').replace('- name', '-\u2003name'),
    ],
  ])('loads with %s', async (_name, text) => {
    expect((await read(text)).paths).toEqual((await read(TIDY)).paths);
  });

  it('keeps such spaces in its text, and names one in a line that it cannot read', async () => {
    expect((await read(TIDY)).info.description).toBe('Note:\u00a0prose');
    await expect(read('a: [1] \u2060 b\n')).rejects.toThrow('U+2060');
  });
});
