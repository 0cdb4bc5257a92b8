import { Readable } from 'node:stream';
import express from 'express';
import { ApiErrorResponse, ApiResponse, ConflictError } from 'expressive-kit';
import { asyncHandler } from 'expressive-kit/plain';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import { APPS, throwing } from './apps.js';

describe.each(APPS)('asyncHandler on %s', (_name, create) => {
  async function get(...handlers) {
    const { app, logs } = create((app) => app.get('/', ...handlers));
    return Object.assign(await request(app).get('/'), { logs });
  }

  it.each([[{ id: 1 }], [[1, 2]], [0], [false], [null]])(
    'sends %j as plain JSON',
    async (value) => {
      const response = await get(asyncHandler(async () => value));
      expect(response.type).toBe('application/json');
      expect(response.text).toBe(JSON.stringify(value));
    },
  );

  it('sends dates and bigints as text', async () => {
    const response = await get(asyncHandler(() => ({ at: new Date(0), big: 2n ** 64n })));
    expect(response.body).toEqual({ at: '1970-01-01T00:00:00.000Z', big: '18446744073709551616' });
  });

  it.each(['<b>Zoë</b>', ''])('sends the string %j as text, never as HTML', async (text) => {
    const response = await get(asyncHandler(() => text));
    expect(response.headers['content-type']).toBe('text/plain; charset=utf-8');
    expect(response.text).toBe(text);
  });

  it('keeps the status and the type that the handler set', async () => {
    const response = await get(asyncHandler((_req, res) => res.status(202).type('html') && '<p>'));
    expect(response).toMatchObject({ status: 202, type: 'text/html', text: '<p>' });
  });

  it('sends an ApiResponse in the envelope, with its status and headers', async () => {
    const created = ApiResponse.created({ id: 1 }, 'Made').withHeaders({ Location: '/1' });
    const response = await get(asyncHandler(() => created));
    expect(response).toMatchObject({ status: 201, headers: { location: '/1' } });
    expect(response.body).toEqual({ status: 'ok', result: { id: 1 }, message: 'Made' });
  });

  it('never sends an ApiErrorResponse as a success', async () => {
    const response = await get(asyncHandler(() => new ApiErrorResponse('No', 'NO')));
    expect(response).toMatchObject({ status: 500, body: { errorCode: 'NO' } });
  });

  it.each([
    ['a buffer', () => Buffer.from('abc')],
    ['a stream', () => Readable.from(['a', 'bc'])],
  ])('sends %s as bytes', async (_kind, make) => {
    const response = await get(asyncHandler(make));
    expect(response.type).toBe('application/octet-stream');
    expect(response.body.toString()).toBe('abc');
  });

  it.each([
    ['nothing', (_req, res) => void setImmediate(() => res.json('later'))],
    ['a timer', (_req, res) => setTimeout(() => res.json('later'))],
    ['a value after its own answer', (_req, res) => res.json('later') && 'ignored'],
  ])('leaves the answer to a handler that returns %s', async (_kind, handler) => {
    const response = await get(asyncHandler(handler));
    expect(response.text).toBe('"later"');
    expect(response.logs.error).toEqual([]);
  });

  it('works as middleware: what it returns after next() is not sent', async () => {
    const middleware = asyncHandler(async (_req, _res, next) => (next(), 'ignored'));
    const response = await get(middleware, (_req, res) => setImmediate(() => res.json('last')));
    expect(response.body).toBe('last');
  });

  it.each([
    ['throws', throwing(new ConflictError())],
    ['rejects with', () => Promise.reject(new ConflictError())],
    ['returns', () => new ConflictError()],
    ['passes to next', (_req, _res, next) => (next(new ConflictError()), 'ignored')],
  ])('forwards the error that a handler %s, however often it is wrapped', async (_how, handler) => {
    expect((await get(asyncHandler(handler))).status).toBe(409);
    expect((await get(asyncHandler(asyncHandler(handler)))).status).toBe(409);
  });

  it.each([[null], [undefined], ['route'], ['secret']])(
    'makes a thrown %j a 500',
    async (value) => {
      const response = await get(asyncHandler(throwing(value)), (_req, res) => res.json('passed'));
      expect(response).toMatchObject({ status: 500, body: { message: 'Internal server error' } });
    },
  );

  it('makes a value that JSON cannot hold a 500', async () => {
    const cycle: any = {};
    cycle.self = cycle;
    expect((await get(asyncHandler(() => cycle))).status).toBe(500);
  });

  it('forwards only the first of two failures', async () => {
    const seen = vi.fn((error, _req, _res, next) => setImmediate(next, error));
    const twice = asyncHandler((_req, _res, next) => {
      next(new ConflictError());
      throw new Error('again');
    });
    const response = await get(twice, (error, req, res, next) => seen(error, req, res, next));
    expect(response.status).toBe(409);
    expect(seen).toHaveBeenCalledOnce();
  });

  it('logs a failure after the answer, and leaves the answer whole', async () => {
    const response = await get(asyncHandler((_req, res) => res.json(1) && throwing('late')()));
    expect(response.body).toBe(1);
    await vi.waitFor(() => expect(response.logs.error.join()).toContain('late'));
  });

  it('keeps a function of four arguments an error handler', async () => {
    const recover = asyncHandler(async (error, _req, res, _next) => {
      res.status(418);
      return { caught: error.message };
    });
    const response = await get(asyncHandler(throwing(new Error('tea'))), recover);
    expect(response).toMatchObject({ status: 418, body: { caught: 'tea' } });
  });

  it('passes the further arguments of a param callback', async () => {
    const { app } = create((app) => {
      const load = async (_req, res, next, id, name) => {
        if (id === '0') throw new ConflictError();
        res.locals[name] = id;
        next();
      };
      app.param('id', asyncHandler(load));
      app.get('/:id', (_req, res) => res.json(res.locals));
    });
    await request(app).get('/7').expect(200, { id: '7' });
    await request(app).get('/0').expect(409);
  });

  it('forwards a failure from a router that it wraps', async () => {
    const inner = express.Router().get('/', asyncHandler(throwing(new ConflictError())));
    expect((await get(asyncHandler(inner))).status).toBe(409);
  });
});

describe('asyncHandler', () => {
  it('keeps the name that tracers show', () => {
    expect(asyncHandler(function listBooks() {}).name).toBe('listBooks');
  });

  it("gives Express's own error handler the status of an ApiError", async () => {
    const app = express().get('/', asyncHandler(throwing(new ConflictError())));
    expect((await request(app).get('/')).status).toBe(409);
  });
});
