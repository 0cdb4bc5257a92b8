import { getOpenApiDocument } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { json, mount, object, placesOf, ref, replying, spec, writeFiles } from '../support/spec.js';

const TEXT = { type: 'string' };
const INTEGER = { type: 'integer' };

/** Takes the schema at /in, and at /out sends what `result` gives under it. */
async function serve(schema, schemas = {}, options = {}, files = {}) {
  const paths = {
    '/in': { post: { requestBody: json(schema) } },
    '/out': { get: replying(schema) },
  };
  const file = writeFiles({ 'api.json': spec(paths, { components: { schemas } }), ...files });
  const held: any = {};
  const handlers = {
    'POST /in': (req) => ((held.body = req.body), null),
    'GET /out': () => held.result,
  };
  const { app, logs } = await mount(file, handlers, options);
  return {
    app,
    logs,
    held,
    takes: (value, text = JSON.stringify(value)) =>
      request(app).post('/in').type('json').send(text),
    gives: (result) => ((held.result = result), request(app).get('/out')),
  };
}

async function expectVerdicts({ takes, gives, logs }, good, bad) {
  for (const value of good) {
    expect((await takes(value)).status, JSON.stringify(value)).toBe(200);
    expect((await gives(value)).text).toBe(JSON.stringify(value));
  }
  for (const value of bad)
    expect(
      [(await takes(value)).status, (await gives(value)).status],
      JSON.stringify(value),
    ).toEqual([400, 500]);
  expect(logs.warn).toEqual([]);
}

describe('references resolve as JSON Schema says', () => {
  const anchored = (type, id?) => ({
    $id: id,
    items: { $ref: '#v' },
    $defs: { v: { $anchor: 'v', type } },
  });
  const List = (id?) => ({
    $id: id,
    type: 'array',
    items: { $dynamicRef: '#item' },
    $defs: { any: { $dynamicAnchor: 'item' } },
  });
  const listOf = (item, id?) => ({
    $id: id,
    ...ref('List'),
    $defs: { item: { $dynamicAnchor: 'item', ...item } },
  });
  const pair = object({ a: ref('A'), b: ref('B') });
  const PAIRS = [[{ a: ['x'], b: [1] }], [{ a: [1] }, { b: ['x'] }]] as const;
  const tree = (recursion, more = {}) => ({
    ...more,
    ...object({ n: INTEGER, kids: { items: recursion } }),
  });
  const TREES = [[{ kids: [{ kids: [{ n: 1 }] }] }], [{ kids: [{ kids: [{ n: 'a' }] }] }]] as const;

  it.each([
    [
      'anchors of one name',
      pair,
      { A: anchored('string', 'urn:x:a'), B: anchored('integer', 'https://example.com/b') },
      ...PAIRS,
    ],
    ['the same with no $id', pair, { A: anchored('string'), B: anchored('integer') }, ...PAIRS],
    [
      'a generic list',
      pair,
      { List: List('list'), A: listOf(TEXT, 'a'), B: listOf(INTEGER, 'b') },
      ...PAIRS,
    ],
    ['the same with no $id', pair, { List: List(), A: listOf(TEXT), B: listOf(INTEGER) }, ...PAIRS],
    [
      'a dynamic anchor elsewhere',
      { items: { $dynamicRef: '#item' } },
      { Item: { $dynamicAnchor: 'item', ...TEXT } },
      [['a']],
      [[[]]],
    ],
    [
      'a $ref beside a $dynamicRef',
      { ...ref('A'), $dynamicRef: '#b' },
      { A: { minimum: 1 }, B: { $anchor: 'b', maximum: 2 } },
      [1],
      [0, 3],
    ],
    [
      'an $id, relative to another',
      { $id: 'https://example.com/a/root', items: { $ref: '../b/n#/$defs/n' } },
      { N: { $id: 'https://example.com/b/n', $defs: { n: INTEGER } } },
      [[1]],
      [['a']],
    ],
    ['an older anchor', { $ref: '#n' }, { N: { $id: '#n', ...INTEGER } }, [1], ['a']],
    [
      'the file, where an $id has nothing',
      ref('A'),
      { A: { $id: 'https://example.com/a', items: ref('N') }, N: INTEGER },
      [[1]],
      [['a']],
    ],
    ['the root of a pasted schema', ref('T'), { T: tree({ $ref: '#' }) }, ...TREES],
    [
      '$recursiveRef',
      ref('T'),
      { T: tree({ $recursiveRef: '#' }, { $recursiveAnchor: true }) },
      ...TREES,
    ],
    ['the same with no anchor', ref('T'), { T: tree({ $recursiveRef: '#' }) }, ...TREES],
    [
      'the same, extended',
      ref('Strict'),
      {
        T: {
          $id: 't',
          $recursiveAnchor: true,
          properties: { kids: { items: { $recursiveRef: '#' } } },
        },
        Strict: { $id: 's', $recursiveAnchor: true, $ref: 't', properties: { n: INTEGER } },
      },
      ...TREES,
    ],
    [
      'fields by reference',
      { properties: { $ref: '#/components/schemas/A/properties', b: TEXT } },
      { A: object({ a: INTEGER }) },
      [{ a: 1, b: 'x' }],
      [{ a: 'x' }, { b: 1 }],
    ],
    [
      'fields by their schema',
      { properties: ref('A') },
      { A: object({ a: INTEGER }) },
      [{ a: 1 }],
      [{ a: 'x' }],
    ],
    [
      'an enum by reference',
      { enum: { $ref: '#/components/schemas/A/enum' } },
      { A: { enum: [1] } },
      [1],
      [2],
    ],
    [
      'JSON Schema’s own schema',
      { $ref: 'https://json-schema.org/draft/2020-12/schema' },
      {},
      [{ items: TEXT }],
      [{ items: { type: 1 } }],
    ],
    ['a schema among its own parts', ref('A'), { A: { allOf: [ref('A'), INTEGER] } }, [1], ['a']],
    ['a schema among its own options', ref('A'), { A: { anyOf: [ref('A'), INTEGER] } }, [1], ['a']],
  ])('%s', async (_name, schema, schemas, good, bad) => {
    await expectVerdicts(await serve(schema, schemas), good, bad);
  });

  it('a local file, though the $id is a URL', async () => {
    const schema = { $id: 'https://example.com/a', items: { $ref: 'n.json' } };
    await expectVerdicts(await serve(schema, {}, {}, { 'n.json': INTEGER }), [[1]], [['a']]);
  });

  it('and a generic schema copies only what depends on it', async () => {
    const { app } = await serve(pair, {
      List: List('list'),
      A: listOf(ref('N'), 'a'),
      B: listOf(ref('N'), 'b'),
      N: INTEGER,
    });
    expect(
      Object.keys(getOpenApiDocument(app).components.schemas).filter((name) =>
        name.startsWith('N'),
      ),
    ).toEqual(['N']);
  });

  it('along a chain of thousands', async () => {
    const schemas = Object.fromEntries(
      Array.from({ length: 3000 }, (_, at) => [
        `S${at}`,
        object({ n: INTEGER, next: at < 2999 ? ref(`S${at + 1}`) : {} }),
      ]),
    );
    await expectVerdicts(
      await serve(ref('S0'), schemas),
      [{ next: { n: 1 } }],
      [{ next: { n: 'a' } }],
    );
  });
});

describe('data stays data', () => {
  it('in an enum and a const', async () => {
    await expectVerdicts(await serve({ enum: [{ $ref: 'a' }, 'b'] }), [{ $ref: 'a' }, 'b'], [42]);
    await expectVerdicts(
      await serve({ const: { $id: 'a' }, enum: [{ $id: 'a' }, 1] }),
      [{ $id: 'a' }],
      [1],
    );
  });

  it('in examples, defaults and x- keys', async () => {
    const data = { $id: 'urn:x:n', $ref: 'gone.json', $anchor: 'n' };
    const A = {
      example: data,
      'x-note': data,
      ...object({ d: { default: data }, n: { $ref: 'urn:x:n' } }),
    };
    const { app, takes, held } = await serve(ref('A'), {
      A,
      B: { examples: [data] },
      N: { $id: 'urn:x:n', ...INTEGER },
    });
    await takes({ n: 'a' }).expect(400);
    await takes({ n: 1 }).expect(200);
    expect(held.body).toEqual({ n: 1, d: data });
    expect(getOpenApiDocument(app).components.schemas.A).toMatchObject({
      example: data,
      'x-note': data,
    });
  });
});

describe('keywords', () => {
  it.each([
    [
      { prefixItems: [true], contains: TEXT, unevaluatedItems: false },
      [[1, 'a', 'b']],
      [[1, 2, 'a']],
    ],
    [{ if: { prefixItems: [{ const: 1 }] }, unevaluatedItems: TEXT }, [[1, 'a']], [[2]]],
    [
      {
        anyOf: [{ items: INTEGER }, true],
        allOf: [{ unevaluatedItems: true }],
        unevaluatedItems: false,
      },
      [['a']],
      [],
    ],
    [{ anyOf: [{ items: INTEGER }, true], unevaluatedItems: false }, [[1]], [['a']]],
    [
      { if: object({ a: { const: 1 } }), else: object({ b: true }), unevaluatedProperties: TEXT },
      [{ a: 1 }, { a: 'x', b: 1 }],
      [{ a: 2 }],
    ],
    [
      { ...ref('A'), dependentSchemas: { a: object({ b: true }) }, unevaluatedProperties: TEXT },
      [{ a: 1, b: 1 }],
      [{ b: 1 }],
    ],
    [{ patternProperties: { '^a': true }, unevaluatedProperties: TEXT }, [{ ab: 1 }], [{ b: 1 }]],
    [
      { ...object({ a: true }), dependencies: { a: ['b'], c: { required: ['d'] } } },
      [{ a: 1, b: 1 }],
      [{ a: 1 }, { c: 1 }],
    ],
    [
      object({ toString: INTEGER, $id: INTEGER, enum: TEXT }, ['valueOf']),
      [{ valueOf: 1, $id: 1 }],
      [{}, { valueOf: 1, toString: 'a' }],
    ],
    [{ ...object({ a: { default: 1 }, b: true }), maxProperties: 1 }, [{ b: 1 }], [{ a: 1, b: 1 }]],
    [
      { pattern: '\\A\\p{Alnum}[\\p{Upper}\\_[:digit:]]\\P{Blank}\\z' },
      ['aB!', '1_x'],
      ['Ap{Alnum}', 'ab!', 'aB '],
    ],
    [{ pattern: '^(?P<n>\\p{Han}|\\pN|\\x{e9})[\\w-.]{$' }, ['漢-{', 'é.{', '1a{'], ['a-{']],
    [{ pattern: '^(a+)+(?:[b(]*)+(\\d+)*$' }, ['a', 'aab(12'], ['', 'b', `${'a'.repeat(200)}!`]],
    [{ pattern: '^[(a+)+]\\(b+\\)+$' }, ['+(b))'], ['+(b']],
    [{ pattern: '^(a+)+-\\1$' }, ['aaa-a'], ['a-aa']],
    [{ format: 'byte' }, ['', 'YQ==', 'YWJj\r\nYQ=='], ['YQ=', 'a b!\nYQ==']],
    [{ format: 'url' }, ['http://localhost:3000/a'], ['example.com', 'https://a b']],
    [{ format: 'uri' }, [`data:,${'%41'.repeat(5000)}#a`], [`data:,${'a'.repeat(5000)} `]],
  ])('%j', async (schema, good, bad) => {
    await expectVerdicts(await serve(schema, { A: object({ a: true }) }), good, bad);
  });

  it('name an unevaluated field, and a result loses it', async () => {
    const { takes, gives } = await serve({
      allOf: [object({ a: true })],
      unevaluatedProperties: false,
    });
    expect((await takes({ a: 1, b: 1 })).body.message).toContain('unevaluated properties: b');
    await gives({ a: 1, b: 1 }).expect(200, { a: 1 });
  });

  it('check a listed __proto__ in a result, and drop any other', async () => {
    const listed = await serve(JSON.parse('{"properties":{"__proto__":{"type":"integer"}}}'));
    await listed.gives(JSON.parse('{"__proto__":1}')).expect(200, '{"__proto__":1}');
    await listed.gives(JSON.parse('{"__proto__":"a"}')).expect(500);
    await (await serve({})).gives(JSON.parse('{"__proto__":1}')).expect(200, '{}');
  });

  it('fill in no default that its own schema refuses, and none in a merge patch', async () => {
    const schema = object({ a: { format: 'date', default: 'today' }, b: { default: 1 } });
    const content = { 'application/json': { schema }, 'application/merge-patch+json': { schema } };
    const { app } = await mount(spec({ '/': { patch: { requestBody: { content } } } }), {
      'PATCH /': (req) => req.body,
    });
    await request(app).patch('/').send({}).expect(200, { b: 1 });
    await request(app).patch('/').type('application/merge-patch+json').send('{}').expect(200, {});
  });

  // Run on this text, the pattern would outlast any test.
  const Slow = { pattern: '^(a|a)+$' };
  it.each([
    [{ ...Slow, maxLength: 5 }],
    [{ ...ref('Slow'), maxLength: 5 }],
    [{ allOf: [ref('Slow'), ref('Short')] }],
    [{ allOf: [{ format: 'url', maxLength: 5 }], anyOf: [Slow] }],
  ])('let a length guard a pattern: %j', async (schema) => {
    const { takes } = await serve(schema, { Slow, Short: { maxLength: 5 } });
    expect((await takes(`${'a'.repeat(200)}!`)).body.errors).toMatchObject([{ code: 'too_big' }]);
  });
});

describe('a result', () => {
  const moment = new Date('2030-01-02T03:04:05Z');

  it.each([
    [{ format: 'date' }, moment, '2030-01-02'],
    [{ anyOf: [{ ...TEXT, format: 'date' }, { type: 'null' }] }, moment, '2030-01-02'],
    [{ ...TEXT, format: 'time' }, moment, '03:04:05.000Z'],
    [{ ...TEXT, format: 'byte' }, Buffer.from('a'), 'YQ=='],
    [{ additionalProperties: { type: 'array' } }, new Map([['a', new Set([1])]]), { a: [1] }],
    [TEXT, { toJSON: () => ({ $numberDecimal: '1.5' }) }, '1.5'],
  ])('is written as %j wants it', async (v, value, sent) => {
    await (await serve(object({ v }))).gives({ v: value }).expect(200, { v: sent });
  });

  it.each([
    ['byte', ''],
    ['uri', 'data:image/png;base64,'],
  ])('may hold megabytes as format: %s', async (format, start) => {
    await (
      await serve(object({ v: { ...TEXT, format } }))
    )
      .gives({ v: start + 'YWJj'.repeat(1_500_000) })
      .expect(200);
  });
});

describe('an int64', () => {
  const LONG = 9007199254740993n;
  const Id = { type: 'integer', format: 'int64' };
  const bigints = (schema) => serve(schema, { Id }, { int64: 'bigint' });

  it('that a number cannot hold is refused, and never rounded', async () => {
    expect(placesOf(await (await serve(object({ v: Id }))).takes(0, `{"v":${LONG}}`))).toEqual([
      'body.v',
    ]);
  });

  it.each([
    ['its type is number', object({ v: { ...Id, type: 'number' } })],
    ['it has no type', object({ v: { format: 'int64' } })],
    ['a condition describes it', { if: { required: ['v'] }, then: object({ v: Id }) }],
  ])('is refused too where %s', async (_name, schema) => {
    const { takes } = await serve(schema);
    expect(placesOf(await takes(0, `{"v":${LONG}}`))).toEqual(['body.v']);
    await takes({ v: Number.MAX_SAFE_INTEGER }).expect(200);
  });

  it('is a bigint both ways, where that is asked for', async () => {
    const { takes, gives, held } = await bigints(
      object({
        a: { items: ref('Id') },
        b: { ...Id, default: 2 },
        c: { nullable: true, allOf: [ref('Id')] },
        n: INTEGER,
        s: { ...Id, ...TEXT },
      }),
    );
    const text = `{"a":[${LONG},-${LONG},1],"c":${LONG},"n":1,"s":"1"}`;
    await takes(0, text).expect(200);
    expect(held.body).toEqual({ a: [LONG, -LONG, 1n], b: 2n, c: LONG, n: 1, s: '1' });
    await gives({ ...held.body, b: undefined, s: 1n }).expect(200, text);
    await takes({ a: ['1'] }).expect(400);
  });

  it('is exact in a parameter, and under another JSON type', async () => {
    const get = {
      parameters: [{ name: 'id', in: 'path', schema: Id }],
      responses: { 200: { content: { 'application/hal+json': { schema: object({ id: Id }) } } } },
    };
    const { app } = await mount(
      spec({ '/{id}': { get } }),
      { 'GET /{id}': (req) => req.params },
      { int64: 'bigint' },
    );
    await request(app).get(`/${LONG}`).expect(200, `{"id":${LONG}}`).expect('content-type', /hal/);
  });

  it.each([
    [{}, 2n ** 63n - 1n, 2n ** 63n],
    [{ maximum: 2 ** 53 }, LONG - 1n, LONG],
    [{ exclusiveMinimum: 0, exclusiveMaximum: 9 }, 1n, 0n],
    [{ minimum: 1, multipleOf: 1.5 }, LONG, LONG + 1n],
    [{ enum: [1, 2] }, 2n, 3n],
    [{ const: 1 }, 1n, 2n],
  ])('keeps the rule %j', async (rule, good, bad) => {
    const { takes, gives } = await bigints({
      type: 'array',
      uniqueItems: true,
      items: { allOf: [ref('Id'), rule] },
    });
    await takes(0, `[${good}]`).expect(200);
    await gives([good]).expect(200, `[${good}]`);
    await takes(0, `[${bad}]`).expect(400);
    await gives([bad]).expect(500);
  });
});
