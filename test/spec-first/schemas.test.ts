import { describe, expect, it } from 'vitest';
import { serve } from '../support/spec-schema.js';
import { object, placesOf, ref } from '../support/spec.js';

const TEXT = { type: 'string' };
const INTEGER = { type: 'integer' };

describe('schemas of a file', () => {
  it.each([
    [{ ...TEXT, nullable: true }, [null, 'a'], [1]],
    [{ ...TEXT, nullable: false }, ['a'], [null]],
    [{ ...TEXT, enum: ['a'], nullable: true }, [null, 'a'], ['b']],
    [{ nullable: true, description: 'A name', allOf: [ref('Name')] }, [null, 'a'], [1]],
    [{ ...ref('Name'), nullable: true, maxLength: 1 }, [null, 'ignored beside $ref'], [1]],
    [{ minimum: 1, exclusiveMinimum: true, maximum: 3, exclusiveMaximum: false }, [2, 3], [1, 4]],
    [{ type: 'number', multipleOf: 0.01 }, [19.99], [0.001]],
    [{ ...TEXT, format: 'date' }, ['2024-02-29'], ['2023-02-29']],
    [{ ...TEXT, format: 'breed', 'x-note': 1, required: true, examples: {} }, ['any'], [1]],
    [{ ...TEXT, pattern: '^\\_a$' }, ['_a'], ['a']],
    [{ type: 'array', items: [INTEGER], additionalItems: false }, [[1]], [['a'], [1, 2]]],
    [{ oneOf: [INTEGER, { type: 'number', minimum: 5 }] }, [1, 5.5], [5, 'a']],
    [
      object({ constructor: TEXT, nullable: INTEGER, file: { type: 'file' } }),
      [{}, { file: 'a' }],
      [{ nullable: true }],
    ],
    [ref('Tree'), [{ kids: [{ kids: [] }] }], [{ kids: [{ kids: 1 }] }]],
  ])('applies %j', async (schema, good, bad) => {
    const { takes, gives } = await serve(schema, {
      Name: TEXT,
      Tree: object({ kids: { type: 'array', items: ref('Tree') } }),
    });
    for (const value of good)
      for (const send of [takes, gives]) expect((await send(value)).body).toEqual(value);
    for (const value of bad)
      expect([(await takes(value)).status, (await gives(value)).status]).toEqual([400, 500]);
  });

  it('heeds what stands beside a $ref in 3.1, and boolean schemas', async () => {
    const { takes } = await serve(
      object({ a: { ...ref('Name'), maxLength: 1 }, b: ref('No'), c: true }),
      { Name: TEXT, No: false },
      '3.1.0',
    );
    expect(placesOf(await takes({ a: 'ab', b: 1, c: 1 })).sort()).toEqual(['body.a', 'body.b']);
  });

  it('reports faults as a declared route does', async () => {
    const schema = {
      ...object({ a: { minimum: 1 }, b: { maxLength: 1 }, 'c/d': { enum: [1, 2] }, e: TEXT }, [
        'e',
      ]),
      additionalProperties: false,
    };
    const { body } = await (await serve(schema)).takes({ a: 0, b: 'ab', 'c/d': 3, z: 1 });
    expect(body.errors).toEqual([
      { in: 'body', path: 'e', message: 'is required', code: 'invalid_type' },
      {
        in: 'body',
        path: '',
        message: 'must NOT have additional properties: z',
        code: 'unrecognized_keys',
      },
      { in: 'body', path: 'a', message: 'must be >= 1', code: 'too_small' },
      { in: 'body', path: 'b', message: 'must NOT have more than 1 characters', code: 'too_big' },
      {
        in: 'body',
        path: 'c/d',
        message: 'must be equal to one of the allowed values: 1, 2',
        code: 'invalid_value',
      },
    ]);
  });

  it('fills defaults into a request only', async () => {
    const { takes, gives } = await serve(object({ a: { ...INTEGER, default: 1 }, b: ref('B') }), {
      B: { ...TEXT, default: 'b' },
    });
    await takes({}).expect({ a: 1, b: 'b' });
    await gives({}).expect({});
  });
});

describe('readOnly and writeOnly', () => {
  const fields = { id: ref('Id'), name: TEXT, password: { ...TEXT, writeOnly: true } };
  const required = ['id', 'name', 'password'];
  const schemas = { Id: { ...INTEGER, readOnly: true, default: 1 }, Fields: object(fields) };

  it.each([
    ['an object', { ...object(fields, required), additionalProperties: false }],
    ['an allOf that requires them apart', { allOf: [ref('Fields'), { required }] }],
    ['a nullable object', { nullable: true, allOf: [object(fields, required)] }],
  ])('holds in %s', async (_name, user) => {
    const { takes, gives } = await serve({ type: 'array', items: user }, schemas);
    await takes([{ name: 'a', password: 'p' }]).expect(200, [{ name: 'a', password: 'p' }]);
    await takes([{ id: 'anything', name: 'a', password: 'p' }]).expect(200, [
      { name: 'a', password: 'p' },
    ]);
    await takes([{ name: 'a' }]).expect(400);
    await gives([{ id: 1, name: 'a', password: 'p' }]).expect(200, [{ id: 1, name: 'a' }]);
    await gives([{ name: 'a' }]).expect(500);
  });
});

describe('stripping a result', () => {
  const A = object({ a: INTEGER }, ['a']);
  const B = object({ b: INTEGER }, ['b']);

  it.each([
    [A, { a: 1 }],
    [{ ...A, additionalProperties: false }, { a: 1 }],
    [
      { ...A, additionalProperties: true },
      { a: 1, b: 2, secret: 3 },
    ],
    [
      { ...A, additionalProperties: INTEGER },
      { a: 1, b: 2, secret: 3 },
    ],
    [
      { ...A, patternProperties: { '^b': INTEGER } },
      { a: 1, b: 2 },
    ],
    [
      { ...A, required: ['b'] },
      { a: 1, b: 2 },
    ],
    [
      { ...A, if: A, then: B },
      { a: 1, b: 2 },
    ],
    [{ type: 'object' }, { a: 1, b: 2, secret: 3 }],
    [{ allOf: [A, B] }, { a: 1, b: 2 }],
    [{ anyOf: [A, B] }, { a: 1, b: 2 }],
    [{ anyOf: [A, {}] }, { a: 1 }],
    [{ oneOf: [object({ secret: TEXT }, ['secret']), B] }, { b: 2 }],
    [{ oneOf: [TEXT, { ...B, additionalProperties: false }] }, { b: 2 }],
  ])('leaves under %j only %j', async (schema, kept) => {
    await (await serve(schema)).gives({ a: 1, b: 2, secret: 3 }).expect(200, kept);
  });

  it('joins what several options list, at any depth', async () => {
    const under = (item) => object({ list: { type: 'array', items: item } });
    await (
      await serve({ anyOf: [under(A), under(B)] })
    )
      .gives({ list: [{ a: 1, b: 2, c: 3 }] })
      .expect({ list: [{ a: 1, b: 2 }] });
  });
});

describe('discriminators', () => {
  const Pet = object({ kind: TEXT }, ['kind']);
  const subtypes = {
    Cat: { allOf: [ref('Pet'), object({ lives: INTEGER })] },
    Dog: { allOf: [ref('Pet'), object({ bark: TEXT })] },
  };
  const choice = (mapping?) => ({
    oneOf: [ref('Cat'), ref('Dog')],
    discriminator: { propertyName: 'kind', mapping },
  });

  it.each([
    ['names', choice(), { Pet, ...subtypes }, 'Cat'],
    ['a mapping', choice({ cat: 'Cat', dog: ref('Dog').$ref }), { Pet, ...subtypes }, 'cat'],
    [
      'a parent that lists its subtypes',
      ref('Pet'),
      { Pet: { ...Pet, ...choice() }, ...subtypes },
      'Cat',
    ],
    [
      'a parent that does not',
      ref('Pet'),
      { Pet: { ...Pet, discriminator: { propertyName: 'kind' } }, ...subtypes },
      'Cat',
    ],
    [
      'the options’ own tags',
      choice(),
      {
        Cat: object({ kind: { enum: ['c'] }, lives: INTEGER }),
        Dog: object({ kind: { const: 'd' }, bark: TEXT }),
      },
      'c',
    ],
  ])('picks by %s', async (_name, schema, schemas, kind) => {
    const { takes, gives } = await serve(schema, schemas);
    await takes({ kind, lives: 9, bark: 1 }).expect(200);
    expect(placesOf(await takes({ kind, lives: 'nine' }))).toEqual(['body.lives']);
    await gives({ kind, lives: 9, bark: 'no' }).expect(200, { kind, lives: 9 });
  });

  it('refuses a tag that names no option', async () => {
    const { takes } = await serve(choice(), { Pet, ...subtypes });
    expect((await takes({ kind: 'Fox' })).body.message).toMatch(/body\.kind.*Cat, Dog/);
    await takes({}).expect(400);
    await takes('Cat').expect(400);
  });

  it('is only a oneOf where the options have no tags', async () => {
    const { takes } = await serve({
      oneOf: [object({ a: TEXT }, ['a']), INTEGER],
      discriminator: { propertyName: 'a' },
    });
    await takes({ a: 'x' }).expect(200);
    await takes({}).expect(400);
  });
});
