import { parse } from 'node:querystring';
import express from 'express';
import qs from 'qs';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { zodToJsonSchema } from 'zod-to-json-schema';
import * as z3 from 'zod/v3';
import * as core from 'zod/v4/core';

// When an upgrade breaks one of these, the code that works around it or leans on it needs a look.

describe("Zod's conversion", () => {
  it('throws on a date, and describes the output side unless told', () => {
    expect(() => z.toJSONSchema(z.date())).toThrow();
    const schema = z.object({ a: z.int().default(1) });
    expect(z.toJSONSchema(schema)).toMatchObject({ required: ['a'], additionalProperties: false });
    expect(z.toJSONSchema(schema, { io: 'input' })).not.toHaveProperty('required');
  });

  it('gives bare references and a $schema in each entry of a registry', () => {
    const registry = z.registry<{ id: string }>();
    const Address = z.object({}).register(registry, { id: 'Address' });
    z.object({ home: Address }).register(registry, { id: 'User' });
    const { User } = z.toJSONSchema(registry).schemas;
    expect(User).toMatchObject({
      $schema: expect.any(String),
      properties: { home: { $ref: 'Address' } },
    });
  });

  it('writes a sample of a computed default, and readOnly for .readonly()', () => {
    expect(z.toJSONSchema(z.number().default(Math.random)).default).toBeTypeOf('number');
    expect(z.toJSONSchema(z.object({}).readonly()).readOnly).toBe(true);
  });

  it("keeps a file's size and types in maxLength and contentMediaType", () => {
    expect(z.toJSONSchema(z.file().max(5).mime(['a/b', 'c/d']))).toMatchObject({
      format: 'binary',
      maxLength: 5,
      anyOf: [{ contentMediaType: 'a/b' }, { contentMediaType: 'c/d' }],
    });
  });

  it('returns JSON that carries a ~standard of its own', () => {
    expect(z.toJSONSchema(z.int())['~standard'].vendor).toBe('zod');
  });
});

describe("Zod's internals", () => {
  const run = (schema, value, context): any => schema._zod.run({ value, issues: [] }, context);

  it('run gives a promise only when a refinement does', () => {
    expect(
      run(
        z.int().refine(() => true),
        1,
        { async: true },
      ),
    ).toEqual({ value: 1, issues: [] });
    expect(
      run(
        z.int().refine(async () => true),
        1,
        { async: true },
      ),
    ).toBeInstanceOf(Promise);
  });

  it('run leaves issues for finalizeIssue to word as safeParse would', () => {
    const schema = z.object({ a: z.int() });
    const [raw] = run(schema, {}, { async: false }).issues;
    expect(core.util.finalizeIssue(raw, {}, core.config())).toEqual(
      schema.safeParse({}).error.issues[0],
    );
  });

  it('run encodes when it goes backward', () => {
    expect(run(z.stringbool(), true, { direction: 'backward' }).value).toBe('true');
    expect(z.stringbool()._zod.traits.has('$ZodCodec')).toBe(true);
  });

  it('compile gives a schema with the same verdicts', () => {
    const compiled = core.compile(z.object({ a: z.int() }));
    expect(run(compiled, { a: 1, b: 2 }, { async: false }).value).toEqual({ a: 1 });
    expect(run(compiled, {}, { async: false }).issues).toHaveLength(1);
  });

  it('mark what may be absent, the class of instanceof, and the ids of a registry', () => {
    expect(z.int()._zod.optin).toBeUndefined();
    for (const schema of [z.int().optional(), z.int().default(1)])
      expect(schema._zod.optin).toBeDefined();
    expect(z.instanceof(File)._zod.bag.Class).toBe(File);
    expect([...z.registry<any>().add(z.int(), { id: 'N' })._idmap.keys()]).toEqual(['N']);
  });

  it('ask Array.isArray about a constant default as it is read, and not about a computed one', () => {
    const asked = (schema) => {
      const spy = vi.spyOn(Array, 'isArray');
      const value = schema._zod.def.defaultValue;
      const calls = spy.mock.calls.flat();
      spy.mockRestore();
      return calls.includes(value);
    };
    expect([asked(z.int().default(7)), asked(z.int().default(() => 7))]).toEqual([true, false]);
  });

  it('find an inherited property where a field is absent', () => {
    expect(z.object({ constructor: z.string().optional() }).safeParse({}).success).toBe(false);
  });
});

describe('zod-to-json-schema', () => {
  it('gives an empty schema, and no error, for Zod 4', () => {
    expect(Object.keys(zodToJsonSchema(z.object({ a: z.int() }) as any))).toEqual(['$schema']);
  });

  it('writes tuples in the draft 7 way, and folds a bigint into an integer', () => {
    expect(zodToJsonSchema(z3.tuple([z3.string()]))).toMatchObject({ items: [{ type: 'string' }] });
    expect(zodToJsonSchema(z3.bigint().nullable())).toMatchObject({ type: ['integer', 'null'] });
  });

  it('meets a constant default as a function of Zod 3 whose text gives it away', () => {
    expect(`${z3.number().default(1)._def.defaultValue}`).toMatch(/^\(\) ?=> ?def$/);
  });
});

describe('qs', () => {
  const many = (count, pair) => Array.from({ length: count }, (_, n) => pair(n)).join('&');

  it('reshapes or drops input in silence past its defaults', () => {
    expect(JSON.stringify(qs.parse('a[b][c][d][e][f][g]=1'))).toContain('"[g]"');
    expect(Array.isArray(qs.parse(many(25, (n) => `a[${n}]=1`)).a)).toBe(false);
    expect(Object.keys(qs.parse(many(1001, (n) => `a${n}=1`)))).toHaveLength(1000);
    expect(qs.parse('toString=1')).toEqual({});
  });

  it.each([
    ['a[b][c]=1', { depth: 1 }, /depth/i],
    ['a=1&b=2', { parameterLimit: 1 }, /parameter/i],
    ['a[5]=1', { arrayLimit: 1 }, /^(?!.*(depth|parameter))/i],
  ])('can throw a RangeError instead, which names the limit: %s', (text, limit, message) => {
    const strictly = () =>
      qs.parse(text, { ...limit, strictDepth: true, throwOnLimitExceeded: true });
    expect(strictly).toThrow(RangeError);
    expect(strictly).toThrow(message);
  });

  it("is not Express's default, which drops what comes after 1,000 parameters", () => {
    expect(express().get('query parser')).toBe('simple');
    expect(Object.keys(parse(many(1001, (n) => `a${n}=1`)))).toHaveLength(1000);
  });
});

describe('Express', () => {
  it('parses req.query on each read, and leaves req.body undefined', async () => {
    const app = express().post('/', (req, res) =>
      res.json([req.query === req.query, typeof req.body]),
    );
    expect((await request(app).post('/?a=1').send({})).body).toEqual([false, 'undefined']);
  });
});
