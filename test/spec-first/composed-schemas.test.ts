import { describe, expect, it } from 'vitest';
import { serve } from '../support/spec-schema.js';
import { object, placesOf, ref } from '../support/spec.js';

const TEXT = { type: 'string' };
const tagged = (tag, more = {}) => object({ t: { enum: [tag] }, ...more }, ['t']);
const closed = (schema) => ({ ...schema, additionalProperties: false });

async function expectVerdicts({ takes }, good, bad) {
  for (const value of good) await takes(value).expect(200, value);
  for (const value of bad) expect((await takes(value)).status, JSON.stringify(value)).toBe(400);
}

describe('a recursive union with no discriminator', () => {
  // At this depth, checking a child anew for each option would never end.
  const nest = (leaf) => Array.from({ length: 60 }).reduce((c) => ({ c, t: 'a' }), leaf);
  const option = (tag) => object({ c: ref('Node'), t: { enum: [tag] } }, ['t']);

  it.each(['oneOf', 'anyOf'])('is checked at any depth, with %s', async (keyword) => {
    const Node = { [keyword]: [ref('A'), option('b'), option('c')] };
    const { takes, gives } = await serve(ref('Node'), { Node, A: option('a') });
    await takes(nest({ t: 'b' })).expect(200, nest({ t: 'b' }));
    await gives(nest({ t: 'b', extra: 1 })).expect(200, nest({ t: 'b' }));
    const refused = await takes(nest({ t: 'x' })).expect(400);
    expect(refused.body.errors.length).toBeLessThanOrEqual(100);
  });

  it('names the place of a fault', async () => {
    const Tree = object({ n: TEXT, kids: { type: 'array', items: ref('Tree') } });
    const { takes } = await serve(ref('Tree'), { Tree });
    const refused = await takes({ kids: [{}, { kids: [{ n: 1 }] }] });
    expect(placesOf(refused)).toEqual(['body.kids.1.kids.0.n']);
  });
});

describe.each([
  ['writeOnly', 'gives'],
  ['readOnly', 'takes'],
])('a %s field is dropped', (mark, send) => {
  const schemas = {
    Secret: { ...TEXT, [mark]: true },
    User: object({ name: TEXT, p: ref('Secret') }),
    Open: object({ name: TEXT, p: TEXT }, ['name', 'p']),
    Required: { required: ['name', 'p'] },
  };
  const withField = (p) => object({ name: TEXT, p }, ['name', 'p']);

  it.each([
    ['behind a nullable allOf', withField({ allOf: [ref('Secret')], nullable: true })],
    ['behind a nullable $ref', withField({ ...ref('Secret'), nullable: true })],
    ['beside an option that allows anything', { anyOf: [{ type: 'object' }, ref('User')] }],
    ['under then', { ...object({ name: TEXT }), if: { required: ['name'] }, then: ref('User') }],
    [
      'under additionalProperties',
      { ...object({ name: TEXT }), additionalProperties: ref('Secret') },
    ],
    [
      'and excused, where a parent requires it',
      { allOf: [ref('Open'), object({ p: ref('Secret') })] },
    ],
    ['and excused, where a sibling requires it', { allOf: [ref('User'), ref('Required')] }],
  ])('%s', async (_how, schema) => {
    const client = await serve(schema, schemas);
    await client[send]({ name: 'Ada', p: 'secret' }).expect(200, { name: 'Ada' });
    await client[send]({ name: 'Ada' }).expect(200, { name: 'Ada' });
  });

  it('and what else the parent requires is still required', async () => {
    const client = await serve({ allOf: [ref('Open'), object({ p: ref('Secret') })] }, schemas);
    expect((await client[send]({})).status).toBe(send === 'takes' ? 400 : 500);
  });
});

describe('a result keeps the fields', () => {
  const when = (k, then) => ({ if: object({ k: { enum: [k] } }), then });
  const needs = (name) => object({ [name]: TEXT }, [name]);

  it.each([
    ['of each then', { allOf: [when('a', needs('a')), when('b', needs('b'))] }],
    ['of a then that is a $ref', when('b', ref('B'))],
    ['of a oneOf beside an anyOf', { oneOf: [needs('a'), needs('b')], anyOf: [needs('k')] }],
  ])('%s', async (_which, more) => {
    const { gives } = await serve({ ...object({ k: TEXT }), ...more }, { B: needs('b') });
    await gives({ k: 'b', b: '1', extra: 1 }).expect(200, { k: 'b', b: '1' });
  });
});

describe('defaults', () => {
  const schemas = {
    Name: TEXT,
    A: closed(object({ a: ref('Name'), x: { default: 'X' } }, ['a'])),
    B: closed(object({ b: ref('Name'), y: { default: 'Y' } }, ['b'])),
  };

  it('come from the option that fits', async () => {
    const { takes } = await serve({ oneOf: [ref('A'), ref('B')] }, schemas);
    await takes({ a: '1' }).expect(200, { a: '1', x: 'X' });
    await takes({ b: '1' }).expect(200, { b: '1', y: 'Y' });
  });

  it('are filled in a nullable object, and in another default', async () => {
    const c = { allOf: [ref('A')], nullable: true };
    const d = { ...object({ n: { default: 1 } }), default: {} };
    const { takes } = await serve(object({ c, d }), schemas);
    await takes({ c: { a: '1' } }).expect(200, { c: { a: '1', x: 'X' }, d: { n: 1 } });
  });
});

describe('a discriminator', () => {
  const on = (oneOf, mapping?) => ({ oneOf, discriminator: { propertyName: 't', mapping } });
  const AB = [ref('A'), ref('B')];
  const plain = (t = TEXT as object) => ({ A: object({ t, a: TEXT }), B: object({ t, b: TEXT }) });

  it('may have null among its options', async () => {
    const client = await serve(object({ v: on([...AB, { type: 'null' }]) }), plain(), '3.1.0');
    await expectVerdicts(client, [{ v: { t: 'A' } }, { v: null }], [{ v: { t: 'x' } }]);
  });

  it('finds a tag behind a $ref', async () => {
    const schemas = {
      TagA: { enum: ['a'] },
      TagB: { enum: ['b'] },
      A: object({ t: ref('TagA') }),
      B: object({ t: { allOf: [ref('TagB')] } }),
    };
    await expectVerdicts(await serve(on(AB), schemas), [{ t: 'a' }, { t: 'b' }], [{ t: 'A' }]);
  });

  it('may map numbers', async () => {
    const client = await serve(on(AB, { 1: 'A', 2: 'B' }), plain({ type: 'integer' }));
    await expectVerdicts(client, [{ t: 1, b: 1 }], [{ t: 2, b: 1 }, { t: '1' }, { t: 3 }]);
  });

  it('does not ask for a tag that is readOnly', async () => {
    const client = await serve(on(AB), plain({ ...TEXT, readOnly: true }));
    await expectVerdicts(client, [{ a: 'x' }], [{ a: 1, b: 1 }]);
  });

  it('takes the tags of an option that is a union itself', async () => {
    const schemas = { ...plain(), Inner: on(AB), C: tagged('c') };
    const client = await serve(on([ref('Inner'), ref('C')]), schemas);
    await expectVerdicts(client, [{ t: 'B' }, { t: 'c' }], [{ t: 'Inner' }, { t: 'B', b: 1 }]);
  });

  it('is not needed for an option to extend its own union', async () => {
    const schemas = {
      Pet: { ...object({ name: TEXT }, ['name']), oneOf: AB },
      A: { allOf: [ref('Pet'), tagged('a')] },
      B: { allOf: [ref('Pet'), tagged('b')] },
    };
    await expectVerdicts(await serve(ref('Pet'), schemas), [{ name: 'x', t: 'a' }], [{ t: 'a' }]);
  });
});

it.each([
  [
    { type: 'array', uniqueItems: true },
    [
      [{ valueOf: 1 }, { valueOf: 2 }],
      [1, '1', [1]],
    ],
    [
      [
        { a: 1, toString: 2 },
        { toString: 2, a: 1 },
      ],
    ],
  ],
  [{ type: 'array', uniqueItems: false }, [[1, 1]], []],
  [{ enum: [{ x: [1] }] }, [{ x: [1] }], [{ valueOf: 1 }, { x: [2] }]],
  [object({ v: { enum: [] } }), [{}], [{ v: 1 }]],
  [
    object({ v: { multipleOf: 0.01 } }),
    [{ v: 1234567.89 }, { v: 4567890.31 }],
    [{ v: 1234567.891 }],
  ],
  [object({ v: { multipleOf: 5 } }), [{ v: -10 }], [{ v: 2 ** 53 - 1 }]],
  [object({ v: { formatMinimum: '2020-01-01' } }), [{ v: 'a' }], []],
])('compares values rightly for %j', async (schema, good, bad) => {
  await expectVerdicts(await serve(schema), good, bad);
});

describe('stripping is not weakened', () => {
  it('by a then that only constrains a field', async () => {
    const user = object({ name: TEXT, home: object({ city: TEXT }) });
    const then = object({ user: object({ home: { type: 'object', required: ['city'] } }) });
    const { gives } = await serve({ ...object({ user }), if: { required: ['user'] }, then });
    const kept = { user: { name: 'Ada', home: { city: 'London' } } };
    await gives({ user: { name: 'Ada', home: { city: 'London', key: 1 } } }).expect(200, kept);
  });

  it('for a union inside a tagged option', async () => {
    const A = { anyOf: [object({ a: TEXT }), object({ b: TEXT, id: { readOnly: true } })] };
    const schema = { oneOf: [ref('A'), ref('B')], discriminator: { propertyName: 't' } };
    const { takes, gives } = await serve(schema, { A, B: object({ c: TEXT }) });
    await takes({ t: 'A', id: 1 }).expect(200, { t: 'A' });
    await gives({ t: 'A', a: '1', b: '2', c: '3' }).expect(200, { t: 'A', a: '1', b: '2' });
  });
});
