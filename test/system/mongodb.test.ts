import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { paginated } from 'expressive-kit';
import { responseHelpers } from 'expressive-kit/plain';
import mongoose from 'mongoose';
import request from 'supertest';
import { afterAll, describe, expect, it } from 'vitest';
import * as z from 'zod';
import { Daemon } from '../../examples/cluster/servers/daemon.js';
import { freePorts, LOOPBACK } from '../../examples/cluster/servers/ports.js';
import { openMongo } from '../plain/mongo.js';
import { createKit } from '../support/kit.js';

/** One on the PATH, or else the one that `.ci/run` installs. */
function findMongod() {
  const installed = fileURLToPath(new URL('../../.ci/mongodb/bin', import.meta.url));
  const folders = [...process.env.PATH.split(delimiter), installed];
  const found = folders.map((folder) => join(folder, 'mongod')).find(existsSync);
  if (found) return found;
  throw new Error(
    'mongod is missing: micromamba create -y -p ./.ci/mongodb -c conda-forge mongodb',
  );
}

const folder = mkdtempSync(join(tmpdir(), 'expressive-mongodb-'));
const port = await freePorts(1);
const address = ['--bind_ip', LOOPBACK, '--port', `${port}`, '--nounixsocket'];
const daemon = new Daemon({
  name: 'mongod',
  command: [findMongod(), '--dbpath', folder, ...address],
  ready: /Waiting for connections/,
  stopSignal: 'SIGTERM',
  cwd: folder,
  log() {},
});
await daemon.start();
afterAll(() => daemon.stop().finally(() => rmSync(folder, { recursive: true })));

// The quick tests again, with the server in the place of mingo.
process.env.MONGODB_URL = `mongodb://${LOOPBACK}:${port}`;
await import('../plain/mongoose.test.js');

const mongo = await openMongo();
afterAll(mongo.close);

async function answer(handler, url = '/', response = undefined) {
  const { addRoute, router, expressiveServer, alerts } = createKit();
  addRoute({ method: 'get', path: '/', response }, responseHelpers(), handler);
  const res = await request(expressiveServer().withQs().withRoutes(router).build()).get(url);
  expect(alerts).toEqual([]);
  expect(res.text).not.toMatch(/secret|private/i);
  return res;
}

describe("MongoDB's errors", async () => {
  const User = mongo.model('Private', {
    email: { type: String, unique: true },
    name: String,
    age: Number,
    tags: [String],
    extra: {},
    apiKey: { type: String, match: /^key-/, select: false },
  });
  await User.createIndexes();
  const email = 'secret@example.com';
  await User.collection.insertMany([
    { email, apiKey: 'secret-key', tags: ['a', 'b'], __v: 0 },
    { email: 'other@example.com' },
  ]);
  const insert = { model: User, name: 'insertOne' as const, document: { email } };

  it.each([
    () => User.create({ email }),
    () => User.insertMany([{ email }], { ordered: false }),
    () => User.updateOne({ email: 'other@example.com' }, { email }).exec(),
    () => User.findOneAndUpdate({ email: 'other@example.com' }, { email }).exec(),
    () => User.bulkWrite([{ insertOne: { document: { email } } }]),
    () => User.bulkSave([new User({ email })]),
    () => mongo.connection.bulkWrite([insert]),
    () => mongo.connection.bulkWrite([insert], { ordered: false }),
  ])('give a 409 for the duplicate of %s', async (handler) => {
    expect((await answer(handler)).body.errorCode).toBe('DUPLICATE_ENTRY');
  });

  it('give a 409 for a document that has changed since it was read', async () => {
    const stale = await User.findOne({ email });
    await User.updateOne({ email }, { $inc: { __v: 1 } });
    stale.tags.splice(0, 1);
    expect((await answer(() => stale.save())).body.errorCode).toBe('CONFLICT');
  });

  it.each([
    () => User.findOne({ name: 'secret' }).orFail(),
    () => User.updateOne({ name: 'secret' }, { age: 1 }).orFail(),
  ])('give a 404 for %s', async (handler) => {
    expect((await answer(handler)).status).toBe(404);
  });

  it('name a stored, hidden field that fails on save, and not its value', async () => {
    const user = await User.findOne({ email }).select('+apiKey');
    const { body } = await answer(() => user.set({ name: 'Ada' }).save());
    expect(body.errors).toMatchObject([{ path: 'apiKey', code: 'regexp' }]);
  });

  it.each([
    ...['age[$foo]=1', 'name[$foo]=1', '$foo=1', 'extra[$foo]=1', 'extra.a[$foo]=1', '$or=1'],
    ...['name[$regex]=(', 'name[$regex]=a&name[$options]=q', 'extra.a[$in]=1', 'age[$type]=x'],
    ...['extra.a[$size]=x', 'age[$mod]=1', 'age[$not]=1', 'tags[$elemMatch]=1', 'age[$exists]=x'],
  ])('give a 400 for the filter ?%s', async (query) => {
    const page = (req, res) => res.paginateQuery(User, { filter: req.query });
    expect((await answer(page, `/?${query}`)).status).toBe(400);
    expect((await answer((req) => User.find(req.query), `/?${query}`)).status).toBe(400);
  });
});

describe('pages from MongoDB', async () => {
  const { Decimal128, UUID } = mongoose.Schema.Types;
  const Shop = mongo.model('Shop', {
    number: Number,
    rent: Decimal128,
    key: UUID,
    code: { type: String, select: false },
    place: { type: [Number], index: '2dsphere' },
  });
  await Shop.createIndexes();
  const key = '09190f70-3d30-11e5-8814-0f4df9a59c41';
  const shops = await Shop.insertMany(
    [4, 3, 2, 1, 0].map((number) => ({
      number,
      rent: '9.90',
      key,
      code: 'secret',
      place: [0, number],
    })),
  );
  const origin = { type: 'Point', coordinates: [0, 0] };
  const page = { limit: 2, page: 2, transform: (shop) => shop.number };

  it.each([
    { place: { $near: { $geometry: origin, $maxDistance: 250_000 } } },
    { $and: [{ place: { $nearSphere: { $geometry: origin } } }, { number: { $lt: 3 } }] },
  ])('count and order what is near: %j', async (filter) => {
    const { body } = await answer((_req, res) => res.paginateQuery(Shop, { filter, ...page }));
    expect(body).toMatchObject({ result: [2], meta: { totalDocs: 3, totalPages: 2 } });
  });

  it('leave $geoNear first, and hide after it', async () => {
    const pipeline = [{ $geoNear: { near: origin, distanceField: 'metres' } }];
    const { body } = await answer((_req, res) => res.paginateAggregate(Shop, { pipeline }));
    expect(body.result.map(({ number }) => number)).toEqual([0, 1, 2, 3, 4]);
  });

  it('give the text of ids and decimals, from documents, lean rows and pipelines', async () => {
    const Row = z.object({ _id: z.string(), rent: z.string(), key: z.uuid() });
    const filter = { number: 4 };
    for (const [response, handler] of [
      [z.array(Row), () => Shop.find(filter)],
      [z.array(Row), () => Shop.find(filter).lean()],
      [paginated(Row), (_req, res) => res.paginateQuery(Shop, { filter })],
      [
        paginated(Row),
        (_req, res) => res.paginateAggregate(Shop, { pipeline: [{ $match: filter }] }),
      ],
    ]) {
      const { body } = await answer(handler, '/', response);
      expect(body.result).toEqual([{ _id: shops[0].id, rent: '9.90', key }]);
    }
  });
});
