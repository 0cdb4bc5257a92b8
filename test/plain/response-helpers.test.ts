import { ApiResponse, ConflictError, envelopes } from 'expressive-kit';
import { asyncHandler, responseHelpers } from 'expressive-kit/plain';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import { createKit } from '../support/kit.js';
import { APPS, recordingHooks, throwing } from './apps.js';

describe.each(APPS)('responseHelpers on %s', (_name, create) => {
  async function answer(use, options?, ...after) {
    const { app, logs } = create((app) => {
      app.use(responseHelpers(options)).get('/', (_req, res) => use(res));
      for (const handler of after) app.use(handler);
    });
    return Object.assign(await request(app).get('/'), { logs });
  }

  it('waits for a transform that gives a thenable, as a query builder does', async () => {
    const transform = (item) => ({ then: (resolve) => resolve(item * 2) });
    expect((await answer((res) => res.list([1, 2], { transform }))).body.result).toEqual([2, 4]);
    expect((await answer((res) => res.success(2, '', { transform }))).body.result).toBe(4);
  });

  it('answers once when a transform rejects for one item and throws for the next', async () => {
    const transform = (item) =>
      item === 1 ? Promise.reject(new ConflictError()) : throwing(new ConflictError())();
    expect((await answer((res) => res.list([1, 2], { transform }))).status).toBe(409);
  });

  it.each([
    ['success', 200],
    ['created', 201],
    ['updated', 200],
    ['deleted', 200],
  ])('res.%s sends data and a message with %i', async (helper, status) => {
    const response = await answer((res) => res[helper]({ id: 1 }, 'Done'));
    expect(response.status).toBe(status);
    expect(response.body).toEqual({ status: 'ok', result: { id: 1 }, message: 'Done' });
  });

  it.each([
    ['success', [], undefined, 200],
    ['updated', [], undefined, 204],
    ['deleted', [], undefined, 204],
    ['deleted', [null, ''], undefined, 204],
    ['updated', [null, 'Done'], undefined, 200],
    ['updated', [0], undefined, 200],
    ['deleted', [false], undefined, 200],
    ['deleted', [], { deleteReturnsNoContent: false }, 200],
    ['deleted', [1], { deleteReturnsNoContent: true }, 200],
    ['updated', [], { updateReturnsBody: true }, 200],
    ['updated', [1], { updateReturnsBody: false }, 204],
  ])('res.%s(...%j) under %j is %i', async (helper, args, options, status) => {
    const response = await answer((res) => res[helper](...args), options);
    expect(response.status).toBe(status);
    expect(response.body).toMatchObject(status === 204 ? {} : { result: args[0] ?? null });
    expect(response.text === '').toBe(status === 204);
  });

  it('keeps a status that is set already', async () => {
    expect((await answer((res) => res.status(202).success(1))).status).toBe(202);
  });

  it('transforms a value, each item of a list, and never null', async () => {
    const options = { transform: ({ name }, index) => `${index}:${name}` };
    const resultOf = async (data) =>
      (await answer((res) => res.success(data, undefined, options))).body.result;
    expect(await resultOf({ name: 'a' })).toBe('0:a');
    expect(await resultOf([{ name: 'a' }, { name: 'b' }])).toEqual(['0:a', '1:b']);
    expect(await resultOf(null)).toBeNull();
  });

  it('waits for an async transform', async () => {
    const options = { transform: async (n) => n * 2 };
    expect((await answer((res) => res.success(1, '', options))).body.result).toBe(2);
    expect((await answer((res) => res.success([1, 2], '', options))).body.result).toEqual([2, 4]);
  });

  it.each([
    ['throws', throwing(new Error('secret'))],
    ['rejects', () => Promise.reject(new Error('secret'))],
  ])('answers 500 when a transform %s, from a callback too', async (_how, transform) => {
    const response = await answer((res) => setImmediate(() => res.created(1, '', { transform })));
    expect(response).toMatchObject({ status: 500, body: { message: 'Internal server error' } });
    expect(response.logs.error.join()).toContain('secret');
  });

  it("uses its envelope for successes, an ApiResponse, and the request's errors", async () => {
    const options = { envelope: envelopes.flagged({ keys: { dataKey: 'payload' } }) };
    const success = { success: true, payload: 1 };
    expect((await answer((res) => res.success(1), options)).body).toEqual(success);
    expect((await answer((res) => res.json(ApiResponse.ok(1)), options)).body).toEqual(success);
    expect((await answer((res) => res.json(1), options)).body).toBe(1);
    expect((await answer(throwing(new ConflictError()), options)).body.error.code).toBe('CONFLICT');
    expect((await answer((res) => res.req.next(), options)).body.error.code).toBe('NOT_FOUND');
  });

  it.each([
    'success',
    'created',
    'updated',
    'deleted',
    'list',
    'paginateQuery',
    'paginateAggregate',
  ])('drops a res.%s that comes after the answer', async (helper) => {
    let late;
    const response = await answer((res) => {
      res.json('first');
      late = Promise.resolve(res[helper]([])).then((returned) => returned === res);
    });
    expect(response).toMatchObject({ status: 200, body: 'first', logs: { error: [] } });
    expect(await late).toBe(true);
  });

  it('lets the first of two helpers answer, though it is the slower', async () => {
    const response = await answer((res) =>
      res.created(1, '', { transform: async (n) => n }).success(2),
    );
    expect(response).toMatchObject({ status: 201, body: { result: 1 } });
  });

  it('drops a slow answer that a plain res.json overtook', async () => {
    const response = await answer((res) =>
      res.success(1, '', { transform: async (n) => n }).json(2),
    );
    expect(response).toMatchObject({ body: 2, logs: { error: [] } });
  });

  it('answers from error middleware', async () => {
    const recover = (_error, _req, res, _next) => res.success('fallback');
    const broken = (res) => res.success(1, '', { transform: throwing(new Error('down')) });
    expect((await answer(broken, {}, recover)).body.result).toBe('fallback');
  });

  it('may be returned from an asyncHandler', async () => {
    const { app, logs } = create((app) => {
      app.get(
        '/',
        responseHelpers(),
        asyncHandler(async (_req, res) => res.created(1)),
      );
    });
    await request(app).get('/').expect(201, { status: 'ok', result: 1 });
    expect([logs.warn, logs.error]).toEqual([[], []]);
  });

  it.each([
    ['a success', (res) => res.created(1), [['success', 201]]],
    ['a silent success', (res) => res.created(1, '', { silent: true }), []],
    ['an error', throwing(new Error('down')), [['error', 500, 'down']]],
    [
      'a silent answer that fails',
      (res) => res.success({ toJSON: throwing(new Error('down')) }, '', { silent: true }),
      [['error', 500, 'down']],
    ],
  ])('tells its hooks what to know of %s', async (_kind, use, expected) => {
    const { hooks, calls } = recordingHooks();
    const closed = vi.fn();
    await answer((res) => use(res.on('close', closed)), { hooks });
    await vi.waitFor(() => expect(closed).toHaveBeenCalled());
    expect(calls).toEqual(expected);
  });
});

describe('responseHelpers under a bootstrap', () => {
  it("defaults to the bootstrap's envelope, and warns of a second answer", async () => {
    const { build, logs } = createKit({ envelope: envelopes.bare() });
    const app = build().get('/', responseHelpers(), (_req, res) => res.success(1).success(2));
    await request(app).get('/').expect(200, '1');
    expect(logs.warn).toEqual([expect.stringContaining('GET / already has its answer')]);
  });

  it("tells its own hooks and the bootstrap's, and neither when silent", async () => {
    const [outer, own] = [recordingHooks(), recordingHooks()];
    const app = createKit({ hooks: outer.hooks }).build();
    app.use(responseHelpers({ hooks: own.hooks }));
    app.get('/silent', (_req, res) => res.success(1, '', { silent: true }));
    app.get('/', (_req, res) => res.created(1));
    await request(app).get('/silent');
    await request(app).get('/');
    const told = [['success', 201]];
    await vi.waitFor(() => expect([outer.calls, own.calls]).toEqual([told, told]));
  });
});
