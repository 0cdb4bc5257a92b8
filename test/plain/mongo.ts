import { randomUUID } from 'node:crypto';
import { Aggregator, Query } from 'mingo';
import { cloneDeep } from 'mingo/util';
import mongoose from 'mongoose';

/** Replaces the four driver calls that the tests reach. Mongoose still builds, casts and hydrates. */
function putMingoUnder({ collection }, collections) {
  const rows = (collections[collection.name] ??= []);
  const copy = (found) => found.map((row) => cloneDeep(row));
  const options = { collectionResolver: (name) => copy(collections[name]) };
  Object.assign(collection, {
    insertMany: async (documents) => ({ insertedCount: rows.push(...documents) }),
    countDocuments: async (filter) => new Query(filter).find(rows).all().length,
    find({ $where, ...filter }, { projection, sort, skip, limit }) {
      // mingo takes a function, where MongoDB takes its text.
      if ($where) filter.$where = new Function(`return ${$where}`);
      const cursor = new Query(filter).find(copy(rows), projection);
      if (sort) cursor.sort(sort);
      if (skip) cursor.skip(skip);
      if (limit) cursor.limit(limit);
      const found = cursor.all();
      return { toArray: async () => found, next: async () => found.shift() ?? null };
    },
    aggregate: (pipeline) => ({
      toArray: async () => new Aggregator(pipeline, options).run(copy(rows)),
    }),
  });
}

/**
 * Real Mongoose models. With `MONGODB_URL` they use a new database on that server, which `close`
 * drops. Without it there is no server: mingo evaluates their filters and pipelines in memory.
 */
export async function openMongo() {
  const url = process.env.MONGODB_URL;
  const connection = mongoose.createConnection();
  if (url) await connection.openUri(url, { dbName: `expressive-kit-${randomUUID()}` });
  const collections = {};
  return {
    connection,
    model(name, fields, options = {}) {
      const offline = { autoCreate: false, autoIndex: false, bufferCommands: false };
      const model = connection.model(name, new mongoose.Schema(fields, { ...offline, ...options }));
      if (!url) putMingoUnder(model, collections);
      return model;
    },
    async close() {
      if (url) await connection.dropDatabase();
      await connection.close();
    },
  };
}
