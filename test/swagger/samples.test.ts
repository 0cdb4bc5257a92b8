import { SWG } from 'expressive-kit';
import { sample } from 'openapi-sampler';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { documentedApp } from '../support/documented.js';

const JSON_TYPE = 'application/json';

/** The operation as it is published, and as the page gets it. */
async function shown(route, query = '?samples') {
  const { app } = documentedApp([{ method: 'post', ...route }]);
  const { body: document } = await request(app).get(`/api-docs/openapi.json${query}`);
  return { app, document, operation: (Object.values(document.paths)[0] as any).post };
}

async function expectTaken(body, query, sampleOf) {
  const { app, document, operation } = await shown({ body }, query);
  const value = sampleOf(operation.requestBody.content[JSON_TYPE], document);
  expect((await request(app).post('/it').send(value)).body).toEqual({ status: 'ok', result: 1 });
  return value;
}

const fromPage = (body) => expectTaken(body, '?samples', ({ example }) => example);
const fromOtherTool = (body) =>
  expectTaken(body, '', ({ schema }, document) => sample(schema, {}, document));

describe('a sample is one that a person would write, and the server takes', () => {
  const CASES: [any, unknown][] = [
    [z.int(), 1],
    [z.int().positive(), 1],
    [z.int().negative(), -1],
    [z.int().min(1900), 1900],
    [z.int32(), 1],
    [z.uint32(), 1],
    [z.float32(), 1],
    [z.float64(), 1],
    [z.number().positive(), 1],
    [z.number().gt(0).lt(1), 0.5],
    [z.number().gt(2).multipleOf(0.25), 2.25],
    [z.int().multipleOf(15), 15],
    [z.bigint(), '1'],
    [z.email(), 'ada@example.com'],
    [z.email().max(10), 'a@b.co'],
    [z.email().regex(/\.com$/), 'ada@example.com'],
    [z.iso.datetime(), '2030-01-15T09:30:00Z'],
    [z.iso.datetime({ precision: 3 }), '2030-01-15T09:30:00.000Z'],
    [z.iso.time(), '09:30:00'],
    [z.iso.duration(), 'PT1H30M'],
    [z.string().regex(/^[A-Z]{3}-\d{4}$/), 'AAA-0000'],
    [z.string().regex(/^[a-f\d]{24}$/), '507f1f77bcf86cd799439011'],
    [z.string().regex(/^(?=.*\d)(?=.*[A-Z]).{8,}$/), 'Example-123!'],
    [
      z
        .string()
        .regex(/^[a-z]+$/)
        .max(3),
      'str',
    ],
    [z.string().startsWith('sk_'), 'sk_'],
    [z.string().startsWith('a').endsWith('z'), 'aaz'],
    [z.int().meta({ examples: [42] }), 42],
    [z.record(z.string().regex(/^[a-z]{2}$/), z.int()), { aa: 1 }],
    [z.partialRecord(z.enum(['a', 'b']), z.int()), { a: 1 }],
    [z3.string().regex(/^\d{5}$/), '12345'],
  ];

  it.each([fromPage, fromOtherTool])('%o', async (from) => {
    for (const library of [z, z3] as any[]) {
      const cases = CASES.filter(([schema]) => '_zod' in schema === (library === z));
      const body = library.object({ ...cases.map(([schema]) => schema) });
      expect(Object.values(await from(body))).toEqual(cases.map(([, value]) => value));
    }
  });

  it.each([fromPage, fromOtherTool])("in each of Zod's formats, %o", async (from) => {
    const names =
      'uuid uuidv4 uuidv7 guid url httpUrl hostname emoji nanoid cuid cuid2 ulid xid ksuid ipv4 ipv6 mac cidrv4 cidrv6 base64 base64url hex e164 jwt date';
    const formats = Object.fromEntries(names.split(' ').map((name) => [name, z[name]()]));
    const value = await from(z.object({ ...formats, hash: z.hash('sha256'), day: z.iso.date() }));
    expect(JSON.stringify(value).length).toBeLessThan(1200);
  });

  it('on the page, for lists, unions and recursion', async () => {
    const Tree = z.object({
      get children() {
        return z.array(Tree);
      },
      get next() {
        return Tree.nullable();
      },
    });
    const body = z.object({
      tree: Tree,
      pair: z.tuple([z.string(), z.boolean()]),
      two: z.array(z.int()).min(2),
      none: z.array(z.int()).max(0),
      maybe: z.string().min(12).nullable(),
      scores: z.record(z.string(), z.number()),
      more: z.looseObject({}),
      old: z.string().meta({ deprecated: true }).optional(),
      never: z.never().optional(),
      size: z.enum(['s', 'm']).default('m'),
    });
    expect(await fromPage(body)).toEqual({
      tree: { children: [], next: null },
      pair: ['string', true],
      two: [1, 1],
      none: [],
      maybe: 'Some text th',
      scores: { key: 1 },
      more: {},
      size: 'm',
    });
  });
});

describe('the page has a sample', () => {
  it('for each required parameter, which the published document has not', async () => {
    const route = {
      path: '/it/:id',
      params: z.object({ id: z.int() }),
      query: z.object({ q: z.string(), page: z.int().optional() }),
    };
    const examplesIn = ({ operation }) => operation.parameters.map(({ example }) => example);
    expect(examplesIn(await shown(route))).toEqual([1, 'string', undefined]);
    expect(examplesIn(await shown(route, ''))).toEqual([undefined, undefined, undefined]);
  });

  it('of a success as it is usually sent', async () => {
    const { operation } = await shown({ response: z.object({ id: z.int() }) });
    expect(operation.responses[200].content[JSON_TYPE].example).toEqual({
      status: 'ok',
      result: { id: 1 },
    });
  });

  it('for a schema written by hand, unless it has its own', async () => {
    const unique = (items) => ({ type: 'array', items, uniqueItems: true, minItems: 2 });
    const properties = {
      id: { type: 'integer', readOnly: true },
      ...{
        a: unique({ type: 'string' }),
        b: unique({ type: 'integer' }),
        c: unique({ enum: ['x', 'y'] }),
      },
      impossible: { type: 'string', pattern: '^a$', minLength: 2 },
      unreadable: { type: 'string', pattern: '(' },
    };
    const own = { content: { [JSON_TYPE]: { schema: { type: 'string' }, example: 'Mine' } } };
    const { operation } = await shown({
      oapi: { requestBody: SWG.jsonSchema({ properties }), responses: { 200: own } },
    });
    expect(operation.requestBody.content[JSON_TYPE].example).toEqual({
      a: ['string', 'strin1'],
      b: [1, 2],
      c: ['x', 'y'],
      unreadable: 'string',
    });
    expect(operation.responses[200].content).toEqual(own.content);
  });
});
