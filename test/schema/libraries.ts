import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { scope, type } from 'arktype';
import * as v from 'valibot';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';

// The same schemas in each library. The shared suite knows them only by these names.

const isFree = async (name) => name !== 'taken';
const fresh = () => Date.now();

function zod4() {
  const Tree = z.object({
    at: z.date(),
    get kids() {
      return z.array(Tree);
    },
  });
  const Owner = z.object({ name: z.string() });
  return {
    Id: z.object({ id: z.int() }),
    Search: z.object({
      page: z.int().default(1),
      active: z.boolean().optional(),
      ids: z.array(z.int()).optional(),
      sort: z.enum(['asc', 'desc']).optional(),
      range: z.object({ since: z.date() }).optional(),
      size: z.union([z.int(), z.literal('all')]).optional(),
    }),
    Account: z.object({
      id: z.bigint(),
      debt: z.bigint().nullable(),
      opened: z.date(),
      owners: z.array(Owner),
      partner: Owner.nullable(),
      role: z.string().default('user'),
    }),
    Shape: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('disc'), size: z.number() }),
      z.object({ kind: z.literal('label'), size: z.string() }),
    ]),
    Collections: z.object({
      pair: z.tuple([z.int(), z.boolean()]),
      byName: z.record(z.string(), z.date()),
    }),
    Both: z.object({ a: z.int() }).and(z.object({ b: z.date() })),
    Tree,
    Loose: z.looseObject({ id: z.int() }),
    Strict: z.strictObject({ id: z.int() }),
    Optional: z.object({ id: z.int() }).optional(),
    Stamped: z.object({ at: z.number().default(fresh) }),
    Upload: z.object({ file: z.file(), count: z.int() }),
    Transformed: z.object({ text: z.string().transform((text) => text.length) }),
    Version: z.object({ v: z.literal(1n) }),
    WithSet: z.object({ tags: z.set(z.string()) }),
    Unique: z.object({ name: z.string().refine(isFree) }),
  };
}

function zodMini() {
  const { object, optional, int, string, array, date, literal } = mini;
  const Tree = object({
    at: date(),
    get kids() {
      return array(Tree);
    },
  });
  const Owner = object({ name: string() });
  return {
    Id: object({ id: int() }),
    Search: object({
      page: mini._default(int(), 1),
      active: optional(mini.boolean()),
      ids: optional(array(int())),
      sort: optional(mini.enum(['asc', 'desc'])),
      range: optional(object({ since: date() })),
      size: optional(mini.union([int(), literal('all')])),
    }),
    Account: object({
      id: mini.bigint(),
      debt: mini.nullable(mini.bigint()),
      opened: date(),
      owners: array(Owner),
      partner: mini.nullable(Owner),
      role: mini._default(string(), 'user'),
    }),
    Shape: mini.discriminatedUnion('kind', [
      object({ kind: literal('disc'), size: mini.number() }),
      object({ kind: literal('label'), size: string() }),
    ]),
    Collections: object({
      pair: mini.tuple([int(), mini.boolean()]),
      byName: mini.record(string(), date()),
    }),
    Both: mini.intersection(object({ a: int() }), object({ b: date() })),
    Tree,
    Loose: mini.looseObject({ id: int() }),
    Strict: mini.strictObject({ id: int() }),
    Optional: optional(object({ id: int() })),
    Stamped: object({ at: mini._default(mini.number(), fresh) }),
    Upload: object({ file: mini.file(), count: int() }),
    Transformed: object({
      text: mini.pipe(
        string(),
        mini.transform((text) => text.length),
      ),
    }),
    Version: object({ v: literal(1n) }),
    WithSet: object({ tags: mini.set(string()) }),
    Unique: object({ name: string().check(mini.refine(isFree)) }),
  };
}

function zod3() {
  const { object, string, date, literal } = z3;
  const int = z3.number().int();
  const Tree = object({ at: date(), kids: z3.lazy(() => Tree.array()) });
  const Owner = object({ name: string() });
  return {
    Id: object({ id: int }),
    Search: object({
      page: int.default(1),
      active: z3.boolean().optional(),
      ids: int.array().optional(),
      sort: z3.enum(['asc', 'desc']).optional(),
      range: object({ since: date() }).optional(),
      size: int.or(literal('all')).optional(),
    }),
    Account: object({
      id: z3.bigint(),
      debt: z3.bigint().nullable(),
      opened: date(),
      owners: Owner.array(),
      partner: Owner.nullable(),
      role: string().default('user'),
    }),
    Shape: z3.discriminatedUnion('kind', [
      object({ kind: literal('disc'), size: z3.number() }),
      object({ kind: literal('label'), size: string() }),
    ]),
    Collections: object({ pair: z3.tuple([int, z3.boolean()]), byName: z3.record(date()) }),
    Both: object({ a: int }).and(object({ b: date() })),
    Tree,
    Loose: object({ id: int }).passthrough(),
    Strict: object({ id: int }).strict(),
    Optional: object({ id: int }).optional(),
    Stamped: object({ at: z3.number().default(fresh) }),
    Upload: object({ file: z3.instanceof(File), count: int }),
    Transformed: object({ text: string().transform((text) => text.length) }),
    Version: object({ v: literal(1n) }),
    WithSet: object({ tags: z3.set(string()) }),
    Unique: object({ name: string().refine(isFree) }),
  };
}

function valibot() {
  const { object, optional, string, array, date, literal } = v;
  const int = v.pipe(v.number(), v.integer());
  const Tree = object({ at: date(), kids: array(v.lazy(() => Tree)) });
  const Owner = object({ name: string() });
  const schemas = {
    Id: object({ id: int }),
    Search: object({
      page: optional(int, 1),
      active: optional(v.boolean()),
      ids: optional(array(int)),
      sort: optional(v.picklist(['asc', 'desc'])),
      range: optional(object({ since: date() })),
      size: optional(v.union([int, literal('all')])),
    }),
    Account: object({
      id: v.bigint(),
      debt: v.nullable(v.bigint()),
      opened: date(),
      owners: array(Owner),
      partner: v.nullable(Owner),
      role: optional(string(), 'user'),
    }),
    Shape: v.variant('kind', [
      object({ kind: literal('disc'), size: v.number() }),
      object({ kind: literal('label'), size: string() }),
    ]),
    Collections: object({ pair: v.tuple([int, v.boolean()]), byName: v.record(string(), date()) }),
    Both: v.intersect([object({ a: int }), object({ b: date() })]),
    Tree,
    Loose: v.looseObject({ id: int }),
    Strict: v.strictObject({ id: int }),
    Optional: optional(object({ id: int })),
    Stamped: object({ at: optional(v.number(), fresh) }),
    Upload: object({ file: v.file(), count: int }),
    Transformed: object({
      text: v.pipe(
        string(),
        v.transform((text) => text.length),
      ),
    }),
    Version: object({ v: literal(1n) }),
    WithSet: object({ tags: v.set(string()) }),
    Unique: v.objectAsync({ name: v.pipeAsync(string(), v.checkAsync(isFree)) }),
  };
  return Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [name, toStandardJsonSchema(schema as any)]),
  );
}

function arkType() {
  const int = 'number.integer';
  const Owner = type({ name: 'string' });
  return {
    Id: type({ id: int }),
    Search: type({
      page: `${int} = 1`,
      'active?': 'boolean',
      'ids?': `${int}[]`,
      'sort?': "'asc' | 'desc'",
      'range?': { since: 'Date' },
      'size?': `${int} | 'all'`,
    }),
    Account: type({
      id: 'bigint',
      debt: 'bigint | null',
      opened: 'Date',
      owners: Owner.array(),
      partner: Owner.or('null'),
      role: "string = 'user'",
    }),
    Shape: type({ kind: "'disc'", size: 'number' }).or({ kind: "'label'", size: 'string' }),
    Collections: type({ pair: [int, 'boolean'], byName: 'Record<string, Date>' }),
    Both: type({ a: int }).and({ b: 'Date' }),
    Tree: scope({ tree: { at: 'Date', kids: 'tree[]' } }).export().tree,
    Loose: type({ id: int, '[string]': 'unknown' }),
    Strict: type({ id: int, '+': 'reject' }),
    Optional: type({ id: int }).or('undefined'),
    Stamped: type({ at: ['number', '=', fresh] }),
    Upload: type({ file: 'File', count: int }),
    Transformed: type({ text: type('string').pipe((text) => text.length) }),
    Version: type({ v: '1n' }),
    WithSet: type({ tags: 'Set' }),
    // ArkType has no async checks.
    Unique: type({ name: type('string').narrow((name) => name !== 'taken') }),
  };
}

export const LIBRARIES: [string, Record<string, any>][] = [
  ['Zod 4', zod4()],
  ['zod/mini', zodMini()],
  ['Zod 3', zod3()],
  ['Valibot', valibot()],
  ['ArkType', arkType()],
];
