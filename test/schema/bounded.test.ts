import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as z4 from 'zod';
import * as z3 from 'zod/v3';
import { toSchema } from '../../src/schema/to-schema.js';
import { serveRoute } from '../support/input-route.js';

const many = (item, length = 5000) => Array(length).fill(item);

describe.each<[string, any]>([
  ['Zod 4', z4],
  ['Zod 3', z3],
])('a large body, under %s', (_name, z) => {
  /** An item that always fails, and counts how often it is checked. */
  function failing(isAsync = false) {
    const count = { checks: 0 };
    const refuse = () => (count.checks++, isAsync ? Promise.resolve(false) : false);
    return { count, item: z.any().refine(refuse) };
  }
  const same = (value) => value;

  it.each<[string, any, any]>([
    ['a preprocess', (item) => z.preprocess(same, z.array(item)), many(0)],
    [
      'a text that is parsed',
      (item) =>
        z
          .string()
          .transform((text) => JSON.parse(text))
          .pipe(z.array(item)),
      JSON.stringify(many(0, 20_000)),
    ],
    ['a lazy union', (item) => z.lazy(() => z.union([z.null(), z.array(item)])), many(0)],
    ['an intersection', (item) => z.intersection(z.any(), z.array(item)), many(0)],
    [
      'strict objects',
      (item) =>
        z.array(z.object({ a: z.any().refine(() => item.safeParseAsync(0) && true) }).strict()),
      many({ a: 0, b: 0 }),
    ],
    ['a record', (item) => z.record(z.string(), item), { ...many(0) }],
    ['a catchall', (item) => z.object({}).catchall(item), { ...many(0) }],
    ['a tuple', (item) => z.tuple([z.number()]).rest(item), many(0)],
    ['short lists', (item) => z.array(z.array(z.array(item))), many(many(many(0, 20), 20), 20)],
    [
      'lists in unions',
      (item) => z.array(z.union([z.array(item.pipe(z.null())), z.array(z.null())])),
      many(many(0, 90), 90),
    ],
  ])('is checked only as far as its first faults, inside %s', async (_wrap, wrap, value) => {
    for (const isAsync of [false, true]) {
      const { count, item } = failing(isAsync);
      const { parseLarge } = toSchema(wrap(item), 'test', 'body');
      const { issues } = await parseLarge(value);
      expect(issues.length).toBeGreaterThan(0);
      expect(count.checks).toBeLessThan(2500);
    }
  });

  it('gets the messages of its schema, and no refinement sees unchecked items', async () => {
    const item = z.string().refine((text) => text !== '', 'Not empty');
    const body = z.array(item).refine((items) => items.every((text) => text.trim()));
    const { json, alerts } = await serveRoute({ body });
    const { errors } = await json([...many('a', 3000), ...many('', 3000), 1]);
    expect([errors.length, errors[0], alerts]).toMatchObject([
      100,
      { path: '3000', message: 'Not empty' },
      [],
    ]);
  });

  it('passes whole through async checks, of which only so many are open', async () => {
    const open = { now: 0, most: 0 };
    const item = z.number().transform(async (n) => {
      open.most = Math.max(open.most, ++open.now);
      await new Promise(setImmediate);
      return (open.now--, n + 1);
    });
    const { json } = await serveRoute({
      body: z.tuple([z.array(item), z.record(z.string(), item)]),
    });
    expect((await json([many(1), { ...many(1) }])).body).toEqual([many(2), { ...many(2) }]);
    expect(open.most).toBeLessThan(1100);
  });

  it('has the verdict, the value and the issues of the schema itself', async () => {
    const Node = z.lazy(() => z.union([z.number(), z.object({ a: Node }), z.array(Node).max(2)]));
    const tagged = [z.object({ a: z.literal(0) }), z.object({ a: z.literal(1), b: z.array(Node) })];
    const inner = [
      Node,
      z.discriminatedUnion('a', tagged),
      z.object({ a: z.string().default('x'), b: z.array(z.number()).min(1).optional() }).strict(),
      z.array(z.number().refine((n) => n > 0)).catch([]),
      z.intersection(z.object({ a: Node }), z.object({ b: z.any() })),
      z.tuple([z.number()]).rest(z.string()).nullable(),
      z.record(z.string().regex(/a/), z.coerce.string()),
    ];
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(0, 1, 'x', null),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.record(
          { a: tie('value'), b: tie('value') },
          { requiredKeys: [], noNullPrototype: true },
        ),
      ),
    }));
    const faults = (issues) => issues?.map(({ path, message }) => `${path}: ${message}`).sort();
    for (const schema of inner.map((one) => z.array(one))) {
      const { parseLarge } = toSchema(schema, 'test', 'body');
      for (const sample of fc.sample(fc.array(value, { maxLength: 2 }), {
        seed: 1,
        numRuns: 300,
      })) {
        const [own, ours]: any[] = [schema.safeParse(sample), await parseLarge(sample)];
        expect([ours.value, faults(ours.issues)]).toEqual([own.data, faults(own.error?.issues)]);
      }
    }
  });

  it.each([200, 400])('checks a recursive union in linear time, for a %i', async (status) => {
    let checks = 0;
    let value: any = { tag: status === 200 ? 'c' : 'd' };
    for (let depth = 0; depth < 9; depth++) value = { next: value, tag: 'c' };
    const Root = z.lazy(() => union);
    const union = z.union(
      ['a', 'b', 'c'].map((tag) =>
        z.object({
          next: Root.optional(),
          tag: z.any().refine((sent) => (checks++, sent === tag)),
        }),
      ),
    );
    // As in the releases of Zod 4 that have none.
    const { memoizer } = z4.config() as any;
    z4.config({ memoizer: undefined } as any);
    onTestFinished(() => void z4.config({ memoizer } as any));
    const { json } = await serveRoute({ body: union });
    expect((await json(value)).status).toBe(status);
    expect(checks).toBeLessThan(200);
  });
});
