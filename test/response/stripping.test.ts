import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import mongoose from 'mongoose';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';
import { oneRoute } from '../support/one-route.js';

const Id = z.object({ id: z.int() });
const stored = { id: 1, passwordHash: 'SECRET' };

async function resultOf(response, value) {
  const { call, logs } = oneRoute({ response }, () => value);
  const { body } = await call();
  expect(logs.error).toEqual([]);
  return body.result;
}

const Tree = z.object({
  id: z.int(),
  get children() {
    return z.array(Tree);
  },
});

describe('undeclared fields are dropped', () => {
  const tagged = (kind) => Id.extend({ kind: z.literal(kind) });

  it.each([
    ['in a list', z.array(Id), [stored], [{ id: 1 }]],
    ['in a nested object', z.object({ a: Id.nullable() }), { a: stored }, { a: { id: 1 } }],
    ['in a record', z.record(z.string(), Id), { a: stored }, { a: { id: 1 } }],
    ['in a tuple', z.tuple([Id], Id), [stored, stored], [{ id: 1 }, { id: 1 }]],
    ['in a union', z.union([z.string(), Id]), stored, { id: 1 }],
    [
      'in a tagged union',
      z.discriminatedUnion('kind', [tagged('a'), tagged('b').extend({ passwordHash: z.string() })]),
      { ...stored, kind: 'a' },
      { id: 1, kind: 'a' },
    ],
    ['in an intersection', Id.and(z.object({ n: z.int() })), { ...stored, n: 2 }, { id: 1, n: 2 }],
    [
      'in a recursive schema',
      Tree,
      { ...stored, children: [{ ...stored, children: [] }] },
      { id: 1, children: [{ id: 1, children: [] }] },
    ],
    ['under a refinement', Id.refine(() => true), stored, { id: 1 }],
    ['under readonly', Id.readonly(), stored, { id: 1 }],
    ['inside a loose object', z.looseObject({ a: Id }), { a: stored }, { a: { id: 1 } }],
    [
      'beside a codec',
      Id.extend({ on: z.stringbool() }),
      { ...stored, on: true },
      { id: 1, on: 'true' },
    ],
  ])('%s', async (_name, schema, value, expected) => {
    expect(await resultOf(schema, value)).toEqual(expected);
  });

  it('but for a loose object, which asks to keep them', async () => {
    expect(await resultOf(z.looseObject({ id: z.int() }), stored)).toEqual(stored);
  });

  it('and a strict object refuses them', async () => {
    await oneRoute({ response: z.strictObject({ id: z.int() }) }, () => stored)
      .call()
      .expect(500);
  });
});

describe.each([
  ['Zod 4', z.object({ owner: Id })],
  ['zod/mini', mini.object({ owner: mini.object({ id: mini.int() }) })],
  ['Zod 3', z3.object({ owner: z3.object({ id: z3.number() }) })],
  ['Valibot', toStandardJsonSchema(v.object({ owner: v.object({ id: v.number() }) }))],
  ['ArkType', type({ owner: { id: 'number' } })],
])('with %s', (_name, schema) => {
  const clean = { owner: { id: 1 } };

  it("strips a copy, and leaves the handler's value whole", async () => {
    const value = { owner: { ...stored }, extra: 1 };
    expect(await resultOf(schema, value)).toEqual(clean);
    expect(value).toEqual({ owner: stored, extra: 1 });
  });

  it('never calls a toJSON that would bring the fields back', async () => {
    class Account {
      id = 1;
      toJSON() {
        return stored;
      }
    }
    expect(await resultOf(schema, { owner: new Account() })).toEqual(clean);
    expect(await resultOf(schema, { owner: { id: 1, toJSON: () => stored } })).toEqual(clean);
  });

  it('reads a Mongoose document through its getters', async () => {
    const Account = new mongoose.Mongoose().model('Account', {
      id: Number,
      passwordHash: String,
    } as any);
    expect(await resultOf(schema, { owner: new Account(stored) })).toEqual(clean);
  });

  it('names the faulty field in the log', async () => {
    const { call, logs } = oneRoute({ response: schema }, () => ({ owner: { id: true } }));
    await call().expect(500);
    expect(logs.error[0]).toMatch(/GET \/thing.*result\.owner\.id/);
  });
});

describe('the wire form of a result', () => {
  it('has dates as ISO strings, bigints as digits, and defaults filled in', async () => {
    const schema = z.object({ at: z.date(), n: z.bigint(), size: z.int().default(3) });
    expect(await resultOf(schema, { at: new Date(0), n: -(2n ** 64n) })).toEqual({
      at: '1970-01-01T00:00:00.000Z',
      n: '-18446744073709551616',
      size: 3,
    });
  });

  it('is null for an absent optional result', async () => {
    expect(await resultOf(Id.optional(), undefined)).toBeNull();
    expect(await resultOf(z.void(), undefined)).toBeNull();
  });

  it('comes from the codec that also decodes the request', async () => {
    const Seconds = z.codec(z.int(), z.date(), {
      decode: (seconds) => new Date(seconds * 1000),
      encode: async (date) => date.getTime() / 1000,
    });
    const Moment = z.object({ at: Seconds });
    const { call } = oneRoute({ method: 'post', body: Moment, response: Moment }, (req) => ({
      at: new Date(req.body.at.getTime() + 1000),
    }));
    expect((await call().send({ at: 59 })).body.result).toEqual({ at: 60 });
  });

  it.each([
    ['text for a date', z.date(), '2020-01-01T00:00:00Z'],
    ['an invalid date', z.date(), new Date(Number.NaN)],
    ['a number that JSON lacks', z.number(), Number.POSITIVE_INFINITY],
    ["a codec's wire side", z.stringbool(), 'true'],
    ['a refinement that throws', Id.refine(() => JSON.parse('{')), stored],
    ['a refinement that rejects', Id.refine(() => Promise.reject(new Error())), stored],
  ])('is refused for %s', async (_name, response, value) => {
    await oneRoute({ response }, (_req, res) => void setImmediate(() => res.json(value)))
      .call()
      .expect(500);
  });

  it("is our fault when a codec's own parse fails, not the client's", async () => {
    const response = z.codec(z.string(), z.string(), {
      decode: (text) => text,
      encode: (text) => z.email().parse(text),
    });
    const reply = await oneRoute({ response }, () => 'SECRET').call();
    expect([reply.status, reply.body.errors]).toEqual([500, null]);
  });
});
