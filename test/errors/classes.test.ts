import { STATUS_CODES } from 'node:http';
import express from 'express';
import * as kit from 'expressive-kit';
import { ApiError, HttpStatus, NotFoundError } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createKit } from '../support/kit.js';
import { answerTo } from '../support/failing-app.js';

const CLASSES = [
  ['BadRequestError', 400, 'BAD_REQUEST'],
  ['SchemaValidationError', 400, 'SCHEMA_VALIDATION_ERROR'],
  ['FileTooBigError', 400, 'FILE_TOO_BIG'],
  ['InvalidFileTypeError', 400, 'INVALID_FILE_TYPE'],
  ['InvalidCredentialsError', 401, 'INVALID_CREDENTIALS'],
  ['TokenExpiredError', 401, 'TOKEN_EXPIRED'],
  ['UserUnauthorizedError', 401, 'USER_UNAUTHORIZED'],
  ['PaymentRequiredError', 402, 'PAYMENT_REQUIRED'],
  ['ForbiddenError', 403, 'FORBIDDEN'],
  ['NotFoundError', 404, 'NOT_FOUND'],
  ['MethodNotAllowedError', 405, 'METHOD_NOT_ALLOWED'],
  ['DuplicateError', 409, 'DUPLICATE_ENTRY'],
  ['ConflictError', 409, 'CONFLICT'],
  ['ContentTooLargeError', 413, 'CONTENT_TOO_LARGE'],
  ['UnsupportedMediaTypeError', 415, 'UNSUPPORTED_MEDIA_TYPE'],
  ['TooManyRequestsError', 429, 'TOO_MANY_REQUESTS'],
  ['InternalError', 500, 'INTERNAL_ERROR'],
  ['NotImplementedError', 501, 'NOT_IMPLEMENTED'],
  ['ExternalServiceError', 502, 'EXTERNAL_SERVICE_ERROR'],
  ['ServiceUnavailableError', 503, 'SERVICE_UNAVAILABLE'],
  ['DatabaseError', 503, 'DATABASE_ERROR'],
] as const;

describe('the error classes', () => {
  it.each(CLASSES)('%s answers %i %s', async (name, status, errorCode) => {
    const error = new kit[name]('Told', { cause: new Error('hidden'), headers: { 'X-Why': 7 } });
    const { res, alerts, logs } = await answerTo(error);
    expect(res.status).toBe(status);
    expect(res.body).toEqual({ status: 'error', message: 'Told', errorCode, errors: null });
    expect(res.headers['x-why']).toBe('7');
    expect(alerts).toEqual(status >= 500 ? [error] : []);
    expect([logs.error.length, logs.debug.length]).toEqual(status >= 500 ? [1, 0] : [0, 1]);
    expect(error).toBeInstanceOf(ApiError);
    expect(error).toMatchObject({ name, status, statusCode: status, cause: { message: 'hidden' } });
    expect(new kit[name]().message).toMatch(/\w/);
  });
});

describe('ApiError', () => {
  it.each([
    [undefined, 500, 'INTERNAL_ERROR'],
    [400, 400, 'BAD_REQUEST'],
    [401, 401, 'USER_UNAUTHORIZED'],
    [410, 410, 'GONE'],
    [499, 499, 'HTTP_499'],
    [200, 500, 'INTERNAL_ERROR'],
    [1000, 500, 'INTERNAL_ERROR'],
    [NaN, 500, 'INTERNAL_ERROR'],
  ])('given the status %s is a %i %s', (given, httpStatusCode, errorCode) => {
    expect(new ApiError('x', given)).toMatchObject({ httpStatusCode, errorCode });
  });

  it('joins a list of messages', () => {
    expect(new ApiError(['one', 'two'], 400).message).toBe('one; two');
  });

  it('sends its data as errors, and has the same shape in toJSON', async () => {
    const error = new ApiError('No', 422, 'MINE').setData({ field: 'name', id: 1n });
    const expected = {
      status: 'error',
      message: 'No',
      errorCode: 'MINE',
      errors: { field: 'name', id: '1' },
    };
    expect((await answerTo(error)).res.body).toEqual(expected);
    expect(JSON.parse(JSON.stringify(error))).toEqual(expected);
  });

  const cycle: any = { name: 'loop' };
  cycle.self = [cycle];
  const twice = { n: 1 };
  it.each([
    ['a bigint', 2n ** 70n, '1180591620717411303424'],
    ['a cycle', cycle, { name: 'loop', self: ['[Circular]'] }],
    ['one object twice', [twice, twice], [{ n: 1 }, { n: 1 }]],
    ['a toJSON that throws', { toJSON: () => JSON.parse('{') }, null],
    ['a function', () => {}, null],
    ['zero', 0, 0],
  ])('is still a JSON envelope when its data holds %s', async (_, data, errors) => {
    const { res } = await answerTo(new NotFoundError('No').setData(data));
    expect(res.status).toBe(404);
    expect(res.body).toEqual({ status: 'error', message: 'No', errorCode: 'NOT_FOUND', errors });
  });

  it('is recognised across copies of the package, and by nothing that only looks alike', async () => {
    vi.resetModules();
    onTestFinished(() => void vi.resetModules());
    const copy = await import('../../src/errors/classes.js');
    const foreign = new copy.ConflictError('From the copy');
    expect(foreign).not.toBeInstanceOf(ApiError);
    expect(ApiError.isApiError(foreign)).toBe(true);
    expect((await answerTo(foreign)).res.status).toBe(409);
    const others = [{ ...foreign }, new Error('x'), null, undefined, 'ApiError'];
    expect(others.filter(ApiError.isApiError)).toEqual([]);
  });

  it("keeps its status and headers in Express's own handler", async () => {
    const app = express().use(() => {
      throw new kit.TooManyRequestsError('Slow', { headers: { 'Retry-After': 3 } });
    });
    await request(app).get('/').expect(429).expect('Retry-After', '3');
  });

  it('can be given another status, as http-errors and subclasses do', async () => {
    class Teapot extends ApiError {
      constructor() {
        super('Short and stout', 400, 'TEAPOT');
        this.statusCode = 418;
      }
    }
    const verify = () => {
      throw new Teapot();
    };
    const app = createKit()
      .expressiveServer()
      .with((app) => app.use(express.json({ verify })))
      .build();
    const res = await request(app).post('/').send({ a: 1 }).expect(418);
    expect(res.body.errorCode).toBe('TEAPOT');
  });
});

describe('HttpStatus', () => {
  it('names every registered status that Node knows, both ways', () => {
    const registered = Object.keys(STATUS_CODES)
      .map(Number)
      .filter((code) => code !== 509);
    expect(registered.map((code) => HttpStatus[HttpStatus.NAMES[code]])).toEqual(registered);
    expect(HttpStatus.CREATED).toBe(201);
    expect(HttpStatus.NAMES[201]).toBe('CREATED');
    expect(HttpStatus.UNPROCESSABLE_ENTITY).toBe(422);
  });
});
