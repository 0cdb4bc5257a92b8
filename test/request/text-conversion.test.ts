import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { serveRoute } from '../support/input-route.js';

async function read(schema, text) {
  const { send } = await serveRoute({ query: z.object({ v: schema }) });
  return send(`?v=${encodeURIComponent(text)}`);
}

const SCHEMAS = {
  int: z.int(),
  number: z.number(),
  boolean: z.boolean(),
  date: z.date(),
  bigint: z.bigint(),
  string: z.string(),
  null: z.null(),
  enum: z.enum(['a', '1']),
  'numeric enum': z.enum({ Low: 1, High: 2 }),
  'literal 5': z.literal(5),
  'literal true': z.literal(true),
  'literal 7n': z.literal(7n),
  'mixed literals': z.literal([1, 'a', true, null]),
  'int or all': z.union([z.int(), z.literal('all')]),
  'string or int': z.union([z.string(), z.int()]),
  'small int or string': z.union([z.int().max(10), z.string()]),
  'positive or string': z.union([z.number().positive(), z.string()]),
  'uuid or int': z.union([z.uuid(), z.int()]),
  'url or int': z.union([z.url(), z.int()]),
  'letters or int': z.union([z.string().regex(/^\p{L}+$/u), z.int()]),
  'long string or int': z.union([z.string().min(3), z.int()]),
  'boolean or date': z.union([z.boolean(), z.date()]),
  'nullable int': z.int().nullable(),
  'nullable string': z.string().nullable(),
  'coerced number': z.coerce.number(),
  stringbool: z.stringbool(),
  'string to length': z.string().transform((text) => text.length),
  'doubled int': z.int().transform((n) => n * 2),
  any: z.any(),
};

describe('text that spells its type', () => {
  it.each([
    ['int', '42', 42],
    ['int', '-7', -7],
    ['int', '9007199254740991', Number.MAX_SAFE_INTEGER],
    ['number', '1.5', 1.5],
    ['number', '-2.5e+3', -2500],
    ['boolean', 'false', false],
    ['boolean', 'true', true],
    ['date', '2024-02-29', new Date('2024-02-29T00:00:00Z')],
    ['date', '2024-03-01T10:30:00.123+02:00', new Date('2024-03-01T08:30:00.123Z')],
    ['date', '2024-03-01t10:30z', new Date('2024-03-01T10:30:00Z')],
    ['date', '0004-02-29', new Date('0004-02-29T00:00:00Z')],
    ['bigint', '-123456789012345678901234567890', -123456789012345678901234567890n],
    ['string', '01234', '01234'],
    ['string', 'true', 'true'],
    ['string', '{"a":1}', '{"a":1}'],
    ['string', '', ''],
    ['null', 'null', null],
    ['enum', '1', '1'],
    ['numeric enum', '2', 2],
    ['literal 5', '5', 5],
    ['literal true', 'true', true],
    ['literal 7n', '7', 7n],
    ['mixed literals', '1', 1],
    ['mixed literals', 'a', 'a'],
    ['mixed literals', 'null', null],
    ['int or all', '3', 3],
    ['int or all', 'all', 'all'],
    ['string or int', '3', '3'],
    ['small int or string', '3', 3],
    ['small int or string', '30', '30'],
    ['positive or string', '0', '0'],
    ['uuid or int', '3', 3],
    ['url or int', '3', 3],
    ['url or int', 'https://example.com', 'https://example.com'],
    ['letters or int', 'é', 'é'],
    ['letters or int', '3', 3],
    ['long string or int', '3', 3],
    ['boolean or date', '2024-01-01', new Date('2024-01-01')],
    ['nullable int', 'null', null],
    ['nullable string', 'null', 'null'],
    ['coerced number', '3', 3],
    ['stringbool', 'yes', true],
    ['string to length', '123', 3],
    ['doubled int', '4', 8],
    ['any', '1', '1'],
  ])('%s reads %j', async (name, text, value) => {
    expect((await read(SCHEMAS[name], text)).query).toEqual({ v: value });
  });
});

describe('text that does not', () => {
  it.each([
    ['int', ['', ' 1', '1 ', '1\n', '1.5', '1e3', '0x10', '1_000', '１', '9007199254740993']],
    ['number', ['', ' ', '0x10', '0b1', '1,5', '.5', '5.', 'NaN', 'Infinity', '1e999', '12px']],
    ['boolean', ['', 'maybe', 'yes', '2', ' true', 't']],
    ['date', ['', 'today', '1', '01/02/2024', '2023-02-29', '2024-04-31', '2024-01-01T10:00']],
    ['date', ['0001-13-01', '0001-00-05', '2024-01-00', '2024-01-01T24:00Z', '+999999-01-01']],
    ['bigint', ['', '1.0', '1n', '0x1', '1e3', '9'.repeat(5000)]],
    ['null', ['', 'NULL']],
    ['numeric enum', ['3', 'Low']],
    ['mixed literals', ['2', 'false']],
    ['int or all', ['some', '1.5']],
    ['nullable int', ['', 'nil']],
  ])('is a 400 for %s, case %#', async (name, texts) => {
    const { send } = await serveRoute({ query: z.object({ v: SCHEMAS[name] }) });
    for (const text of texts) {
      const reply = await send(`?v=${encodeURIComponent(text)}`);
      expect(reply, text).toMatchObject({ status: 400, places: ['query v'], ran: false });
    }
  });
});

describe('an empty value', () => {
  it.each(['int', 'boolean', 'date', 'bigint', 'enum', 'nullable int', 'int or all'])(
    'is absent for an optional %s',
    async (name) => {
      expect((await read(SCHEMAS[name].optional(), '')).query).toStrictEqual({});
    },
  );

  it('takes the default', async () => {
    expect((await read(z.int().default(1), '')).query).toEqual({ v: 1 });
  });

  it('is absent for an optional list or object', async () => {
    expect((await read(z.array(z.int()).optional(), '')).query).toStrictEqual({});
    expect((await read(z.object({ a: z.int() }).optional(), '')).query).toStrictEqual({});
  });

  it('stays where a string may be empty', async () => {
    expect((await read(z.string().default('x'), '')).query).toEqual({ v: '' });
    expect((await read(z.enum(['', 'a']).optional(), '')).query).toEqual({ v: '' });
    expect((await read(SCHEMAS['string or int'].optional(), '')).query).toEqual({ v: '' });
  });
});
