import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { responseHelpers } from 'expressive-kit/plain';
import mongoose from 'mongoose';
import request from 'supertest';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { createKit } from '../support/kit.js';

const { ObjectId, Decimal128, UUID } = mongoose.Types;

async function answer(response, handler) {
  const { addRoute, build, logs } = createKit();
  addRoute({ method: 'get', path: '/', response }, responseHelpers(), handler);
  const { body } = await request(build()).get('/');
  return body.result ?? logs.error.join();
}
const sent = (response, value) => answer(response, () => value);

/** What is sent, which must be the same whether the value is returned or given to a helper. */
async function sentEachWay(response, value) {
  const returned = await sent(response, value);
  expect(await answer(response, (_req, res) => res.success(value))).toEqual(returned);
  return returned;
}

describe('a Mongoose document', () => {
  const { Schema } = mongoose;
  const hide = { toJSON: { transform: (_document, { secret, ...shown }) => shown } };
  const author = new Schema({ name: String, passwordHash: String });
  author.virtual('shout').get(function () {
    return this.name.toUpperCase();
  });
  const Author = mongoose.model('Author', author);
  const note = new Schema({ text: String, secret: String }, { _id: false, ...hide });
  const book = new Schema(
    {
      title: String,
      secret: String,
      author: { type: ObjectId, ref: 'Author' },
      editors: [{ type: ObjectId, ref: 'Author' }],
      labels: { type: Map, of: String },
      notes: { type: Map, of: note },
      size: { pages: Number },
      cover: { colour: String },
      price: Decimal128,
      key: Schema.Types.UUID,
    },
    hide,
  );
  book.virtual('size.sheets').get(function () {
    return this.size.pages / 2;
  });
  book.virtual('people').get(function () {
    return [this.author, ...this.editors];
  });
  const Book = mongoose.model('Book', book);
  const ada = new Author({ name: 'Ada', passwordHash: 'hash' });
  const key = '09190f70-3d30-11e5-8814-0f4df9a59c41';
  const stored = new Book({
    ...{ title: 'Notes', secret: 'hidden', author: ada, editors: [ada], price: '9.90', key },
    labels: { en: 'Notes' },
    notes: { first: { text: 'Good', secret: 'hidden' } },
    size: { pages: 10 },
  });

  const name3 = z3.object({ name: z3.string() });
  it.each([
    ['Zod 4', z.looseObject({ author: z.object({ name: z.string() }) })],
    ['Zod 3', z3.object({ author: name3 }).passthrough()],
    ['Valibot', toStandardJsonSchema(v.looseObject({ author: v.object({ name: v.string() }) }))],
    ['ArkType', type({ author: { name: 'string' }, '[string]': 'unknown' })],
  ])(
    "under an open object of %s shows its JSON, and none of Mongoose's state",
    async (_, schema) => {
      const result = await sentEachWay(schema, stored);
      const { editors, ...json } = JSON.parse(JSON.stringify(stored));
      expect(result).toEqual({ ...json, editors, author: { name: 'Ada' } });
    },
  );

  it('is read wherever it lies: in a list, a record or a union', async () => {
    const Open = z.looseObject({ title: z.string() });
    const schema = z.record(z.string(), z.tuple([z.union([z.null(), Open])]));
    const result = await sent(schema, new Map([['a', [stored]]]));
    expect(result.a[0].title).toBe('Notes');
    expect(JSON.stringify(result)).not.toMatch(/hidden|\$__|_doc/);
  });

  it.each([
    [z.looseObject({}), z.looseObject({})],
    [z.record(z.string(), z.string()), z.record(z.string(), z.object({ text: z.string() }))],
    [z.object({ en: z.string().optional() }), z.record(z.string(), z.looseObject({}))],
    [z.unknown(), z.record(z.string(), z.any())],
  ])("gives a Map field's entries (%#)", async (labels, notes) => {
    expect(await sentEachWay(z.object({ labels, notes }), stored)).toEqual({
      labels: { en: 'Notes' },
      notes: { first: { text: 'Good' } },
    });
  });

  it('gives ids, decimals and virtuals at any depth, the same each way', async () => {
    const Person = z.object({ id: z.string(), _id: z.string(), shout: z.string() });
    const schema = z.object({
      ...{ id: z.string(), price: z.string(), key: z.uuid() },
      ...{ author: Person, editors: z.array(Person), people: z.array(Person) },
      size: z.object({ sheets: z.int() }),
      cover: z.object({ colour: z.string().optional() }),
    });
    const person = { id: ada.id, _id: ada.id, shout: 'ADA' };
    expect(await sentEachWay(schema, stored)).toEqual({
      ...{ id: stored.id, price: '9.90', key, size: { sheets: 5 }, cover: {} },
      ...{ author: person, editors: [person], people: [person, person] },
    });
  });

  it('is cut under a 409 though it is not valid, with nothing in a wrong place', async () => {
    const schema = z.looseObject({
      ...{ title: z.email(), _id: z.string(), author: z.string(), editors: z.int() },
      ...{ labels: z.unknown(), notes: z.record(z.string(), z.looseObject({})) },
      people: z.array(z.object({ name: z.string() })),
    });
    const result = await answer(schema, (_req, res) => res.status(409) && stored);
    expect(result).toMatchObject({ title: 'Notes', _id: stored.id, labels: { en: 'Notes' } });
    expect([result.author, result.editors, result.people[0]]).toEqual([{}, [], { name: 'Ada' }]);
    expect(JSON.stringify(result)).not.toMatch(/hidden|hash|\$__|_doc/);
  });

  it('lets a transform read a virtual, and set one', async () => {
    const transform = (data) => Object.assign(data, { id: data.author.shout });
    const result = await answer(undefined, (_req, res) => res.success(stored, '', { transform }));
    expect(result.id).toBe('ADA');
  });
});

describe('a value that stands for text', () => {
  const id = new ObjectId();
  const uuid = new UUID();
  it.each([
    [id, id.toHexString()],
    [Decimal128.fromString('0.10'), '0.10'],
    [uuid, uuid.toHexString()],
    [new URL('http://shop.test/a'), 'http://shop.test/a'],
    [new Date(0), '1970-01-01T00:00:00.000Z'],
  ])('%s is sent as that text', async (value, text) => {
    for (const schema of [z.array(z.string()), z3.array(z3.string()), type('string[]')])
      expect(await sent(schema, [value])).toEqual([text]);
  });

  it('is still checked, and an object with no text is still refused', async () => {
    expect(await sent(z.object({ a: z.email() }), { a: id })).toMatch(/result\.a: Invalid email/);
    expect(await sent(z.object({ a: z.string() }), { a: {} })).toMatch(/result\.a: .*string/);
  });

  it('stays as it is for a schema that takes it so', async () => {
    const asHex = z.codec(z.string(), z.instanceof(ObjectId), {
      decode: (text) => new ObjectId(text),
      encode: (value) => `#${value.toHexString()}`,
    });
    const schema = z.looseObject({ a: asHex, b: z.string(), c: z.union([z.date(), z.email()]) });
    const result = await sent(schema, { a: id, b: id, c: new Date(0) });
    expect(result).toEqual({ a: `#${id}`, b: `${id}`, c: new Date(0).toJSON() });
  });

  it('is read for an async schema, and beside the getters of a class', async () => {
    class Row {
      id = id;
      get name() {
        return 'Ada';
      }
    }
    const schema = z.object({ id: z.string().refine(async () => true), name: z.string() });
    expect(await sent(schema, new Row())).toEqual({ id: `${id}`, name: 'Ada' });
  });
});

describe('a Map or a Set', () => {
  const id = new ObjectId();
  const map = new Map<unknown, unknown>([
    ['a', new Set([1n])],
    [2, {}],
    [id, null],
    [[3], true],
  ]);
  it.each([undefined, z.unknown(), z.looseObject({}), z.record(z.string(), z.any())])(
    'gives its entries (%#)',
    async (schema) => {
      const entries = { a: ['1'], 2: {}, [`${id}`]: null, '[3]': true };
      expect(await sent(schema, map)).toEqual(entries);
    },
  );

  it('has its items checked and stripped', async () => {
    const Users = z.array(z.object({ id: z.int() }));
    expect(await sent(Users, new Set([{ id: 1, passwordHash: 'x' }]))).toEqual([{ id: 1 }]);
    expect(await sent(z.object({ a: z.int() }), { a: new Set() })).toMatch(/result\.a/);
  });
});

describe('a response with a codec', () => {
  const Day = z.codec(z.iso.date(), z.date(), {
    decode: async (text) => new Date(text),
    encode: (date) => date.toISOString().slice(0, 10),
  });
  const day = new Date('2030-01-02');

  it('has its defaults filled in, and encoded', async () => {
    let count = 0;
    const schema = z.object({
      day: Day,
      role: z.string().default('reader'),
      given: z.string().default('unused'),
      since: Day.default(day),
      until: Day.prefault('2031-01-01'),
      list: z.array(z.object({ n: z.int().default(() => ++count) })),
    });
    expect(await sent(schema, { day, given: 'mine', list: [{}, {}], extra: 1 })).toEqual({
      ...{ day: '2030-01-02', role: 'reader', given: 'mine', since: '2030-01-02' },
      ...{ until: '2031-01-01', list: [{ n: expect.any(Number) }, { n: count }] },
    });
  });

  it('has them filled in through recursion and unions, and keeps its refinements', async () => {
    const Leaf = z.object({ kind: z.literal('leaf'), day: Day, size: z.int().default(1) });
    const Branch = z.object({
      kind: z.literal('branch'),
      get children() {
        return z.array(Tree).default([]);
      },
    });
    const Tree = z.lazy(() => z.discriminatedUnion('kind', [Leaf, Branch]));
    const tree = { kind: 'branch', children: [{ kind: 'leaf', day }, { kind: 'branch' }] };
    expect((await sent(Tree, tree)).children).toEqual([
      { kind: 'leaf', day: '2030-01-02', size: 1 },
      { kind: 'branch', children: [] },
    ]);
    const Past = Leaf.refine((leaf) => leaf.day.getFullYear() < 2000, 'Too late');
    expect(await sent(Past, { kind: 'leaf', day })).toContain('Too late');
  });
});
