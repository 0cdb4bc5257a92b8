import { paginated } from 'expressive-kit';
import { responseHelpers } from 'expressive-kit/plain';
import mongoose from 'mongoose';
import request from 'supertest';
import { afterAll, describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { APPS, numbers } from './apps.js';
import { openMongo } from './mongo.js';

// Unless MONGODB_URL names a server, mingo stands in for one, under real Mongoose models.
const STORE = process.env.MONGODB_URL ? 'a MongoDB server' : 'mingo, with no MongoDB server';
const mongo = await openMongo();
afterAll(mongo.close);

const Author = mongo.model('Author', { name: String });
const Book = mongo.model(
  'Book',
  {
    number: Number,
    shelf: String,
    cost: Number,
    author: { type: mongoose.Schema.Types.ObjectId, ref: 'Author' },
  },
  { toJSON: { transform: (_document, { cost, ...shown }) => shown } },
);
const [ada] = await Author.insertMany([{ name: 'Ada' }]);
const books = await Book.insertMany(
  numbers(25).map((number) => ({ number, shelf: `s${number % 3}`, cost: 5, author: ada._id })),
);
const byNumber = { sort: 'number', transform: (book) => book.number };

describe.each(APPS)(`Mongoose over ${STORE}, on %s`, (_name, create) => {
  const answer = (use) =>
    request(create((app) => app.get('/', responseHelpers(), (_req, res) => use(res))).app).get('/');
  const query = async (options?) => (await answer((res) => res.paginateQuery(Book, options))).body;
  const aggregate = async (options?) =>
    (await answer((res) => res.paginateAggregate(Book, options))).body;

  it('filters, sorts and pages a query, and counts all that match', async () => {
    const options = { ...byNumber, filter: { number: { $gt: '20' } }, sort: { number: -1 } };
    const { body } = await answer((res) =>
      res.paginateQuery(Book, { ...options, page: '2', limit: '2' }, 'Books'),
    );
    expect(body).toMatchObject({ result: [23, 22], message: 'Books' });
    expect(body.meta).toMatchObject({ page: 2, totalDocs: 5, totalPages: 3, nextPage: 3 });
  });

  it('selects and populates', async () => {
    const populate = { path: 'author', select: 'name -_id' };
    const { result } = await query({ limit: 1, sort: 'number', select: 'number author', populate });
    expect(result).toEqual([{ _id: books[0].id, number: 1, author: { name: 'Ada' } }]);
  });

  it.each([
    ['a query', query],
    ['a pipeline', aggregate],
  ])('copes with no options, junk, and a page past the end of %s', async (_kind, get) => {
    const first = { page: 1, limit: 10, totalDocs: 25, totalPages: 3 };
    expect((await get()).result).toHaveLength(10);
    expect((await get({ page: { $gt: '' }, limit: '-5' })).meta).toMatchObject(first);
    expect((await get({ limit: 1e9 })).meta.limit).toBe(100);
    const past = await get({ page: '9'.repeat(30) });
    expect(past).toMatchObject({ result: [], meta: { totalDocs: 25, totalPages: 3 } });
  });

  it('counts a filter that countDocuments refuses', async () => {
    const body = await query({ ...byNumber, filter: { $where: 'this.number > 20' }, limit: 2 });
    expect(body).toMatchObject({ result: [21, 22], meta: { totalDocs: 5 } });
  });

  it('gives no pages where nothing matches', async () => {
    const none = { result: [], meta: { totalDocs: 0, totalPages: 0 } };
    expect(await query({ filter: { shelf: 'none' } })).toMatchObject(none);
    expect(await aggregate({ pipeline: [{ $match: { shelf: 'none' } }] })).toMatchObject(none);
  });

  it('answers 400 for a filter that cannot be cast, though the call is not awaited', async () => {
    const filter = { number: 'many' };
    await answer((res) => void res.paginateQuery(Book, { filter })).expect(400);
  });

  it('answers 500 for a broken pipeline, and for a model that is none', async () => {
    await answer((res) => res.paginateAggregate(Book, { pipeline: [{ $nope: 1 }] })).expect(500);
    await answer((res) => res.paginateQuery({})).expect(500);
  });

  it('pages what a pipeline gives, and leaves the pipeline as it was', async () => {
    const pipeline = Object.freeze([
      { $group: { _id: '$shelf', books: { $sum: 1 } } },
      { $sort: { _id: 1 } },
    ]);
    const transform = (group) => `${group._id}: ${group.books}`;
    const { result, meta } = await aggregate({ pipeline, transform, page: 1, limit: 2 });
    expect(result).toEqual(['s0: 8', 's1: 9']);
    expect(meta).toMatchObject({ totalDocs: 3, totalPages: 2 });
  });

  it("counts within a pipeline's own $limit", async () => {
    const pipeline = [{ $sort: { number: -1 } }, { $limit: 12 }];
    const body = await aggregate({ pipeline, page: 2, transform: byNumber.transform });
    expect(body).toMatchObject({ result: [15, 14], meta: { totalDocs: 12 } });
  });

  it("shows a transform a document's data and id, and nothing that toJSON hides", async () => {
    const transform = (book) => ({ ...book, key: book.id });
    const { body, text } = await answer((res) => res.success(books[0], '', { transform }));
    expect(body.result).toEqual({ ...JSON.parse(JSON.stringify(books[0])), key: books[0].id });
    expect(text).not.toMatch(/cost|\$__|_doc/);
  });

  it('keeps an id that toJSON gives', async () => {
    const Tag = mongo.model(
      `Tag of ${_name}`,
      {},
      { toJSON: { transform: () => ({ id: 'own' }) } },
    );
    expect((await answer((res) => res.success(new Tag()))).body.result).toEqual({ id: 'own' });
  });
});

describe(`Mongoose over ${STORE}, on a declared route`, () => {
  it('checks and strips each document, though the call is not awaited', async () => {
    const { addRoute, build } = createKit();
    const response = paginated(z.object({ id: z.string(), number: z.int() }));
    addRoute({ method: 'get', path: '/', response }, responseHelpers(), (_req, res) => {
      void res.paginateQuery(Book, { sort: 'number', limit: 1 });
    });
    const { body } = await request(build()).get('/');
    expect(body.result).toEqual([{ id: books[0].id, number: 1 }]);
    expect(body.meta.totalDocs).toBe(25);
  });
});

describe(`Hidden fields, over ${STORE}`, async () => {
  const hidden = { type: String, select: false };
  const Team = mongo.model('Team', { name: String, token: hidden });
  const Member = mongo.model('Member', {
    name: String,
    team: String,
    apiKey: hidden,
    codes: [hidden],
    profile: { city: String, taxId: hidden },
    cards: [{ brand: String, pin: hidden }],
  });
  const Admin = Member.discriminator('Admin', new mongoose.Schema({ rootKey: hidden }));
  await Team.insertMany([{ name: 'core', token: 'secret-token' }]);
  await Member.insertMany([
    new Admin({
      ...{ name: 'Ada', team: 'core', apiKey: 'secret-key', codes: ['secret-code'] },
      ...{ rootKey: 'secret-root', profile: { city: 'Bath', taxId: 'secret-tax' } },
      cards: [{ brand: 'V', pin: 'secret-pin' }],
    }),
  ]);
  const team = { from: 'teams', localField: 'team', foreignField: 'name', as: 'of' };
  const teams = { from: 'teams', pipeline: [{ $limit: 1 }], as: 'of' };
  const graph = { startWith: '$team', connectFromField: 'name', connectToField: 'name' };
  const everyone = { $group: { _id: null, all: { $push: '$$ROOT' } } };

  it.each([
    [[], []],
    [[{ $match: { apiKey: 'secret-key' } }, { $sort: { apiKey: 1 } }], []],
    [[{ $project: { name: 1, profile: 1, cards: 1 } }], []],
    [[{ $project: { city: 0 } }, { $match: { $expr: { $eq: ['$apiKey', 'secret-key'] } } }], []],
    [[{ $addFields: { hasKey: { $gt: ['$apiKey', null] } } }, everyone], []],
    [[everyone, { $match: { other: { $nin: ['$apiKey', 'apiKey'] } } }], []],
    [[{ $facet: { all: [{ $match: { apiKey: 'secret-key' } }] } }], []],
    [[{ $lookup: team }, { $unwind: '$of' }, { $match: { 'of.token': 'secret-token' } }], []],
    [[{ $lookup: teams }], []],
    [[{ $graphLookup: { from: 'teams', ...graph, as: 'of' } }], []],
    [[{ $unionWith: 'teams' }], []],
    [[{ $project: { name: 1, apiKey: 1 } }], ['secret-key']],
    [[{ $project: { name: 1, profile: { taxId: 1 } } }], ['secret-tax']],
    [[{ $set: { shown: '$apiKey' } }], ['secret-key']],
    [[{ $lookup: teams }, { $project: { name: 1, 'of.token': 1 } }], ['secret-token']],
    [[{ $unionWith: { coll: 'teams' } }, { $project: { name: 1, token: 1 } }], ['secret-token']],
  ])('are sent from %j only where it asks by name: %j', async (pipeline, asked) => {
    const { addRoute, build } = createKit();
    addRoute({ method: 'get', path: '/' }, responseHelpers(), (_req, res) =>
      res.paginateAggregate(Member, { pipeline }),
    );
    const { text } = await request(build()).get('/').expect(200);
    expect(text).toContain('Ada');
    expect(text.match(/secret-\w+/g) ?? []).toEqual(asked);
  });
});
