import { toStandardJsonSchema } from '@valibot/to-json-schema';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { serveRoute } from '../support/input-route.js';

const first100 = (place) => Array.from({ length: 100 }, (_, index) => place(index));

/** A field that counts how often the validator reaches it. */
function counted() {
  const count = { visits: 0 };
  return { count, probe: z.preprocess((value) => (count.visits++, value), z.any()).optional() };
}

describe('a large body full of faults', () => {
  it('is validated only as far as its first problems', async () => {
    const { count, probe } = counted();
    const { json } = await serveRoute({ body: z.array(z.object({ n: z.int(), p: probe })) });
    const { places } = await json(Array(100_000).fill({ p: 1 }));
    expect(places).toEqual(first100((index) => `body ${index}.n`));
    expect(count.visits).toBeLessThan(200);
  });

  it.each([
    ['a union', (list) => z.union([list, z.string()]), (items) => items],
    ['a nullable field', (list) => z.object({ a: list.nullable() }), (a) => ({ a })],
    [
      'a strict object with many unknown keys',
      (list) => z.tuple([z.strictObject({}), list]),
      (items) => [{ ...Array(150).fill(0) }, items],
    ],
    [
      'a body whose first values only seem wrong',
      (list) => z.tuple([z.array(z.coerce.number()), list]),
      (items) => [Array(150).fill('1'), items],
    ],
  ])('is cut short inside %s too', async (_name, wrap, wrapValue) => {
    const { count, probe } = counted();
    const { json } = await serveRoute({ body: wrap(z.array(z.object({ n: z.int(), p: probe }))) });
    expect((await json(wrapValue(Array(100_000).fill({ p: 1 })))).status).toBe(400);
    expect(count.visits).toBeLessThan(2000);
  });

  it('is cut short in a record', async () => {
    const { count, probe } = counted();
    const body = z.record(z.string(), z.object({ n: z.int(), p: probe }));
    const { json } = await serveRoute({ body });
    expect((await json({ ...Array(50_000).fill({ p: 1 }) })).places).toHaveLength(100);
    expect(count.visits).toBeLessThan(200);
  });

  it('is a 400 when only a refinement can see the faults', async () => {
    const item = z.int().refine((n) => n !== 0);
    const { json, alerts } = await serveRoute({ body: z.object({ a: z.array(item), b: z.int() }) });
    const { places } = await json({ a: Array(140_000).fill(0), b: 1 });
    expect(places).toEqual(first100((index) => `body a.${index}`));
    const late = await json({ a: [...Array(3000).fill(1), ...Array(140_000).fill(0)], b: 1 });
    expect(late.status).toBe(400);
    expect(alerts).toEqual([]);
  });
});

describe('a large body that only seems faulty', () => {
  it.each([
    ['coercion', z.coerce.number(), '1', 1],
    ['a fallback', z.int().catch(0), 'x', 0],
    ['a pattern with a flag', z.string().regex(/^a$/i), 'A', 'A'],
    ['trimming', z.string().trim().max(1), ' a ', 'a'],
  ])('reaches the handler whole, with %s', async (_name, item, sent, value) => {
    const { json } = await serveRoute({ body: z.union([z.array(item).min(2500), z.boolean()]) });
    expect((await json(Array(3000).fill(sent))).body).toEqual(Array(3000).fill(value));
  });

  it('has its one real fault found', async () => {
    const { json } = await serveRoute({ body: z.array(z.int()) });
    expect((await json([...Array(3000).fill(1), 'x'])).places).toEqual(['body 3000']);
  });
});

describe('a large body, under a library that cannot be told to stop', () => {
  const items = Array(20_000).fill({ p: 1 });
  const serve = (schema) => serveRoute({ body: toStandardJsonSchema(schema) });

  it.each<[string, any, any]>([
    ['a list', (item) => v.pipe(v.array(item), v.minLength(1)), items],
    ['a union', (item) => v.union([v.array(item), v.string()]), items],
    ['a record', (item) => v.record(v.string(), item), { ...items }],
    ['a strict object', (item) => v.strictObject({ a: v.array(item) }), { b: 1, a: items }],
    [
      'a transform',
      (item) =>
        v.pipe(
          v.unknown(),
          v.transform((x) => x),
          v.array(item),
        ),
      items,
    ],
  ])('is refused by its first faults, inside %s', async (_name, wrap, value) => {
    let visits = 0;
    const item = v.object({
      n: v.number(),
      p: v.pipe(
        v.any(),
        v.check(() => ++visits > 0),
      ),
    });
    const { json } = await serve(wrap(item));
    expect((await json(value)).status).toBe(400);
    expect(visits).toBeLessThan(2000);
  });

  it('reaches the handler whole when it only seems faulty', async () => {
    const { json } = await serve(v.array(v.fallback(v.number(), 0)));
    expect((await json(Array(3000).fill('x'))).body).toEqual(Array(3000).fill(0));
  });
});
