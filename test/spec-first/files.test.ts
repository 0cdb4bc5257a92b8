import { truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { documentOf } from '../support/openapi.js';
import { mount, object, ref, replying, spec, writeFiles } from '../support/spec.js';

const CLEAN = `openapi: '3.0.3'
info: { title: Café, version: '1.10' }
paths:
  /pets:
    get:
      parameters:
        - { name: v, in: query, schema: { type: string, enum: ['1.0', '2024-01-01', 'true'] } }
        - { name: w, in: query, schema: { type: string, format: breed } }
      responses:
        '200': { description: OK }
        '4XX': { description: OK }
`;

const utf16 = (text) => Buffer.from(text, 'utf16le');
const documentFrom = async (files) => documentOf((await mount(writeFiles(files))).app);
const failureOf = (given, handlers?) => mount(given, handlers).catch((error) => error);

describe('a file as people save it', () => {
  const asJson = JSON.stringify(parse(CLEAN), undefined, 2);

  it.each([
    ['a byte-order mark', 'a.yaml', `\uFEFF${CLEAN}`],
    ['a byte-order mark before JSON', 'a.json', `\uFEFF${asJson}`],
    ['UTF-16', 'a.yaml', utf16(`\uFEFF${CLEAN}`)],
    ['big-endian UTF-16', 'a.json', utf16(`\uFEFF${asJson}`).swap16()],
    ['UTF-16 with no mark', 'a.yaml', utf16(CLEAN)],
    ['CRLF', 'a.yml', CLEAN.replaceAll('\n', '\r\n')],
    ['an upper-case extension', 'A.YAML', CLEAN],
    ['no extension', 'openapi', asJson],
    ['a space and a percent sign in its name', '100% my api.JSON', asJson],
    ['nothing quoted', 'a.yaml', CLEAN.replaceAll("'", '')],
    ['a short version', 'a.yaml', CLEAN.replace("'3.0.3'", '3.0')],
    ['a YAML 1.1 header', 'a.yaml', `%YAML 1.1\n---\n${CLEAN.replaceAll("'", '')}`],
    ['a range in lower case', 'a.yaml', CLEAN.replace('4XX', '4xx')],
    [
      'anchors and merge keys',
      'a.yaml',
      CLEAN.replace("'200': {", "'200': &ok {").replace(
        "'4XX': { description: OK }",
        "'4XX': { <<: *ok }",
      ),
    ],
    [
      'x- keys',
      'a.yaml',
      `x-logo: { $ref: 'https://example.com/a' }\n${CLEAN.replace('paths:', 'paths:\n  x-note: hello')}`,
    ],
  ])('gives the same document with %s', async (_name, file, content) => {
    expect(await documentFrom({ [file]: content })).toEqual(
      await documentFrom({ 'a.yaml': CLEAN }),
    );
  });

  it('may use one anchor hundreds of times', async () => {
    const uses = Array.from({ length: 300 }, (_, at) => `  /p${at}: *item\n`).join('');
    const text = `${CLEAN.replace('/pets:', '/pets: &item')}${uses}`;
    expect(Object.keys((await documentFrom({ 'a.yaml': text })).paths)).toHaveLength(301);
  });

  it('is found by a file URL', async () => {
    const { app } = await mount(pathToFileURL(writeFiles({ 'a.yaml': CLEAN })), {}, { mock: true });
    await request(app).get('/pets?v=1.0').expect(200);
  });

  it('may have slips that leave no doubt, and is told of a stray key', async () => {
    const text = `openapi: 3.1.0
info: { title: 7, version: 1, license: { name: MIT, identifier: MIT, url: 'https://example.com' } }
servers: [{ url: '/{v}', variables: { v: { default: 1.0 } } }]
basePath: /v1
paths:
  /pets:
    get:
      summary:
      deprecated: 'true'
      consumes: [text/plain]
      security: [{ oauth: }]
      responses:
        200:
components:
  securitySchemes:
    oauth: { type: oauth2, flows: { clientCredentials: { tokenUrl: /token } } }
`;
    const { app, logs } = await mount(writeFiles({ 'a.yaml': text }));
    expect((await documentOf(app)).paths['/pets'].get).toMatchObject({
      deprecated: true,
      security: [{ oauth: [] }],
    });
    expect(logs.warn).toEqual([
      expect.stringContaining('"basePath"'),
      expect.stringMatching(/#\/paths\/~1pets\/get: "consumes"/),
    ]);
  });
});

describe('references', () => {
  it('reach into local files, from each file’s own folder, and may recur', async () => {
    const file = writeFiles({
      'api.json': spec(
        { '/pets': { $ref: 'paths/pets.yaml', summary: 'Pets' } },
        { components: { schemas: { Animal: { $ref: 'my%20models/pet.json' } } } },
      ),
      'paths/pets.yaml': `post:
  operationId: add
  requestBody: { $ref: '../shared.yaml#/Body', description: A pet }
  responses: { 200: { content: { application/json: { schema: { $ref: '../my models/pet.json' } } } } }`,
      'shared.yaml': `Body: { content: { application/json: { schema: { $ref: 'my models/pet.json' } } } }\nAge: { type: integer }`,
      'my models/pet.json': object({ age: { $ref: '../shared.yaml#/Age' }, friend: { $ref: '#' } }),
    });
    const { app } = await mount(file, { add: (req) => req.body });

    await request(app)
      .post('/pets')
      .send({ friend: { age: 2, x: 1 } })
      .expect(200, { friend: { age: 2 } });
    await request(app)
      .post('/pets')
      .send({ friend: { age: 'old' } })
      .expect(400);
    const { components, paths } = await documentOf(app);
    expect(Object.keys(components.schemas)).toEqual(expect.arrayContaining(['Animal', 'Age']));
    expect(paths['/pets'].post).toMatchObject({
      summary: 'Pets',
      requestBody: { description: 'A pet' },
    });
  });

  it.each([
    '#/components/schemas/Pet/properties/id',
    '#/components/schemas/Alias/properties/id',
    '#/components/schemas/Pet/$defs/a~1b',
    '#petId',
  ])('may point inside a schema: %s', async ($ref) => {
    const Pet = {
      ...object({ id: { type: 'integer', $anchor: 'petId' } }),
      $defs: { 'a/b': { type: 'integer' } },
    };
    const description = spec(
      { '/a': { get: replying({ $ref }) } },
      { components: { schemas: { Pet, Alias: ref('Pet') } } },
    );
    const { app } = await mount(description, { 'GET /a': (req) => (req.query.bad ? 'x' : 1) });
    await request(app).get('/a').expect(200);
    await request(app).get('/a?bad=1').expect(500);
    await documentOf(app);
  });

  it('leave the given document as it was', async () => {
    const description = spec({ '/a': { get: replying({ type: 'string', nullable: true }) } });
    const before = structuredClone(description);
    await mount(description);
    expect(description).toEqual(before);
  });
});

describe('a bad file', () => {
  const withSchema = (schema, components?) =>
    spec({ '/a': { get: replying(schema) } }, { components });
  const withOperation = (get) => spec({ '/a': { get } });
  const PLACE = 'a.json at #/paths/~1a/get';

  it.each([
    [
      'SPEC_SYNTAX',
      { 'a.yaml': 'openapi: 3.1.0\ninfo:\n\ttitle: x' },
      'a.yaml at line 3, column 1',
    ],
    [
      'SPEC_SYNTAX',
      { 'a.json': '{\n  "openapi": "3.1.0",\n  "paths": ]\n}' },
      'a.json at line 3, column 12',
    ],
    ['SPEC_SYNTAX', { 'a.json': '{\n  "openapi": "3.1.0",\n}' }, 'a.json at line 3, column 1'],
    ['SPEC_SYNTAX', { 'a.yaml': 'paths:\n  /a: {}\n  /a: {}' }, /line 3.*"\/a" stands twice/],
    ['SPEC_SYNTAX', { 'a.yaml': 'a: &loop\n  b: *loop' }, /line 2.*use \$ref/],
    ['SPEC_SYNTAX', { 'a.yaml': 'a: { <<: 3 }' }, 'cannot be parsed'],
    ['SPEC_SYNTAX', { 'a.yaml': Buffer.from(CLEAN, 'latin1') }, /line 2.*Save it as UTF-8/],
    [
      'SPEC_SYNTAX',
      { 'a.json': withSchema({ $ref: 'b.yaml' }), 'b.yaml': 'a: [' },
      'b.yaml at line 1',
    ],
    ['SPEC_VERSION', { 'a.yaml': 'swagger: "1.2"' }, 'version 1.2 is not supported'],
    ['SPEC_VERSION', { 'a.yaml': 'openapi: 3.3.0' }, 'OpenAPI 3.0, 3.1 or 3.2'],
    ['SPEC_VERSION', { 'a.yaml': '' }, 'no OpenAPI description'],
    [
      'SPEC_REF_DANGLING',
      { 'a.json': withSchema(ref('Pet%')) },
      `${PLACE}/responses/200/content/application~1json/schema: the $ref "#/components/schemas/Pet%"`,
    ],
    [
      'SPEC_REF_DANGLING',
      { 'a.json': withSchema({ $ref: 'gone.yaml' }) },
      'gone.yaml, which cannot be read',
    ],
    [
      'SPEC_REF_DANGLING',
      { 'a.json': withSchema(ref('A'), { schemas: { A: ref('B'), B: ref('A') } }) },
      'circle',
    ],
    [
      'SPEC_REF_DANGLING',
      { 'a.json': withOperation({ requestBody: { $ref: '#/paths/~1a/get/requestBody' } }) },
      'circle',
    ],
    [
      'SPEC_REF_REMOTE',
      { 'a.json': withSchema({ $ref: 'https://example.com/pet.json' }) },
      /nothing is fetched\. Download/,
    ],
    [
      'SPEC_INVALID',
      { 'a.json': withSchema(object({ a: { type: 'text' } })) },
      '/schema/properties/a/type',
    ],
    ['SPEC_INVALID', { 'a.json': withSchema({ pattern: '(' }) }, '/schema/pattern'],
    ['SPEC_INVALID', { 'a.json': withOperation({ securty: [] }) }, 'Did you mean "security"?'],
    [
      'SPEC_INVALID',
      { 'a.json': withOperation({ parameters: {} }) },
      `${PLACE}/parameters: this must be a list`,
    ],
    ['SPEC_INVALID', { 'a.json': withOperation({ parameters: [{ in: 'query' }] }) }, 'has no name'],
    [
      'SPEC_INVALID',
      { 'a.json': withOperation({ parameters: [{ name: 'a', in: 'body' }] }) },
      'Use one of: path',
    ],
    ['SPEC_INVALID', { 'a.json': withOperation('text') }, 'must be an object'],
    [
      'SPEC_TOO_LARGE',
      { 'a.json': `{"a":${'['.repeat(1e5)}${']'.repeat(1e5)}}` },
      'nested too deeply',
    ],
  ])('is refused with %s, its place and a fix (%#)', async (code, files, message) => {
    const error = await failureOf(writeFiles(files), { 'GET /a': () => 1 });
    expect(error.code).toBe(code);
    expect(error.message).toMatch(message);
  });

  it.each([
    [{ summary: [] }, 'must be text'],
    [{ deprecated: 1 }, 'true or false'],
  ])('costs only a warning for %j, which checks nothing', async (operation, message) => {
    const { app, logs } = await mount(withOperation(operation), { 'GET /a': () => 1 });
    expect(logs.warn).toEqual([expect.stringContaining(message)]);
    await request(app).get('/a').expect(200);
  });

  it.each([
    ['pets', 'Write /pets'],
    ['/{a}{b}', 'nothing between them'],
    ['/\ud800', 'half of a character'],
  ])('leaves out the path %s, and is refused if it has a handler', async (path, message) => {
    const description = spec({ [path]: { get: { operationId: 'odd' } }, '/a/b': { get: {} } });
    const { app, logs } = await mount(description, {}, { mock: true });
    expect(logs.warn).toEqual([expect.stringContaining(message)]);
    await request(app).get('/a/b').expect(200);
    expect(await failureOf(description, { odd: () => 1 })).toMatchObject({
      code: 'SPEC_INVALID',
      message: expect.stringContaining(message),
    });
  });

  it.each(['[*PREVIOUS, *PREVIOUS]', '{ <<: [*PREVIOUS, *PREVIOUS] }'])(
    'is refused when %s doubles sixty times',
    async (step) => {
      const lines = Array.from(
        { length: 60 },
        (_, at) => `k${at + 1}: &a${at + 1} ${step.replaceAll('PREVIOUS', `a${at}`)}`,
      );
      const error = await failureOf(
        writeFiles({ 'a.yaml': ['k0: &a0 { a: 1 }', ...lines].join('\n') }),
      );
      expect(error.message).toMatch(/^\[SPEC_TOO_LARGE\].*aliases/);
    },
  );

  it('is refused unread when it is too large', async () => {
    const file = writeFiles({ 'a.yaml': CLEAN });
    truncateSync(file, 129 * 1024 * 1024);
    expect((await failureOf(file)).message).toMatch(/^\[SPEC_TOO_LARGE\].*128 MiB/);
  });

  it('is refused when it is missing, a folder, remote or no data', async () => {
    const file = writeFiles({ 'a.yaml': CLEAN });
    const circular = spec({});
    circular.paths['/a'] = circular;
    expect((await failureOf('gone.yaml')).message).toMatch(
      '[SPEC_UNREADABLE] gone.yaml: there is no such file',
    );
    expect((await failureOf(dirname(file))).message).toMatch('not a file');
    expect((await failureOf(`${file}/b`)).message).toMatch('ENOTDIR');
    expect((await failureOf('https://example.com/a.yaml')).code).toBe('SPEC_REF_REMOTE');
    expect((await failureOf(circular)).message).toMatch('not plain JSON');
    expect((await failureOf(7)).code).toBe('OPTION_INVALID');
  });
});
