import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { fileOf, serveRoute } from '../support/input-route.js';
import { described, replyWith } from './reply.js';

const ISO = '1970-01-01T00:00:01.000Z';
const seconds = z.codec(z.int(), z.date(), {
  decode: (count) => new Date(count * 1000),
  encode: (date) => date.getTime() / 1000,
});
const fieldOf = async (field, side = 'body') => {
  const schema = z.object({ field });
  const parts = await described(side === 'body' ? { body: schema } : { response: schema });
  return parts[side].properties.field;
};

describe('a codec', () => {
  const Event = z.object({ at: seconds, log: z.array(seconds.nullable()).optional() });

  it('decodes text and JSON by its wire side', async () => {
    const { send } = await serveRoute({ query: Event, body: Event });
    const init = { body: '{"at":2}', headers: { 'content-type': 'application/json' } };
    const { query, body } = await send('?at=1', init);
    expect([query.at, body.at]).toEqual([new Date(1000), new Date(2000)]);
    expect((await send(`?at=${ISO}`, init)).places).toEqual(['query at']);
  });

  it('encodes a response, which is still checked and stripped', async () => {
    const value = { at: new Date(1000), log: [new Date(0), null], secret: 1 };
    expect((await replyWith(Event, value)).result).toEqual({ at: 1, log: [0, null] });
    expect((await replyWith(Event, { at: 1 })).status).toBe(500);
  });

  it('is documented by its wire side, with its own description', async () => {
    for (const side of ['body', 'result']) {
      const shown = await fieldOf(seconds.describe('Unix time'), side);
      expect(shown).toMatchObject({ type: 'integer', description: 'Unix time' });
      expect(shown.format).toBe('int64');
    }
  });

  it('with an id is one component', async () => {
    const named = z.object({ at: seconds.meta({ id: 'Seconds' }) });
    const { components } = await described({ body: named, response: named });
    expect(components.Seconds.type).toBe('integer');
    expect(components).not.toHaveProperty('SecondsInput');
  });

  it('may be async, and may give the handler what JSON cannot hold', async () => {
    const tags = z.codec(z.array(z.string()), z.set(z.string()), {
      decode: async (list) => new Set(list),
      encode: async (set) => [...set],
    });
    expect((await (await serveRoute({ body: tags })).json(['a', 'a'])).body).toEqual(new Set('a'));
    expect((await replyWith(tags, new Set('ab'))).result).toEqual(['a', 'b']);
  });

  it('lets a default beside it fill a response, as any default does', async () => {
    const schema = z.object({ at: seconds, role: z.string().default('user') });
    const reply = await replyWith(schema, { at: new Date(0), role: 'admin' });
    expect(reply.result).toEqual({ at: 0, role: 'admin' });
  });
});

describe('a default', () => {
  it.each([
    ['a number', z.int().default(0), 0],
    ['a list', z.array(z.string()).default(['a']), ['a']],
    ['an object', z.object({ a: z.int() }).default({ a: 1 }), { a: 1 }],
    ['an empty object', z.object({}).default({}), {}],
    ['null', z.int().nullable().default(null), null],
    ['a date', z.date().default(new Date(1000)), ISO],
    ['bigints', z.array(z.bigint()).default([1n]), ['1']],
    ['a prefault', z.stringbool().prefault('yes'), 'yes'],
  ])('is shown for a request as it would be sent: %s', async (_name, field, shown) => {
    expect((await fieldOf(field)).default).toEqual(shown);
    expect(await fieldOf(field, 'result')).not.toHaveProperty('default');
  });

  it.each([
    ['an id', z.string().default(() => crypto.randomUUID())],
    ['a time', z.number().default(Date.now)],
    ['a day', z.string().default(() => new Date().toDateString())],
    [
      'a date',
      z
        .date()
        .default(() => new Date())
        .describe('When')
        .optional(),
    ],
    ['an object', z.object({ at: z.number() }).prefault(() => ({ at: Date.now() }))],
    ['a fallback', z.number().catch(Math.random)],
    ["a codec's decoded value", seconds.default(new Date(0))],
  ])('is left out when it is computed: %s', async (_name, field) => {
    expect(await fieldOf(field)).not.toHaveProperty('default');
  });

  it('is computed afresh for each request', async () => {
    let count = 0;
    const { send } = await serveRoute({ query: z.object({ n: z.int().default(() => ++count) }) });
    const first = (await send()).query.n;
    expect((await send()).query.n).toBe(first + 1);
  });
});

describe('z.preprocess', () => {
  const commaList = z.preprocess((text) => `${text}`.split(',').map(Number), z.array(z.int()));

  it('gets the input as it came', async () => {
    const flag = z.preprocess((text) => text === 'true', z.boolean());
    const blank = z.preprocess((text) => text || null, z.string().nullable()).optional();
    const { send } = await serveRoute({
      query: z.object({ ids: commaList.nullable(), flag, blank }),
    });
    expect((await send('?ids=1,2&flag=true&blank=')).query).toEqual({
      ids: [1, 2],
      flag: true,
      blank: null,
    });
  });

  it('around a whole part sees every name, and its fields are documented', async () => {
    const query = z.preprocess(
      ({ q, search }: any) => ({ q: q ?? search }),
      z.object({ q: z.string() }),
    );
    expect((await (await serveRoute({ query })).send('?search=1')).query).toEqual({ q: '1' });
    expect((await (await serveRoute({ query })).send('')).status).toBe(400);
    const { send } = await serveRoute({ path: '/:search', params: query });
    expect((await send('/1')).params).toEqual({ q: '1' });
    expect((await described({ query })).parameters).toMatchObject([{ name: 'q', required: true }]);
  });

  it('around files still makes an upload', async () => {
    const files = z.preprocess((value) => [value].flat(), z.array(z.file()));
    const { upload } = await serveRoute({ body: z.object({ files }) });
    expect((await upload(['files', fileOf(2)])).body.files).toMatchObject([{ size: 2 }]);
  });
});

describe('a union', () => {
  it('of objects is told apart by its fields, its lengths and its strictness', async () => {
    const query = z.union([
      z.strictObject({ v: z.int() }),
      z.object({ v: z.array(z.boolean()).length(2), note: z.int().optional() }),
      z.object({ v: z.string(), name: z.string() }),
    ]);
    const { send } = await serveRoute({ query });
    expect((await send('?v=1')).query).toEqual({ v: 1 });
    expect((await send('?v=1&name=a')).query).toEqual({ v: '1', name: 'a' });
    expect((await send('?v=true&v=false&note=')).query).toEqual({ v: [true, false] });
    expect((await send('?v=true')).status).toBe(400);
  });

  it('blames only the wrong field of the option that its tag names', async () => {
    const query = z.discriminatedUnion('k', [
      z.object({ k: z.literal(1), a: z.string() }),
      z.object({ k: z.literal(2), a: z.int(), b: z.int() }),
    ]);
    expect((await (await serveRoute({ query })).send('?k=2&a=1&b=x')).places).toEqual(['query b']);
  });

  it('of one value and a list takes either', async () => {
    const { send } = await serveRoute({ query: z.object({ v: z.int().or(z.array(z.int())) }) });
    expect([(await send('?v=1')).query.v, (await send('?v=1&v=2')).query.v]).toEqual([1, [1, 2]]);
  });

  it('that recurses in every option is read at the full depth', async () => {
    const Node = z.discriminatedUnion(
      'op',
      ['and', 'or', 'not'].map((op) =>
        z.object({
          op: z.literal(op),
          at: z.date().optional(),
          file: z.file().optional(),
          get of() {
            return Node.optional();
          },
        }),
      ) as any,
    );
    const { upload } = await serveRoute({ body: Node });
    const path = (depth, name) => `of${'[of]'.repeat(depth)}[${name}]`;
    const ops = Array.from({ length: 60 }, (_, depth) => [path(depth, 'op'), 'not']);
    const { body } = await upload(
      ['op', 'or'],
      ...ops,
      [path(59, 'at'), ISO],
      [path(59, 'file'), fileOf(1)],
    );
    expect(ops.reduce((node) => node.of, body)).toMatchObject({
      at: new Date(ISO),
      file: { size: 1 },
    });
  });
});

describe('other Zod types', () => {
  it('converts z.instanceof(Date), and takes z.instanceof(File) as an upload', async () => {
    const body = z.object({ at: z.instanceof(Date), file: z.instanceof(File) });
    const { upload } = await serveRoute({ body });
    expect((await upload(['at', ISO], ['file', fileOf(1)])).body.at).toEqual(new Date(ISO));
  });

  it('converts the values of records with any kind of key', async () => {
    const query = z.object({
      e: z.record(z.enum(['a']), z.int()),
      n: z.record(z.int(), z.boolean()),
      p: z.looseRecord(z.string().regex(/^x/), z.int()),
    });
    const { send } = await serveRoute({ query });
    expect((await send('?e[a]=1&n[7]=true&p[x]=2&p[y]=3')).query).toEqual({
      e: { a: 1 },
      n: { 7: true },
      p: { x: 2, y: '3' },
    });
  });

  it('converts an intersection with a named or a union side', async () => {
    const Paging = z.object({ page: z.int() }).meta({ id: 'Paging' });
    const query = Paging.and(z.union([z.object({ id: z.int() }), z.object({ on: z.boolean() })]));
    const { send } = await serveRoute({ query });
    expect((await send('?page=1&on=true')).query).toEqual({ page: 1, on: true });
  });

  it('shows examples as they would be sent', async () => {
    expect((await fieldOf(z.bigint().meta({ examples: [1n] }))).examples).toEqual(['1']);
  });

  it('shows readOnly only where .meta() says so', async () => {
    expect(await fieldOf(z.array(z.string()).readonly())).not.toHaveProperty('readOnly');
    const marked = z.string().meta({ readOnly: true }).readonly();
    expect(await fieldOf(marked, 'result')).toMatchObject({ readOnly: true });
  });

  it('does not require a field that may be undefined, since JSON drops it', async () => {
    const schema = z.object({ a: z.string().or(z.undefined()), b: z.unknown(), c: z.int() });
    expect((await replyWith(schema, { a: undefined, b: undefined, c: 1 })).result).toEqual({
      c: 1,
    });
  });

  it('makes a valid component name of any id', async () => {
    const field = z.object({}).meta({ id: 'a/b c%41' });
    expect(await fieldOf(field)).toEqual({ $ref: '#/components/schemas/a_b_c_41' });
  });

  it('names a recursive schema with no id the same each time', async () => {
    const make = () => described({ body: z.object({ any: z.json() }) });
    expect(JSON.stringify((await make()).document)).toBe(JSON.stringify((await make()).document));
  });
});
