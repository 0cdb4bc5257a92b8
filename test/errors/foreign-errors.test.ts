import { PGlite } from '@electric-sql/pglite';
import axios from 'axios';
import express from 'express';
import createError from 'http-errors';
import * as jose from 'jose';
import jwt from 'jsonwebtoken';
import mongoose from 'mongoose';
import multer from 'multer';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as mini from 'zod/mini';
import * as z3 from 'zod/v3';
import { answerOf, answerTo } from '../support/failing-app.js';
import { createKit, listen } from '../support/kit.js';

async function expectAnswer(handler, status, errorCode) {
  const { res, alerts } = await answerOf(handler);
  expect([res.status, res.body.errorCode]).toEqual([status, errorCode]);
  expect(alerts).toHaveLength(status >= 500 ? 1 : 0);
  return res;
}

describe('Zod', () => {
  const bad = { items: [{ name: 1 }] };
  it.each([
    ['4', z],
    ['mini', mini],
    ['3', z3],
  ])('%s gives a 400 with a detail for each issue', async (_, lib: any) => {
    const schema = lib.object({ items: lib.array(lib.object({ name: lib.string() })) });
    const res = await expectAnswer(() => schema.parse(bad), 400, 'SCHEMA_VALIDATION_ERROR');
    expect(res.body.errors).toEqual([
      { path: 'items.0.name', message: expect.any(String), code: 'invalid_type' },
    ]);
    expect(res.body.message).toContain('items.0.name');
  });

  it('maps a ZodError that was made by hand, with or without issues', async () => {
    const issue = { code: 'custom' as const, path: [], message: 'Taken' };
    expect((await answerTo(new z.ZodError([issue]))).res.body.message).toBe('Taken');
    expect((await answerTo(new z.ZodError([]))).res.status).toBe(400);
  });

  it('lists the first hundred issues, and cuts a long key short', async () => {
    const input = Object.fromEntries(
      Array.from({ length: 500 }, (_, n) => [`${n}`.padEnd(999), 1]),
    );
    const parse = () => z.record(z.string(), z.string()).parse(input);
    const res = await expectAnswer(parse, 400, 'SCHEMA_VALIDATION_ERROR');
    expect(res.body.errors).toHaveLength(100);
    expect(res.body.errors[0].path.length).toBeLessThan(400);
  });
});

describe('Multer', () => {
  function upload(limits = {}) {
    const { addRoute, build } = createKit();
    const single = multer({ limits }).single('avatar');
    addRoute({ method: 'post', path: '/' }, single, (req) => req.file.size);
    return request(build()).post('/');
  }
  const file = Buffer.alloc(100);

  it.each([
    ['no boundary', '', 'x'],
    ['no end', '; boundary=B', '--B\r\nContent-Disposition: form-data; name="a"\r\n\r\nx'],
    ['a broken part', '; boundary=B', '--B\r\n broken\r\n\r\nx\r\n--B--'],
  ])('gives a 400 for a form with %s', async (_fault, boundary, body) => {
    const res = await upload().type(`multipart/form-data${boundary}`).send(body);
    expect([res.status, res.body.errorCode]).toEqual([400, 'BAD_REQUEST']);
  });

  it('gets the stream of a route that declares no body', async () => {
    await upload().attach('avatar', file, 'a.png').expect(200, { status: 'ok', result: 100 });
  });

  it.each([
    [{ fileSize: 10 }, 'avatar', 'FILE_TOO_BIG', '"avatar"'],
    [{}, 'photo', 'BAD_REQUEST', '"photo"'],
    [{ files: 0 }, 'avatar', 'BAD_REQUEST', 'Too many files'],
  ])('with limits %o and the field %s is a 400 %s', async (limits, field, code, text) => {
    const res = await upload(limits).attach(field, file, 'a.png').expect(400);
    expect(res.body).toMatchObject({ errorCode: code, message: expect.stringContaining(text) });
  });
});

describe('token libraries', () => {
  const key = new TextEncoder().encode('k'.repeat(32));
  const signed = (claims) => jwt.sign(claims, Buffer.from(key));
  const forged = jwt.sign({}, 'another key');
  const encrypted = () =>
    new jose.EncryptJWT({}).setProtectedHeader({ alg: 'dir', enc: 'A256GCM' }).encrypt(key);

  describe.each([
    ['jsonwebtoken', (token, options) => jwt.verify(token, Buffer.from(key), options)],
    ['jose', (token, options) => jose.jwtVerify(token, key, options)],
  ])('%s', (_, verify) => {
    it.each([
      ['expired', signed({ exp: 1 }), {}, 'TOKEN_EXPIRED'],
      ['not valid yet', signed({ nbf: 2 ** 33 }), {}, 'INVALID_CREDENTIALS'],
      ['forged', forged, {}, 'INVALID_CREDENTIALS'],
      ['malformed', 'junk', {}, 'INVALID_CREDENTIALS'],
      ['for another audience', signed({}), { audience: 'private' }, 'INVALID_CREDENTIALS'],
      ['of another algorithm', signed({}), { algorithms: ['HS512'] }, 'INVALID_CREDENTIALS'],
    ])('answers 401 to a token that is %s', async (_, token, options, code) => {
      const res = await expectAnswer(() => verify(token, options), 401, code);
      expect(res.text).not.toContain('private');
    });
  });

  it('answers 401 to a token that jose cannot decrypt, or has no key for', async () => {
    const decrypt = async () => jose.jwtDecrypt(await encrypted(), new Uint8Array(32));
    await expectAnswer(decrypt, 401, 'INVALID_CREDENTIALS');
    const token = `${jose.base64url.encode('{"alg":"RS256"}')}.e30.AAAA`;
    const noKeys = jose.createLocalJWKSet({ keys: [] });
    await expectAnswer(() => jose.jwtVerify(token, noKeys), 401, 'INVALID_CREDENTIALS');
  });

  it("does not blame the caller for the server's broken key set", async () => {
    await expectAnswer(() => jose.createLocalJWKSet({} as any), 500, 'INTERNAL_ERROR');
  });
});

describe('Mongoose', () => {
  const Address = new mongoose.Schema({ city: { type: String, required: true } });
  const Member = mongoose.model(
    'PrivateModel',
    new mongoose.Schema({
      name: { type: String, required: true },
      age: Number,
      address: Address,
    }),
  );

  it.each([
    [{ age: 'old' }, ['age', 'name']],
    [{ name: 'Ada', address: {} }, ['address.city']],
    [{ name: 'Ada', address: 'text' }, ['address']],
  ])('lists the fields of the invalid document %j', async (fields, paths) => {
    const validate = () => new Member(fields).validate();
    const res = await expectAnswer(validate, 400, 'SCHEMA_VALIDATION_ERROR');
    expect(res.body.errors.map(({ path }) => path).sort()).toEqual(paths);
    expect(res.text).not.toMatch(/PrivateModel|undefined/);
  });

  it('answers 400 to an id that cannot be cast, and does not name the model', async () => {
    const res = await expectAnswer(() => Member.findById('nope').exec(), 400, 'BAD_REQUEST');
    expect(res.body.errors).toMatchObject([{ path: '_id', message: 'Expected ObjectId' }]);
    expect(res.text).not.toContain('PrivateModel');
  });

  it("answers 409 to the driver's duplicate key error", async () => {
    const message = 'E11000 duplicate key error collection: private.members';
    const { res } = await answerTo(new mongoose.mongo.MongoServerError({ message, code: 11000 }));
    expect([res.status, res.body.errorCode]).toEqual([409, 'DUPLICATE_ENTRY']);
    expect(res.text).not.toContain('private');
  });

  it("leaves another library's ValidationError unknown", async () => {
    const error = Object.assign(new Error('x'), { name: 'ValidationError', errors: { a: null } });
    expect((await answerTo(error)).res.status).toBe(500);
  });
});

describe('PostgreSQL', () => {
  it('answers 409 to a duplicate key, wrapped or not, and 500 to other failures', async () => {
    const db = new PGlite();
    await db.exec(`create table private (id int primary key); insert into private values (1)`);
    const insert = () => db.query('insert into private values (1)');
    const wrapped = () => insert().catch((cause) => Promise.reject(new Error('Query', { cause })));
    const answers = [
      await expectAnswer(insert, 409, 'DUPLICATE_ENTRY'),
      await expectAnswer(wrapped, 409, 'DUPLICATE_ENTRY'),
      await expectAnswer(() => db.query('select nope from private'), 500, 'INTERNAL_ERROR'),
    ];
    await db.close();
    expect(answers.map(({ text }) => text).join()).not.toContain('private');
  });
});

describe('Axios', () => {
  it.each(['401', '404', '500', 'cut'])('answers 502 to an upstream %s', async (outcome) => {
    const upstream = await listen(
      express().use((_req, res) =>
        outcome === 'cut' ? res.destroy() : res.status(Number(outcome)).json({ private: 'reply' }),
      ),
    );
    const headers = { Authorization: 'Bearer private' };
    const { res, logs, alerts } = await answerOf(() =>
      axios.get(`${upstream}/private`, { headers, proxy: false }),
    );
    expect([res.status, res.body.errorCode]).toEqual([502, 'EXTERNAL_SERVICE_ERROR']);
    expect(res.text).not.toMatch(/private|127\.0\.0\.1/);
    expect(logs.error.join()).not.toContain('Bearer');
    expect(alerts).toMatchObject([{ isAxiosError: true }]);
  });
});

describe('http-errors and body-parser', () => {
  it('keeps a 4xx with its message and headers', async () => {
    const { res } = await answerTo(createError(429, 'Later', { headers: { 'Retry-After': '9' } }));
    expect([res.status, res.headers['retry-after']]).toEqual([429, '9']);
    expect(res.body).toMatchObject({ message: 'Later', errorCode: 'TOO_MANY_REQUESTS' });
  });

  it('hides a message that is not to be exposed, such as the path of a missing file', async () => {
    const { res } = await answerOf((_req, res) => res.sendFile('/private/missing.txt'));
    expect([res.status, res.body.message]).toEqual([404, 'Not Found']);
    const odd = await answerTo(Object.assign(new Error('private'), { status: 499, expose: false }));
    expect([odd.res.status, odd.res.body.message]).toEqual([499, 'Bad request']);
  });

  it.each([
    ['a 5xx', createError(503, 'private')],
    [
      "an HTTP client's copy of an upstream status",
      Object.assign(new Error('private'), { status: 401 }),
    ],
  ])('takes %s for an unknown error', async (_, error) => {
    const { res } = await answerTo(error);
    expect([res.status, res.body.message]).toEqual([500, 'Internal server error']);
  });

  it.each([
    ['application/json', '{"a":', 400, 'BAD_REQUEST'],
    ['application/json', `"${'x'.repeat(99)}"`, 413, 'CONTENT_TOO_LARGE'],
    ['application/json; charset=klingon', '{}', 415, 'UNSUPPORTED_MEDIA_TYPE'],
  ])("keeps express.json()'s refusal of %s %s", async (type, body, status, code) => {
    const { expressiveServer, alerts } = createKit();
    const app = expressiveServer()
      .with((app) => app.use(express.json({ limit: 50 })))
      .build();
    const res = await request(app).post('/').set('Content-Type', type).send(body).expect(status);
    expect(res.body.errorCode).toBe(code);
    expect(alerts).toEqual([]);
  });
});
