import express from 'express';
import { ApiResponse, ConflictError, envelopes, paginated } from 'expressive-kit';
import * as plain from 'expressive-kit/plain';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';
import { throwing } from './apps.js';

const { asyncHandler, responseHelpers, wrapRoute } = plain;
const User = z.object({ id: z.int() });
const row = { id: 1, passwordHash: 'secret' };

const SENDERS = [
  ['asyncHandler', (data) => asyncHandler(async () => data)],
  ['an ApiResponse from asyncHandler', (data) => asyncHandler(() => new ApiResponse(data))],
  ['proxyWrapper', (data) => plain.proxyWrapper({ read: () => data }).read],
  ['res.success', (data) => (_req, res) => res.success(data)],
  ['res.updated in a callback', (data) => (_req, res) => setImmediate(() => res.updated(data))],
  ['res.deleted', (data) => async (_req, res) => void res.deleted(data)],
  ['a transform', (data) => (_req, res) => res.success(0, '', { transform: async () => data })],
  ['wrapRoute', (data) => wrapRoute(() => ({ status: true, data }))],
  ['createResponder', (data) => (_req, res) => plain.createResponder(res)({ status: true, data })],
  [
    'resolveRouteResponse',
    (data) => (_req, res) => plain.resolveRouteResponse(res, { status: true, data }),
  ],
] as const;

const HOSTS = [
  ['a plain app', (kit) => express().use(kit.router)],
  ['a built app', (kit) => kit.build()],
] as const;

describe.each(HOSTS)('helpers in a declared route on %s', (_name, host) => {
  function declare(route, ...handlers) {
    const kit = createKit();
    kit.router.use(responseHelpers({ envelope: envelopes.flagged() }));
    kit.addRoute({ method: 'get', path: '/users', ...route }, ...handlers);
    return { app: host(kit), logs: kit.logs };
  }
  async function get(route, ...handlers) {
    const { app, logs } = declare(route, ...handlers);
    return Object.assign(await request(app).get('/users'), { logs });
  }

  describe.each(SENDERS)('%s', (_sender, handlerFor) => {
    it.each([
      ['a schema', User],
      ['an async schema', User.refine(async () => true)],
    ])("is stripped by %s and wrapped once, with the route's status", async (_kind, response) => {
      const { status, body, logs } = await get({ response, status: 201 }, handlerFor(row));
      expect([status, body]).toEqual([201, { status: 'ok', result: { id: 1 } }]);
      expect(logs.error).toEqual([]);
    });

    it('is a 500 that the log explains when it does not fit', async () => {
      const { status, body, logs } = await get({ response: User }, handlerFor({ id: 'one' }));
      expect([status, body.errorCode]).toEqual([500, 'INTERNAL_ERROR']);
      expect(logs.error).toEqual([expect.stringMatching(/GET \/users.*result\.id/)]);
    });
  });

  it.each([
    ['res.list', (_req, res) => res.list([row])],
    ['a paged res.list', (_req, res) => res.list([row], { paginate: true })],
    ['paginate', () => plain.paginate({ count: 1, fetch: () => [row] })],
  ])('strips the items of %s', async (_kind, handler) => {
    const { body } = await get({ response: paginated(User) }, handler);
    expect(body.result).toEqual([{ id: 1 }]);
    expect(body.meta).toMatchObject({ page: 1, totalDocs: 1 });
  });

  it('refuses a status that is not declared', async () => {
    const created = (_req, res) => res.created(row);
    expect((await get({ response: User }, created)).status).toBe(500);
    expect((await get({ response: { 200: User, 201: User } }, created)).status).toBe(201);
    expect((await get({ status: 204 }, (_req, res) => res.deleted())).status).toBe(204);
  });

  it('wraps a string from asyncHandler where a response is declared, and only there', async () => {
    const handler = asyncHandler(() => 'text');
    expect((await get({ response: z.string() }, handler)).body.result).toBe('text');
    expect(await get({}, handler)).toMatchObject({ type: 'text/plain', text: 'text' });
  });

  it('streams the events of a wrapped generator', async () => {
    const handler = asyncHandler(async function* () {
      yield row;
    });
    const response = await fetch(`${await listen(declare({ events: User }, handler).app)}/users`);
    expect(await response.text()).toContain('data: {"id":1}\n\n');
  });

  it.each([
    ['asyncHandler', [asyncHandler(throwing(new ConflictError()))]],
    ['an asyncHandler middleware', [asyncHandler(throwing(new ConflictError())), () => row]],
    ['wrapRoute', [wrapRoute(throwing(new ConflictError()))]],
    ['an outcome', [wrapRoute(() => ({ status: false, http: 409 }))]],
  ])("answers a failure of %s in the route's envelope", async (_kind, handlers) => {
    const response = await get({ response: User }, ...handlers);
    expect(response).toMatchObject({ status: 409, body: { errorCode: 'CONFLICT' } });
  });

  it('still checks what follows a wrapped middleware', async () => {
    const pass = asyncHandler(async (_req, _res, next) => next());
    const helpers = responseHelpers({ envelope: envelopes.bare() });
    const early = (_req, res) => res.success(row);
    const { body } = await get({ response: User }, pass, helpers, early, throwing('unreached'));
    expect(body).toEqual({ status: 'ok', result: { id: 1 } });
  });

  it.each([
    ['asyncHandler', (work) => asyncHandler(work)],
    ['a transform', (work) => (_req, res) => res.success(0, '', { transform: work })],
    ['wrapRoute', (work) => wrapRoute(async () => ({ status: true, data: await work() }))],
  ])('drops what %s gives after the deadline', async (_kind, handlerFor) => {
    const finish = vi.fn();
    const work = () => new Promise((resolve) => finish.mockImplementation(resolve));
    const { body, logs } = await get({ limits: { handlerMs: 5 } }, handlerFor(work));
    finish(row);
    await new Promise(setImmediate);
    expect(body.errorCode).toBe('HANDLER_TIMEOUT');
    expect(logs.error).toHaveLength(1);
  });
});
