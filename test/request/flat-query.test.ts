import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { serveRoute } from '../support/input-route.js';

const Query = z
  .object({
    n: z.int(),
    nn: z.number(),
    on: z.boolean(),
    at: z.date(),
    big: z.bigint(),
    text: z.string(),
    'a.b': z.enum(['1', 'true']),
    list: z.array(z.int()),
    either: z.union([z.int(), z.boolean()]),
  })
  .partial();
const NAMES = [...Object.keys(Query.shape), 'other', 'n[]', '%6E', ''];
const VALUES = [
  '=1',
  '=-2.5',
  '=true',
  '=2026-01-02',
  '=a+b',
  '=%31',
  '=1=1',
  '=%ff',
  '=%',
  '=',
  '',
];

it('reads a query on the short path as on the long one', async () => {
  const { send } = await serveRoute({ query: Query });
  const pair = fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(...VALUES));
  const statuses = new Set();
  const property = fc.asyncProperty(fc.array(pair, { maxLength: 3 }), async (pairs) => {
    const query = pairs.map((each) => each.join('')).join('&');
    // An empty first pair means nothing, but only the long path takes it.
    const [short, long] = [await send(`?${query}`), await send(`?&${query}`)];
    expect(short).toEqual(long);
    statuses.add(short.status);
  });
  await fc.assert(property, { seed: 20261221, numRuns: 400 });
  expect(statuses).toEqual(new Set([200, 400]));
});

it('holds a flat query to a limit that is lower than its number of fields', async () => {
  const { send } = await serveRoute({ query: Query, limits: { parameters: 1 } });
  expect((await send('?n=1')).query).toEqual({ n: 1 });
  expect((await send('?n=1&on=true')).message).toContain('limit of 1 parameters');
});
