import { describe, expect, it } from 'vitest';
import { FORMATS } from '../../src/diff/print.js';
import { json, object, ref, replying, spec } from '../support/spec.js';
import { changesOf, worstOf } from './changes.js';

const text = { type: 'string' };
const int = { type: 'integer' };
const ints = { type: 'array', items: int };
const file = { type: 'string', format: 'binary' };
const OK = { description: 'OK' };
const NOW = new Date('2030-06-01');

const api = (operation = {}, rest = {}, path = '/pets') =>
  spec({ [path]: { post: { responses: { 200: OK }, ...operation } } }, rest);
const taking = (name, schema, more = {}) =>
  api({ parameters: [{ name, in: 'query', schema, ...more }] });
const atPath = (name, schema, more = {}) =>
  api(
    { parameters: [{ name, in: 'path', required: true, schema, ...more }] },
    {},
    `/pets/{${name}}`,
  );
const body = (content, more = {}) => api({ requestBody: { content, ...more } });
const form = (type, schema, encoding?) =>
  body({ [type]: { schema: object({ a: schema }), encoding: encoding && { a: encoding } } });
const answering = (...statuses) =>
  api({ responses: Object.fromEntries(statuses.map((status) => [status, OK])) });
const reply = (more, status: any = 200) => api({ responses: { [status]: { ...OK, ...more } } });
const served = (url, path?) => api({}, { servers: url && [{ url }] }, path);

const bearer = { type: 'http', scheme: 'bearer' };
const key = (name) => ({ type: 'apiKey', in: 'header', name });
const oauth = (tokenUrl) => ({ type: 'oauth2', flows: { password: { tokenUrl, scopes: {} } } });
const SCHEMES = { user: bearer, admin: bearer, key: key('X-Key'), oauth: oauth('/token') };
const secured = (security, securitySchemes: object = SCHEMES) =>
  api({ security }, { components: { securitySchemes } });

const event = (name, data) => object({ event: { const: name }, data }, ['event', 'data']);
const stream = (schema, mark = 'data') =>
  reply({ 'x-events': mark, content: { 'text/event-stream': { schema } } });
const named = (...events) => stream({ oneOf: events }, 'named');
const itemised = (itemSchema, type = 'text/event-stream') => ({
  ...reply({ content: { [type]: { itemSchema } } }),
  openapi: '3.2.0',
});
const inJson = (contentSchema) => ({
  ...text,
  contentMediaType: 'application/json',
  contentSchema,
});

const call = (schema, responses: object = { 200: OK }) => ({
  post: { requestBody: json(schema), responses },
});
const hook = (...given: [any, any?]) => spec({}, { webhooks: { sold: call(...given) } });
const calling = (name, schema) =>
  api({ callbacks: { [name]: { '{$request.body#/url}': call(schema) } } });

const failing = (...known) =>
  reply(
    json({
      anyOf: [
        ...known,
        object({ error: object({ code: text, details: {} }, ['code']) }, ['error']),
      ],
    }),
    409,
  );
const failure = (code, details) =>
  object({ error: object({ code: { const: code }, details }, ['code']) }, ['error']);

const UNCHANGED: [string, object, object][] = [
  ['a path parameter’s name', atPath('id', int), atPath('petId', int)],
  [
    'a header’s letter case',
    taking('X-Id', int, { in: 'header' }),
    taking('x-id', int, { in: 'header' }),
  ],
  [
    'a default style spelt out',
    taking('a', ints),
    taking('a', ints, { style: 'form', explode: true }),
  ],
  ['explode on a single value', taking('a', int), taking('a', int, { explode: false })],
  [
    'an operation’s id and text',
    api({ operationId: 'a' }),
    api({ operationId: 'b', summary: 'Add' }),
  ],
  ['a prefix that moves into the server', served('/', '/v1/pets'), served('https://a.test/v1/')],
  [
    'a server’s variable',
    served('/v1'),
    api({ servers: [{ url: '/{v}', variables: { v: { default: 'v1' } } }] }),
  ],
  ['a server’s host', served('https://a.test/v1'), served('https://b.test/v1')],
  ['a charset', body({ 'text/plain': {} }), body({ 'Text/Plain; charset=utf-8': {} })],
  [
    'a file with and without a schema',
    body({ 'image/png': { schema: file } }),
    body({ 'image/png': {} }),
  ],
  [
    'JSON in a part',
    form('multipart/form-data', object({})),
    form('multipart/form-data', object({}), { contentType: 'application/json' }),
  ],
  [
    'a scheme’s name',
    secured([{ a: [] }], { a: key('X-Key') }),
    secured([{ b: [] }], { b: key('x-key') }),
  ],
  ['no security, said or not', api(), secured([])],
  [
    'security that the document states',
    secured([{ user: [] }]),
    api({}, { security: [{ user: [] }], components: { securitySchemes: SCHEMES } }),
  ],
  ['a callback’s name', calling('a', int), calling('b', int)],
  [
    'the order of callbacks to one address',
    api({ callbacks: { a: { '/u': call(int) }, b: { '/u': call(text) } } }),
    api({ callbacks: { b: { '/u': call(text) }, a: { '/u': call(int) } } }),
  ],
  ['named events in 3.2', named(event('a', int)), itemised(event('a', inJson(int)))],
  ['bare events in 3.2', stream(int), itemised(object({ data: inJson(int) }))],
  [
    'nullable in 3.0',
    { ...reply(json({ ...int, nullable: true })), openapi: '3.0.3' },
    reply(json({ type: ['integer', 'null'] })),
  ],
];

const CHANGED: [string, string, object, object][] = [
  ['breaking', 'POST /pets | operation | The operation was removed.', api(), spec({})],
  ['safe', 'The operation was added.', spec({}), api()],
  ['safe', 'is now deprecated', api(), api({ deprecated: true })],
  [
    'breaking',
    'was removed before its sunset on 2031-01-01',
    api({ 'x-sunset': '2031-01-01' }),
    spec({}),
  ],
  ['breaking', 'was removed.', api({ deprecated: true, 'x-sunset': '2' }), spec({})],
  ['breaking', 'is now served at "/v2/pets", and not at "/v1/pets"', served('/v1'), served('/v2')],
  ['unknown', 'is now served at', served('/v1'), served(undefined)],
  ['unknown', 'cannot be compared', body(json(int).content), body(json(ref('Missing')).content)],

  [
    'breaking',
    'request.query.a | The query parameter "a" was added, and is required.',
    api(),
    taking('a', int, { required: true }),
  ],
  ['safe', 'The cookie "a" was added.', api(), taking('a', int, { in: 'cookie' })],
  ['safe', 'was removed', taking('a', int), api()],
  ['breaking', 'is now required', taking('a', int), taking('a', int, { required: true })],
  [
    'breaking',
    'The path parameter "petId" now allows an integer in place of a string',
    atPath('id', text),
    atPath('petId', int),
  ],
  ['safe', 'now allows any text', atPath('id', int), atPath('id', text)],
  [
    'breaking',
    'in place of an integer',
    atPath('id', int),
    atPath('id', { ...text, format: 'uuid' }),
  ],
  ['safe', 'may now be repeated', taking('a', int), taking('a', ints)],
  ['breaking', 'in place of an array', taking('a', ints), taking('a', int)],
  [
    'breaking',
    '"form" without explode, and not in the style "form" with explode',
    taking('a', ints),
    taking('a', ints, { explode: false }),
  ],
  [
    'breaking',
    '"deepObject"',
    taking('a', object({})),
    taking('a', object({}), { style: 'deepObject' }),
  ],
  [
    'breaking',
    'with the delimiter "\\t"',
    taking('a', ints, { explode: false }),
    taking('a', ints, { explode: false, 'x-delimiter': '\t' }),
  ],
  ['breaking', '"label"', atPath('id', int), atPath('id', int, { style: 'label' })],
  [
    'breaking',
    'is now written as "application/json"',
    taking('a', ints),
    taking('a', undefined, json(ints)),
  ],
  [
    'breaking',
    'no longer allows an empty value',
    taking('a', text, { allowEmptyValue: true }),
    taking('a', text),
  ],
  ['safe', 'now allows unescaped', taking('a', text), taking('a', text, { allowReserved: true })],

  [
    'breaking',
    'request.body | The request body was added, and is required.',
    api(),
    body({ 'text/plain': {} }, { required: true }),
  ],
  [
    'breaking',
    'is no longer taken as "text/csv"',
    body({ 'text/csv': {}, 'text/plain': {} }),
    body({ 'text/plain': {} }),
  ],
  [
    'safe',
    'is now taken as "image/*"',
    body({ 'image/png': {} }),
    body({ 'image/*': {}, '*/*': {} }),
  ],
  [
    'breaking',
    'is no longer taken as "image/*"',
    body({ 'image/*': {} }),
    body({ 'image/png': {} }),
  ],
  [
    'breaking',
    'maxLength of 9',
    body({ 'image/png': { schema: file } }),
    body({ 'image/png': { schema: { ...file, maxLength: 9 } } }),
  ],
  [
    'breaking',
    'request.body.a | The field "a" of the request body is now written',
    form('application/x-www-form-urlencoded', ints),
    form('application/x-www-form-urlencoded', ints, { explode: false }),
  ],
  [
    'breaking',
    'is now a file of "image/png"',
    form('multipart/form-data', file),
    form('multipart/form-data', file, { contentType: 'image/png' }),
  ],
  [
    'safe',
    'is now a file of "image/*"',
    form('multipart/form-data', file, { contentType: 'image/png, image/gif' }),
    form('multipart/form-data', file, { contentType: 'image/*' }),
  ],

  [
    'breaking',
    'response.201 | The 201 response was added, and clients do not',
    answering(200),
    answering(201),
  ],
  [
    'breaking',
    'The 302 response was added',
    answering(200, 'default'),
    answering(200, 302, 'default'),
  ],
  [
    'safe',
    'The 404 response was added.',
    answering(200),
    answering(200, 304, 404, '5XX', 'default'),
  ],
  ['safe', 'The 404 response was removed.', answering(200, 201, 404), answering(200)],
  ['breaking', 'The 200 response was removed.', answering(200, 404), answering(404)],
  ['safe', 'The 200 response was added.', answering('2XX'), answering(200)],
  [
    'breaking',
    'The 200 response now allows a string',
    reply(json(int), 'default'),
    reply(json(text)),
  ],
  [
    'breaking',
    'The 404 response now allows a string',
    reply(json(int), 404),
    reply(json(text), '4XX'),
  ],
  ['breaking', 'no longer has content', reply(json(int)), reply({})],
  [
    'safe',
    'is now sent as "text/csv"',
    reply(json(int)),
    reply({ content: { ...json(int).content, 'text/csv': {} } }),
  ],
  [
    'breaking',
    'is no longer sent as "application/json"',
    reply(json(int)),
    reply({ content: { 'text/csv': {} } }),
  ],
  [
    'breaking',
    'response.200.header.ETag | The header "ETag" of the 200 response was removed.',
    reply({ headers: { ETag: { schema: text } } }),
    reply({}),
  ],
  [
    'breaking',
    'is now optional',
    reply({ headers: { A: { schema: text, required: true } } }),
    reply({ headers: { a: { schema: text } } }),
  ],
  [
    'safe',
    'no longer allows just any text',
    reply({ headers: { A: { schema: text } } }),
    reply({ headers: { A: { schema: int } } }),
  ],
  [
    'safe',
    'now lists an object whose "error.code" is "B"',
    failing(failure('A', int)),
    failing(failure('A', int), failure('B', text)),
  ],
  [
    'breaking',
    'where "error.code" is "A", now allows a string',
    failing(failure('A', int)),
    failing(failure('A', text)),
  ],

  [
    'breaking',
    'security | The operation now asks for "user", where it asked for no credentials.',
    api(),
    secured([{ user: [] }]),
  ],
  ['safe', '"user", or no credentials', secured([{ user: [] }]), secured([{ user: [] }, {}])],
  [
    'breaking',
    'where it asked for "user", or "key"',
    secured([{ user: [] }, { key: [] }]),
    secured([{ user: [] }]),
  ],
  ['breaking', '"user" and "key"', secured([{ user: [] }]), secured([{ user: [], key: [] }])],
  ['breaking', 'now asks for "admin"', secured([{ user: [] }]), secured([{ admin: [] }])],
  [
    'breaking',
    'the scope "read" and "write"',
    secured([{ oauth: ['read'] }]),
    secured([{ oauth: ['read', 'write'] }]),
  ],
  ['safe', 'now asks for "oauth",', secured([{ oauth: ['read'] }]), secured([{ oauth: [] }])],
  [
    'breaking',
    '(the header "x-token")',
    secured([{ key: [] }]),
    secured([{ key: [] }], { key: key('X-Token') }),
  ],
  [
    'breaking',
    'the password flow at "/t"',
    secured([{ oauth: [] }]),
    secured([{ oauth: [] }], { oauth: oauth('/t') }),
  ],
  [
    'breaking',
    'discovery at "/id"',
    secured([{ user: [] }]),
    secured([{ user: [] }], { user: { type: 'openIdConnect', openIdConnectUrl: '/id' } }),
  ],

  [
    'breaking',
    'The field "id" of the unnamed event was removed.',
    stream(object({ id: int })),
    stream(object({})),
  ],
  [
    'breaking',
    'response.200.events.b | The event "b" was added.',
    named(event('a', int)),
    named(event('a', int), event('b', int)),
  ],
  [
    'safe',
    'The event "b" was removed.',
    named(event('a', int), event('b', int)),
    named(event('a', int)),
  ],
  [
    'breaking',
    'The event "a" now allows a string',
    named(event('a', int)),
    itemised(event('a', inJson(text))),
  ],
  [
    'breaking',
    'The field "data" of each event was removed.',
    itemised(object({ event: text, data: text })),
    itemised(object({ event: text })),
  ],
  [
    'breaking',
    'Each item of the 200 response now allows a string',
    itemised(int, 'application/jsonl'),
    itemised(text, 'application/jsonl'),
  ],

  ['breaking', 'webhook POST sold | operation | The webhook was removed.', hook(int), spec({})],
  [
    'breaking',
    'The field "id" of the request body was removed.',
    hook(object({ id: int })),
    hook(object({})),
  ],
  [
    'safe',
    'The field "id" of the request body was added.',
    hook(object({})),
    hook(object({ id: int }, ['id'])),
  ],
  [
    'breaking',
    'was added, and is required',
    hook(int, replying(object({})).responses),
    hook(int, replying(object({ id: int }, ['id'])).responses),
  ],
  ['breaking', 'The 204 response was removed.', hook(int, { 200: OK, 204: OK }), hook(int)],
  ['safe', 'The 204 response was added.', hook(int), hook(int, { 200: OK, 204: OK })],
  [
    'breaking',
    'POST /pets, callback POST {$request.body#/url} | request.body',
    calling('a', int),
    calling('a', { type: 'number' }),
  ],
  ['breaking', 'The callback was removed.', calling('a', int), api()],
];

describe('two operations', () => {
  it.each(UNCHANGED)('do not differ by %s', async (_, a, b) => {
    expect(await changesOf(a, b)).toEqual([]);
    expect(await changesOf(b, a)).toEqual([]);
  });

  it.each(CHANGED)('have a change that is %s: %s', async (level, words, before, after) => {
    const changes = await changesOf(before, after, NOW);
    const lines = changes.map((change) => Object.values(change).join(' | '));
    expect(lines.find((line) => line.includes(words)) ?? lines.join('\n')).toMatch(
      new RegExp(`^${level} `),
    );
    expect(lines.join('\n')).toContain(words);
    expect(worstOf(changes)).toBe(level);
  });

  it.each([
    { 'x-sunset': '2030-05-31T12:00:00.000Z' },
    { 'x-sunset-date': '2030-06-01' },
    { 'x-sunsetAt': 'Wed, 01 May 2030 00:00:00 GMT' },
    { 'x-deprecation': { sunset: '2030-01-01' } },
    { 'x-github': { removalDate: '2030-01-01' } },
  ])('have no change if one goes after its sunset: %j', async (mark) => {
    expect(await changesOf(api(mark), spec({}), NOW)).toEqual([]);
  });
});

describe('the report', () => {
  const shop = (name, fields, status, limit) =>
    spec(
      {
        '/books': {
          get: {
            ...replying({ type: 'array', items: ref(name) }),
            parameters: [{ name: 'limit', in: 'query', schema: limit }],
          },
        },
        '/rare': {
          get: replying({
            allOf: [ref(name), object({ state: { anyOf: [ref('State'), { type: 'null' }] } })],
          }),
        },
        '/states': { get: replying(ref('State')) },
      },
      { components: { schemas: { [name]: object(fields), State: { enum: status } } } },
    );
  const changes = () =>
    changesOf(
      shop('Book', { title: text, isbn: { ...text, pattern: '^9' } }, ['new'], {
        ...int,
        maximum: 9,
      }),
      shop('Volume', { isbn: { ...text, pattern: '^8' } }, ['new', 'used'], int),
    );

  it('tells a change to a shared schema once as text, the breaking ones first', async () => {
    expect(FORMATS.get('text')(await changes())).toMatchInlineSnapshot(`
      "Breaking
        The field "title" of the schema "Book" was removed.
          in GET /books
          in GET /rare
        The schema "State" now allows "used".
          in GET /rare
          in GET /states

      Unknown: check these yourself
        The field "isbn" of the schema "Volume" now has the pattern "^8", where it had "^9".
          in GET /books
          in GET /rare

      Safe
        GET /books: The query parameter "limit" no longer has a maximum of 9.

      2 breaking, 1 unknown, 1 safe.
      "
    `);
  });

  it('tells the same as Markdown', async () => {
    expect(FORMATS.get('markdown')(await changes())).toMatchInlineSnapshot(`
      "## API changes

      2 breaking, 1 unknown, 1 safe.

      ### Breaking

      - The field \`"title"\` of the schema \`"Book"\` was removed.
        - \`GET /books\`
        - \`GET /rare\`
      - The schema \`"State"\` now allows \`"used"\`.
        - \`GET /rare\`
        - \`GET /states\`

      ### Unknown: check these yourself

      - The field \`"isbn"\` of the schema \`"Volume"\` now has the pattern \`"^8"\`, where it had \`"^9"\`.
        - \`GET /books\`
        - \`GET /rare\`

      ### Safe

      - \`GET /books\`: The query parameter \`"limit"\` no longer has a maximum of 9.
      "
    `);
  });

  it('lists each operation apart as JSON', async () => {
    const { changes: listed } = JSON.parse(FORMATS.get('json')(await changes()));
    expect(listed).toHaveLength(7);
    expect(listed[0]).toEqual({
      level: 'breaking',
      operation: 'GET /books',
      place: 'response.200.body[].title',
      message: 'The field "[].title" of the 200 response was removed.',
    });
  });

  it('keeps the text of a document as text', async () => {
    const name = '`\n# @all <b>\u001b[2J';
    const found = await changesOf(api({}, {}, `/a${name}`), api({ parameters: [] }));
    found.push(...(await changesOf(taking(name, int), api())));
    for (const format of ['text', 'markdown'])
      expect(FORMATS.get(format)(found)).not.toMatch(/^# |[^\n\P{Cc}]/mu);
    expect(FORMATS.get('markdown')(found)).toContain(
      'parameter `` "`\\n# @all <b>\\u001b[2J" `` was',
    );
  });
});
