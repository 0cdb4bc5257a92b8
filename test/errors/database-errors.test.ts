import { PrismaClientKnownRequestError } from '@prisma/client/runtime/client';
import mongoose from 'mongoose';
import { DataTypes, OptimisticLockError, Sequelize } from 'sequelize';
import { describe, expect, it } from 'vitest';
import { answerOf, answerTo } from '../support/failing-app.js';

// The errors that need no server. The others are in test/system.

async function refusalOf(handler) {
  const { res, alerts } = await answerOf(handler);
  expect([res.status, alerts]).toEqual([400, []]);
  return res;
}

describe("a stored value that fails Mongoose's validation", () => {
  let models = 0;
  const text = (rules) => [{ type: String, ...rules }, 'Stored-Secret-9'];
  const refuse = (message) => ({ validate: { validator: () => false, message } });
  const throwing = (value) => JSON.parse(value);

  async function detailFor(field, value) {
    const Model = mongoose.model(`Model${models++}`, new mongoose.Schema({ field }));
    const res = await refusalOf(() => Model.hydrate({ field: value }).validate());
    expect(res.text).not.toMatch(/secret|4711|2001/i);
    expect(res.body.errors).toMatchObject([{ path: expect.stringMatching(/^field/) }]);
    return res.body.errors[0].message;
  }

  it.each([
    [...text({ match: /^key/ }), 'Does not have the required form'],
    [...text({ enum: ['a'] }), 'Is not one of the allowed values'],
    [...text({ minLength: 99 }), 'Must have at least 99 characters'],
    [...text({ maxLength: [2, '{VALUE} is long'] }), 'Must have at most 2 characters'],
    [...text({ validate: () => false }), 'Is not valid'],
    [...text({ validate: throwing }), 'Is not valid'],
    [
      ...text(refuse(({ value }) => `Bad key ${value.slice(0, 13).toUpperCase()}…`)),
      'Is not valid',
    ],
    [{ type: Number, max: 9 }, 4711, 'Must be at most 9'],
    [{ type: Number, ...refuse('Not {VALUE}!') }, 4711, 'Is not valid'],
    [
      { type: Date, min: new Date('2020-01-01') },
      new Date('2001-02-03'),
      'Must be at least 2020-01-01T00:00:00.000Z',
    ],
    [
      { type: {}, ...refuse(({ value }) => `Bad ${value.a.b}`) },
      { a: { b: 'secret' } },
      'Is not valid',
    ],
    [[{ type: String, match: /^key/ }], ['secret'], 'Does not have the required form'],
    [Number, 'secret', 'Is not valid'],
  ])('is not quoted (%#)', async (field, value, message) => {
    expect(await detailFor(field, value)).toBe(message);
  });

  it("keeps the app's own message, where that quotes nothing", async () => {
    expect(await detailFor(...text({ match: [/^key/, 'Not a key'] }))).toBe('Not a key');
    expect(await detailFor({ type: Number, min: [15, 'At least 15'] }, 5)).toBe('At least 15');
    expect(await detailFor({ type: String, required: true }, '')).toMatch(/is required/);
  });
});

describe('what Mongoose cannot use', () => {
  const schema = new mongoose.Schema(
    { age: Number, name: String, born: Date, tags: [String] },
    { strict: 'throw', bufferCommands: false, autoCreate: false, autoIndex: false },
  );
  const Person = mongoose.model('Private', schema);
  const { ObjectId, Decimal128, UUID } = mongoose.Types;
  const invalid = [{ insertOne: { document: { age: 'old' } } }];

  it.each([
    ...['age', 'name', 'born', 'tags', '_id'].map(
      (field) => () => Person.find({ [field]: { $foo: 1 } }).exec(),
    ),
    () => Person.find().sort({ age: 'up' as any }),
    () => new Person({ other: 1 }),
    () => Person.bulkWrite(invalid, { ordered: false, throwOnValidationError: true }),
    () => new ObjectId('nope'),
    () => new ObjectId({ $ne: '' } as any),
    () => ObjectId.createFromHexString('nope'),
    () => Decimal128.fromString('nope'),
    () => new UUID('nope'),
  ])('is a 400: %s', async (handler) => {
    expect((await refusalOf(handler)).text).not.toContain('Private');
  });

  it('is a 500 where it is stored data that cannot be read', async () => {
    const { res } = await answerOf(() => mongoose.mongo.BSON.deserialize(Buffer.alloc(9, 1)));
    expect(res.status).toBe(500);
  });
});

describe('the error classes of the libraries', () => {
  const prisma = (code) =>
    new PrismaClientKnownRequestError('secret', { code, clientVersion: '6' });
  const { DocumentNotFoundError, VersionError } = mongoose.Error as any;
  const writeErrors = new Map([[0, { code: 11000 }]]);
  const bulk = new mongoose.mongo.MongoClientBulkWriteError({ message: 'secret' });

  it.each([
    [prisma('P2002'), 'DUPLICATE_ENTRY'],
    [prisma('P2025'), 'NOT_FOUND'],
    [prisma('P1001'), 'INTERNAL_ERROR'],
    [Object.assign(bulk, { writeErrors }), 'DUPLICATE_ENTRY'],
    [new DocumentNotFoundError({ name: 'secret' }), 'NOT_FOUND'],
    [new VersionError({ _doc: { _id: 'secret' } }, 1, ['tags']), 'CONFLICT'],
    [new OptimisticLockError({ message: 'secret' }), 'CONFLICT'],
    [new DOMException('secret', 'VersionError'), 'INTERNAL_ERROR'],
  ])('%s is %s', async (error, code) => {
    const { res } = await answerTo(error);
    expect(res.body.errorCode).toBe(code);
    expect(res.text).not.toContain('secret');
  });
});

it("Sequelize's validation names the fields, and quotes no value", async () => {
  const quoting = (value) => Promise.reject(new Error(`${value} is no key`));
  const Member = new Sequelize({ dialect: 'postgres' }).define('Private', {
    name: { type: DataTypes.TEXT, allowNull: false },
    email: { type: DataTypes.TEXT, validate: { isEmail: { msg: 'Not an address' } } },
    apiKey: { type: DataTypes.TEXT, validate: { quoting } },
  });
  const res = await refusalOf(() => Member.build({ email: 'x', apiKey: 'secret' }).validate());
  expect(Object.fromEntries(res.body.errors.map(({ path, message }) => [path, message]))).toEqual({
    name: 'Is required',
    email: 'Not an address',
    apiKey: 'Is not valid',
  });
});
