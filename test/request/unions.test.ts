import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { MULTIPART, serveRoute } from '../support/input-route.js';

const word = z.string().refine((text) => text.startsWith('w'));
const even = z.int().refine((number) => number % 2 === 0);

describe('text that one option of a union refuses', () => {
  it.each([
    ['5', z.union([word, z.int()]), 5],
    ['w5', z.union([word, z.int()]), 'w5'],
    ['5', z.union([z.stringbool(), z.int()]), 5],
    ['yes', z.union([z.stringbool(), z.int()]), true],
    ['3', z.union([even, z.string()]), '3'],
    ['4', z.union([even, z.string()]), 4],
    ['3', z.union([word, even, z.bigint()]), 3n],
    ['null', word.nullable(), null],
    ['5', z.union([z.string().refine(async () => false), z.int()]), 5],
  ])('is read by the next: %s (%#)', async (text, schema, value) => {
    const { send } = await serveRoute({ query: z.object({ v: schema }) });
    expect((await send(`?v=${text}`)).query).toEqual({ v: value });
  });

  it('leaves the other fields and items as they were read', async () => {
    const item = z.union([even, z.string()]);
    const { send } = await serveRoute({ query: z.object({ a: item, list: z.array(item) }) });
    expect((await send('?a=2&list=1&list=4')).query).toEqual({ a: 2, list: ['1', 4] });
  });

  it('is a 400 when every option refuses it', async () => {
    const { send } = await serveRoute({ query: z.object({ v: z.union([word, even]) }) });
    expect(await send('?v=3')).toMatchObject({ status: 400, places: ['query v'], ran: false });
  });

  it('is not validated again for a fault elsewhere', async () => {
    let runs = 0;
    const counted = z.string().refine(() => ++runs);
    const query = z.object({ v: z.union([counted, z.int()]), n: z.int() });
    const { send } = await serveRoute({ query });
    expect((await send('?v=5&n=x')).places).toEqual(['query n']);
    expect(runs).toBe(1);
  });

  it('is read again in JSON, in a multipart form and with Zod 3', async () => {
    const body = z.object({ v: z.union([word, z.date()]) });
    const { json, upload } = await serveRoute({ body, bodyTypes: ['application/json', MULTIPART] });
    const v = new Date('2026-03-01');
    expect((await json({ v })).body).toEqual({ v });
    expect((await upload(['v', '2026-03-01'])).body).toEqual({ v });

    const never = z3.string().refine(() => false);
    const { send } = await serveRoute({ query: z3.object({ v: never.or(z3.number()) }) });
    expect((await send('?v=5')).query).toEqual({ v: 5 });
  });
});

describe('an empty value for a codec', () => {
  it('counts as absent where the result is no string', async () => {
    const { send } = await serveRoute({ query: z.object({ v: z.stringbool().default(true) }) });
    expect((await send('?v=')).query).toEqual({ v: true });
    expect((await send('?v=no')).query).toEqual({ v: false });
  });
});
