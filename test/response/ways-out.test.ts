import express from 'express';
import { ApiErrorResponse, ApiResponse, envelopes } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';

const User = z.object({ id: z.int() });
const AsyncUser = User.refine(async () => true);
const stored = { id: 1, passwordHash: 'SECRET' };
const broken = { id: 'SECRET', passwordHash: 'SECRET' };
const unreached = () => Promise.reject(new Error('The handler ran'));

const WAYS: Record<string, (value) => unknown[]> = {
  return: (value) => [() => value],
  'async return': (value) => [async () => value],
  'res.json': (value) => [(_req, res) => res.json(value)],
  'res.send': (value) => [(_req, res) => res.send(value)],
  'res.jsonp': (value) => [(_req, res) => res.jsonp(value)],
  'res.status(200).json': (value) => [(_req, res) => res.status(200).json(value)],
  'res.format': (value) => [(_req, res) => res.format({ json: () => res.json(value) })],
  'req.res.json': (value) => [(req) => void setImmediate(() => req.res.json(value))],
  'res.json in a callback': (value) => [(_req, res) => void setImmediate(() => res.json(value))],
  'res.json, then return': (value) => [(_req, res) => (res.json(value), value)],
  'a returned ApiResponse': (value) => [() => ApiResponse.ok(value)],
  'res.json(ApiResponse)': (value) => [(_req, res) => res.json(new ApiResponse(value))],
  'res.send(ApiResponse)': (value) => [(_req, res) => res.send(new ApiResponse(value))],
  'res.jsonp(ApiResponse)': (value) => [(_req, res) => res.jsonp(new ApiResponse(value))],
  "a middleware's res.json": (value) => [(_req, res) => res.json(value), unreached],
  "a middleware's res.send": (value) => [(_req, res) => res.send(value), unreached],
  "a middleware's ApiResponse": (value) => [
    (_q, res) => res.json(ApiResponse.ok(value)),
    unreached,
  ],
};

const HOSTS = {
  'a built app': (kit) => kit.build(),
  'a plain Express app': (kit) => express().use(kit.router),
};

describe.each(Object.entries(WAYS))('%s', (_way, handlersFor) => {
  describe.each(Object.entries(HOSTS))('on %s', (_host, host) => {
    async function send(response, value) {
      const kit = createKit();
      kit.addRoute({ method: 'get', path: '/users/:id', response }, ...handlersFor(value));
      return { ...kit, reply: await request(host(kit)).get('/users/1') };
    }

    it('is stripped and wrapped once', async () => {
      for (const schema of [User, AsyncUser]) {
        const { reply, logs } = await send(schema, stored);
        expect([reply.status, reply.text]).toEqual([200, '{"status":"ok","result":{"id":1}}']);
        expect(logs.error).toEqual([]);
      }
    });

    it('is a 500 that leaks nothing when it breaks the schema', async () => {
      for (const schema of [User, AsyncUser]) {
        const { reply, logs, alerts } = await send(schema, broken);
        expect([reply.status, reply.body.errorCode]).toEqual([500, 'INTERNAL_ERROR']);
        expect(reply.text).not.toMatch(/SECRET|result|expected/);
        expect(logs.error).toEqual([expect.stringMatching(/GET \/users\/:id.*result\.id/)]);
        expect(logs.error[0]).not.toContain('SECRET');
        expect(alerts).toHaveLength(1);
      }
    });
  });
});

describe('values that Express would send in a way of its own', () => {
  it.each([[null], [0], [false], [[1]]])('res.send(%j) is a result', async (value) => {
    const send = (_req, res) => res.send(value);
    const { body } = await oneRoute({ response: z.json() }, send).call();
    expect(body).toEqual({ status: 'ok', result: value });
    await oneRoute({ response: User }, send).call().expect(500);
  });

  it('res.jsonp keeps its callback', async () => {
    const { call } = oneRoute({ response: User }, (_req, res) => res.jsonp(stored));
    expect((await call('?callback=take')).text).toContain(
      'take({"status":"ok","result":{"id":1}})',
    );
  });

  it.each([
    ['returned text', () => JSON.stringify(stored)],
    ['res.json(text)', (_req, res) => res.json(JSON.stringify(stored))],
    ['res.json(buffer)', (_req, res) => res.json(Buffer.from('SECRET'))],
    ['res.json()', (_req, res) => res.json()],
    ['no result at all', async () => undefined],
    ['an envelope made by hand', (_req, res) => res.json({ status: 'ok', result: stored })],
  ])('%s is checked like any value', async (_name, handler) => {
    expect((await oneRoute({ response: User }, handler).call().expect(500)).text).not.toContain(
      'SECRET',
    );
  });

  it('ready-made text and bytes go out as they are', async () => {
    const sent = async (handler) => oneRoute({ response: User }, handler).call().expect(200);
    expect((await sent((_req, res) => res.type('csv').send('id\n1'))).text).toBe('id\n1');
    expect(`${(await sent((_req, res) => res.send(Buffer.from('raw')))).body}`).toBe('raw');
    expect(`${(await sent(() => Buffer.from('raw'))).body}`).toBe('raw');
    expect((await sent((_req, res) => res.send())).text).toBe('');
  });
});

describe('several statuses', () => {
  const response = { 200: User, 202: z.object({ job: z.string() }), 204: z.void() };
  const both = { ...stored, job: 'a' };

  it("uses each status's own schema, and by default the lowest", async () => {
    const sent = async (handler, route = {}) => {
      const { status, body } = await oneRoute({ response, ...route }, handler).call();
      return [status, body.result];
    };
    expect(await sent(() => both)).toEqual([200, { id: 1 }]);
    expect(await sent(() => both, { status: 202 })).toEqual([202, { job: 'a' }]);
    expect(await sent(() => ApiResponse.accepted(both))).toEqual([202, { job: 'a' }]);
    expect(await sent((_req, res) => res.status(202).json(both))).toEqual([202, { job: 'a' }]);
    expect(await sent((_req, res) => (res.status(202), both))).toEqual([202, { job: 'a' }]);
    expect(await sent(() => ApiResponse.noContent())).toEqual([204, undefined]);
    expect(await sent((_req, res) => void res.status(204))).toEqual([204, undefined]);
    expect(await sent(() => ApiResponse.accepted(stored))).toEqual([500, undefined]);
  });

  it.each([
    ['an ApiResponse', () => ApiResponse.created(stored).withHeaders({ Location: '/1' })],
    ['res.json', (_req, res) => res.status(201).json(stored)],
    ['res.send', (_req, res) => res.status(201).send(stored)],
    ['return', (_req, res) => (res.status(201), stored)],
  ])('an undeclared 2xx through %s is a 500', async (_name, handler) => {
    const { call, logs } = oneRoute({ response }, handler);
    expect((await call().expect(500)).headers.location).toBeUndefined();
    expect(logs.error).toEqual([expect.stringMatching(/GET \/thing.*status 201 is not declared/)]);
  });
});

describe('an answer that is no success', () => {
  const sent = (handler, route = {}) => oneRoute({ response: User, ...route }, handler).call();

  it('goes through res.json untouched', async () => {
    await sent((_req, res) => res.status(409).json({ why: 1 })).expect(409, { why: 1 });
    await sent((_req, res) => res.redirect('/elsewhere')).expect(302);
  });

  it("as an ApiErrorResponse, takes the route's envelope", async () => {
    const refuse = (_req, res) => res.status(409).json(new ApiErrorResponse('Taken', 'TAKEN'));
    const reply = await sent(refuse, { envelope: envelopes.bare() }).expect(409);
    expect([reply.type, reply.body.code]).toEqual(['application/problem+json', 'TAKEN']);
  });

  it.each([User, AsyncUser])('is still stripped if it is the usual result', async (response) => {
    const returned = await sent((_req, res) => (res.status(409), stored), { response }).expect(409);
    expect(returned.body.result).toEqual({ id: 1 });
    const wrapped = await sent(() => new ApiResponse(stored, { status: 303 }), { response });
    expect([wrapped.status, wrapped.body.result]).toEqual([303, { id: 1 }]);
  });

  it('may be another value, or none', async () => {
    const other = await sent(() => new ApiResponse({ why: 1 }, { status: 409 })).expect(409);
    expect(other.body.result).toEqual({ why: 1 });
    await sent(() => new ApiResponse(undefined, { status: 304 })).expect(304, '');
  });
});

it('does not hold the next route to the schema of one that passed the request on', async () => {
  const { addRoute, router, build } = createKit();
  addRoute({ method: 'get', path: '/', response: User }, (_req, _res, next) => next());
  router.get('/', (_req, res) => res.send({ other: true }));
  await request(build()).get('/').expect(200, { other: true });
});
