import { once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import express from 'express';
import {
  ApiResponse,
  ConflictError,
  ForbiddenError,
  getOpenApiDocument,
  NotFoundError,
  SWG,
} from 'expressive-kit';
import { asyncHandler, wrapRoute } from 'expressive-kit/plain';
import request from 'supertest';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod/v3';
import { createKit, listen } from '../support/kit.js';
import { placesOf } from '../support/spec.js';
import { createGate, eventually, start } from '../support/wire.js';

const GET = { method: 'get', path: '/' };
const Id = z.object({ id: z.int() });
const mistake = (code, message = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });

describe('values', () => {
  it('come in the order listed, each once, after those that they need', async () => {
    const { defineDependency, expressiveRouter } = createKit();
    const ran = [];
    const named = (name, needs = {}, wait = false) =>
      defineDependency({ needs }, (req) => {
        ran.push(name);
        const value = `${name}(${Object.values(req.deps)})`;
        return wait ? delay(1, value) : value;
      });
    const shared = named('shared', {}, true);
    const { router, addRoute } = expressiveRouter({
      needs: { first: named('first'), b: named('hidden') },
    });
    addRoute(
      { ...GET, needs: { b: named('b', { shared }), a: named('a', { again: shared }) } },
      (req) => req.deps,
    );
    const result = { first: 'first()', b: 'b(shared())', a: 'a(shared())' };
    await request(express().use(router)).get('/').expect(200, { status: 'ok', result });
    expect(ran).toEqual(['first', 'hidden', 'shared', 'b', 'a']);
  });

  it('are made once for a request that two routes take', async () => {
    const { defineDependency, addRoute, build } = createKit();
    let made = 0;
    const needs = { n: defineDependency({}, () => ++made) };
    addRoute({ ...GET, path: '/:a', needs }, (_req, _res, next) => next());
    addRoute({ ...GET, path: '/*all', needs }, (req) => req.deps.n);
    expect((await request(build()).get('/x')).body.result).toBe(1);
  });

  it("leave the app's own req.deps alone, and let a dependency set and log", async () => {
    const { defineDependency, addRoute, build, router, logs } = createKit();
    const tenant = defineDependency({}, (req) => {
      req.log.info('found');
      req.tenant = [req.deps, req.get('x-tenant'), req.operation.path];
    });
    router.use((req, _res, next) => ((req.deps = 'mine'), next()));
    addRoute({ ...GET, needs: { tenant } }, (req) => [req.deps, req.tenant]);
    const { body } = await request(build()).get('/').set('X-Tenant', 'a');
    expect(body.result).toEqual(['mine', ['mine', 'a', '/']]);
    expect(logs.info.join()).toContain('found');
  });

  it.each([
    () => Promise.reject(new NotFoundError()),
    () => {
      throw new NotFoundError();
    },
  ])('that fail stop those after them, and the handler (%#)', async (fail) => {
    const { defineDependency, addRoute, build } = createKit();
    const ran = [];
    const needs = { a: defineDependency({}, fail), b: defineDependency({}, () => ran.push('b')) };
    addRoute({ ...GET, needs }, () => ran.push('handler'));
    await request(build()).get('/').expect(404);
    expect(ran).toEqual([]);
  });
});

describe('input', () => {
  it.each([
    ['Zod 4', z.strictObject({ page: z.number() })],
    ['Zod 3', z3.object({ page: z3.number() }).strict()],
    ['Valibot', toStandardJsonSchema(v.strictObject({ page: v.number() }))],
    ['ArkType', type({ '+': 'reject', page: 'number' })],
  ])('is each its own, with %s', async (_, query) => {
    const { defineDependency, addRoute, build } = createKit();
    const declared = { query, params: Id, headers: z.object({ 'x-n': z.int() }) };
    const seen = defineDependency(declared, (req) => () => [
      req.query,
      req.params,
      req.valid('headers'),
      req.body,
      Object.keys(req.valid('all')),
    ]);
    addRoute(
      {
        method: 'post',
        path: '/:id/:name',
        params: z.object({ name: z.string() }),
        query: z.strictObject({ q: z.string() }),
        body: Id,
        needs: { seen },
      },
      (req) => [req.deps.seen(), req.query, req.params],
    );
    const app = build();
    const send = (path) => request(app).post(path).set('X-N', '3').send({ id: 4, more: 1 });
    expect((await send('/1/a?page=2&q=b')).body.result).toEqual([
      [{ page: 2 }, { id: 1, name: 'a' }, { 'x-n': 3 }, { id: 4 }, ['params', 'query', 'headers']],
      { q: 'b' },
      { name: 'a' },
    ]);
    await send('/1/a?page=2&q=b&other=1').expect(400);
    expect(placesOf(await send('/x/a?page=y')).sort()).toEqual([
      'params.id',
      'query.page',
      'query.q',
    ]);
  });

  it('that two declare is documented and refused once, and must fit both', async () => {
    const { defineDependency, addRoute, build } = createKit();
    const small = defineDependency(
      { query: z.object({ n: z.number().max(5) }), errors: [ConflictError] },
      () => 1,
    );
    const same = defineDependency({ query: z.object({ n: z.number().max(5) }) }, () => 1);
    addRoute(
      { ...GET, query: z.object({ n: z.int().optional() }), needs: { small, same } },
      () => 1,
    );
    const app = build();
    expect(placesOf(await request(app).get('/?n=6'))).toEqual(['query.n']);
    const { parameters, responses } = getOpenApiDocument(app).paths['/'].get;
    expect(parameters).toMatchObject([{ name: 'n', required: true }]);
    expect(JSON.stringify(parameters)).toContain('"maximum":5');
    expect(responses).toHaveProperty('409');
  });

  it.each([
    [z.int(), z.string()],
    [z.enum(['a']), z.enum(['b'])],
    [z.int().default(1), z.int().default(2)],
    [z.int().min(9), z.int().max(2)],
    [z.uuid(), z.email()],
    [z.array(z.int()), z.array(z.boolean())],
  ])('that two declare differently is a startup error (%#)', (one, other) => {
    const { defineDependency, addRoute } = createKit();
    const needs = { other: defineDependency({ headers: z.object({ 'X-N': other }) }, () => 1) };
    expect(() => addRoute({ ...GET, headers: z.object({ 'x-n': one }), needs }, () => 1)).toThrow(
      mistake('DEPENDENCY_CONFLICT', 'the route and the dependency "other" declare headers.x-n'),
    );
  });

  it('from a path that lacks it is a startup error', () => {
    const { defineDependency, addRoute, build } = createKit();
    addRoute({ ...GET, needs: { book: defineDependency({ params: Id }, () => 1) } }, () => 1);
    expect(build).toThrow(mistake('ROUTE_PARAM_UNKNOWN'));
  });
});

describe('security', () => {
  const security = {
    token: {
      scheme: SWG.securitySchemes.BearerAuth(),
      verify: (name) => ({ name }),
      scopes: ({ name }) => [name],
    },
    key: { scheme: { type: 'apiKey', in: 'header', name: 'x-key' }, verify: (key) => ({ key }) },
  };
  function declare(asked, route = {}, router = {}) {
    const kit = createKit({ security }, router);
    const needs = Object.fromEntries(
      asked.map((security, at) => [
        at,
        kit.defineDependency({ security }, (req) => req.auth ?? null),
      ]),
    );
    kit.addRoute({ ...GET, ...route, needs }, (req) => req.deps);
    return kit.build();
  }

  it.each([
    [[['token'], [{ token: ['admin'] }]], [{ token: ['admin'] }]],
    [
      [
        ['token', 'key'],
        ['token', 'key'],
      ],
      [{ token: [] }, { key: [] }],
    ],
    [
      [['token', {}], [], undefined],
      [{ token: [] }, {}],
    ],
    [
      [['token', {}], ['key']],
      [{ token: [], key: [] }, { key: [] }],
    ],
    [[[]], []],
  ])('of %j together is %j', (asked, enforced) => {
    expect(getOpenApiDocument(declare(asked)).paths['/'].get.security).toEqual(enforced);
  });

  it('is enforced, and shows each dependency the caller of its own scheme', async () => {
    const app = declare([['token', {}], ['key']]);
    await request(app).get('/').auth('ada', { type: 'bearer' }).expect(401);
    const withKey = () => request(app).get('/').set('X-Key', 'k');
    expect((await withKey()).body.result).toEqual({ 0: null, 1: { key: 'k' } });
    expect((await withKey().auth('ada', { type: 'bearer' })).body.result).toEqual({
      0: { name: 'ada' },
      1: { key: 'k' },
    });
  });

  it.each([
    [{ security: [] }, {}],
    [{ security: ['token'] }, {}],
    [{ security: [{ token: ['admin'] }, 'key'] }, {}],
    [{}, { security: [{ token: ['admin'] }, {}] }],
  ])('that is weaker is a startup error: %j under %j', (route, router) => {
    const asked = [[{ token: ['admin'] }]];
    expect(() => declare(asked, route, router)).toThrow(
      mistake('SECURITY_CONFLICT', 'dependency "0"'),
    );
    expect(declare(asked, { security: [{ token: ['admin'], key: [] }] }, router)).toBeDefined();
  });
});

describe('a mistake in a declaration', () => {
  it('such as a cycle is named', () => {
    const { defineDependency, addRoute } = createKit();
    const a = defineDependency(
      {
        needs: {
          get b() {
            return b;
          },
        },
      },
      () => 1,
    );
    const b = defineDependency({ needs: { a } }, () => 1);
    expect(() => addRoute({ ...GET, needs: { a } }, () => 1)).toThrow(
      mistake('DEPENDENCY_CYCLE', 'a -> b -> a'),
    );
  });

  it('throws where it is made', () => {
    const { defineDependency, addRoute, expressiveRouter } = createKit();
    const one = defineDependency({}, () => 1);
    for (const needs of [[one], one, { a: () => 1 }, { a: undefined }]) {
      expect(() => addRoute({ ...GET, needs }, () => 1)).toThrow(mistake('DEPENDENCY_INVALID'));
      expect(() => expressiveRouter({ needs })).toThrow(mistake('DEPENDENCY_INVALID'));
      expect(() => defineDependency({ needs }, () => 1)).toThrow(mistake('DEPENDENCY_INVALID'));
    }
    expect(() => defineDependency({ body: Id }, () => 1)).toThrow(mistake('KEY_UNKNOWN'));
    expect(() => defineDependency(() => 1)).toThrow(mistake('OPTION_INVALID'));
    expect(() => defineDependency({ security: ['x'] }, () => 1)).toThrow(
      mistake('SECURITY_SCHEME_UNKNOWN'),
    );
  });
});

describe('the code after yield', () => {
  /** A route with two transactions. `steps` has what became of each, and whether the answer was out. */
  function withTransactions(route, handler, { commit = (_name) => {}, options = {} } = {}) {
    const kit = createKit(options);
    const steps = [];
    const transaction = (name) =>
      kit.defineDependency({}, async function* (req) {
        const note = (step) =>
          steps.push(`${step} ${name}${req.res.writableEnded ? ', late' : ''}`);
        try {
          yield name;
          await commit(name);
          note('commit');
        } catch (error) {
          note(`rollback (${error.errorCode ?? error.name})`);
          throw error;
        }
      });
    kit.addRoute(
      { ...GET, ...route, needs: { a: transaction('a'), b: transaction('b') } },
      handler,
    );
    const app = kit.build();
    return { ...kit, app, steps, call: () => request(app).get('/') };
  }
  const COMMITTED = ['commit b', 'commit a'];
  const rolledBack = (why) => [`rollback (${why}) b`, `rollback (${why}) a`];
  const refuse = async () => Promise.reject(await delay(1, new ConflictError()));

  const SUCCESSES = [
    ['a value', { response: Id }, () => ({ id: 1 }), 200],
    ['nothing', { status: 204 }, async () => {}, 204],
    ['bytes', {}, () => Buffer.from('a'), 200],
    ['a Response', {}, () => new Response(null, { status: 202 }), 202],
    ['res.json', { response: Id }, (_req, res) => res.json({ id: 1 }), 200],
    ['an unchecked res.json', {}, (_req, res) => res.status(201).json(1).status(500), 201],
    ['res.send', {}, (_req, res) => void setTimeout(() => res.send('a')), 200],
    ['res.end', {}, (_req, res) => res.end(), 200],
    ['res.sendStatus', {}, (_req, res) => res.sendStatus(202), 202],
    ['res.redirect', {}, (_req, res) => res.redirect(303, '/there'), 303],
    ['asyncHandler', {}, asyncHandler(async () => 1), 200],
    ['wrapRoute', {}, wrapRoute(() => ({ status: true, data: 1 })), 200],
  ] as const;

  it.each(SUCCESSES)('runs in reverse, before %s is sent', async (_, route, handler, status) => {
    const { call, steps, logs } = withTransactions(route, handler);
    await call().expect(status);
    expect([steps, logs.warn, logs.error]).toEqual([COMMITTED, [], []]);
  });

  it.each(SUCCESSES)('turns %s into an error when it fails', async (_, route, handler) => {
    const { call, steps } = withTransactions(route, handler, { commit: refuse });
    expect((await call().expect(409)).headers.location).toBeUndefined();
    expect(steps).toEqual(rolledBack('CONFLICT'));
  });

  it('takes back the headers of a success whose commit failed', async () => {
    const handler = (_req, res) => (
      res.cookie('session', '1'),
      new ApiResponse(1, { headers: { Location: '/1' } })
    );
    const { headers } = await withTransactions({}, handler, { commit: refuse }).call().expect(409);
    expect([headers.location, headers['set-cookie']]).toEqual([undefined, undefined]);
  });

  const cycle: any = {};
  cycle.self = cycle;
  it.each([
    ['a throw', {}, () => Promise.reject(new ForbiddenError()), 403, 'FORBIDDEN'],
    ['next(error)', {}, (_req, _res, next) => next(new ForbiddenError()), 403, 'FORBIDDEN'],
    ['a throw in asyncHandler', {}, asyncHandler(refuse), 409, 'CONFLICT'],
    ['a throw after res.json', {}, (_req, res) => res.json(1) && refuse(), 409, 'CONFLICT'],
    ['a refused result', { response: Id }, () => ({ id: 'a' }), 500, 'ResponseMismatch'],
    ['a missing header', { responseHeaders: Id }, () => 1, 500, 'ResponseMismatch'],
    ['a result with no JSON', {}, () => cycle, 500, 'TypeError'],
    ['a res.json with no JSON', {}, (_req, res) => res.json(cycle), 500, 'TypeError'],
    ["a failure's status", {}, (_req, res) => res.status(409).json(1), 409, 'CONFLICT'],
  ])('is thrown %s before the answer', async (_, route, handler, status, why) => {
    const { call, steps } = withTransactions(route, handler);
    await call().expect(status);
    expect(steps).toEqual(rolledBack(why));
  });

  it.each([
    ['the deadline', { limits: { handlerMs: 5 } }, () => {}, 503, 'HANDLER_TIMEOUT'],
    ['next(error)', {}, (next) => next(new ForbiddenError()), 403, 'FORBIDDEN'],
    ['a 404', {}, (next) => next(), 404, 'NOT_FOUND'],
  ])('is thrown %s only once the handler has settled', async (_, route, first, status, why) => {
    const gate = createGate();
    const { call, steps } = withTransactions(route, (_req, _res, next) => (first(next), gate));
    await call().expect(status);
    expect(steps).toEqual([]);
    gate.open(1);
    await eventually(() => expect(steps).toEqual(rolledBack(why).map((step) => `${step}, late`)));
  });

  it('is not overtaken by the deadline once it has begun', async () => {
    const commit = () => delay(60);
    const { call, steps } = withTransactions({ limits: { handlerMs: 100 } }, () => 1, { commit });
    await call().expect(200);
    expect(steps).toEqual(COMMITTED);
  });

  it('may turn a failure into another, but not into a success', async () => {
    const { defineDependency, addRoute, build } = createKit();
    const catching = (instead) =>
      defineDependency({}, function* () {
        try {
          yield;
        } catch {
          if (instead) throw instead;
        }
      });
    addRoute({ ...GET, path: '/other', needs: { it: catching(new NotFoundError()) } }, refuse);
    addRoute({ ...GET, path: '/none', needs: { it: catching(undefined) } }, refuse);
    await request(build()).get('/other').expect(404);
    await request(build()).get('/none').expect(409);
  });

  it.each([
    [0, 'without a yield'],
    [2, 'yielded twice'],
  ])('is a 500 with %i yields', async (count, line) => {
    const { defineDependency, addRoute, build, logs } = createKit();
    const it = defineDependency({}, function* () {
      for (let at = 0; at < count; at++) yield at;
    });
    addRoute({ ...GET, needs: { it } }, () => 1);
    await request(build()).get('/').expect(500);
    expect(logs.error.join()).toContain(line);
  });

  it.each([
    ['a download', {}, (chunks) => () => Readable.from(chunks)],
    ['events', { events: z.string() }, (chunks) => () => chunks],
    ['a pipeline', {}, (chunks) => (_req, res) => pipeline(chunks, res)],
  ])('waits for the end of %s', async (_, route, handlerFor) => {
    const gate = createGate();
    async function* chunks() {
      yield 'first';
      yield await gate;
    }
    const { app, steps } = withTransactions(route, handlerFor(chunks()));
    const response = await fetch(await listen(app));
    expect(steps).toEqual([]);
    gate.open('last');
    expect(await response.text()).toContain('last');
    await eventually(() => expect(steps.map((step) => step.slice(0, 8))).toEqual(COMMITTED));
  });

  it('is thrown the failure of a stream, and cuts a stream when it fails itself', async () => {
    async function* breaking() {
      yield 'first';
      await refuse();
    }
    const broken = withTransactions({}, () => Readable.from(breaking()));
    const refused = withTransactions({}, () => Readable.from(['all']), { commit: refuse });
    for (const { app, steps } of [broken, refused]) {
      await expect((await fetch(await listen(app))).text()).rejects.toThrow();
      expect(steps).toEqual(rolledBack('CONFLICT'));
    }
  });

  it('runs when a client leaves a generator that never wakes, and its failure is logged', async () => {
    async function* parked() {
      yield 'first';
      await new Promise(() => {});
    }
    const { app, steps, logs } = withTransactions({ events: z.string() }, parked, {
      commit: refuse,
    });
    await (await fetch(await listen(app))).body.cancel();
    await eventually(() => expect(logs.error).toEqual([expect.stringContaining('after its end')]));
    expect(steps).toEqual(rolledBack('CONFLICT'));
  });

  it.each([
    ['a result', () => 1, COMMITTED],
    ['no answer', (res) => res, rolledBack('AbortError')],
  ])(
    'runs after %s for a client that left, and a shutdown waits for it',
    async (_, give, expected) => {
      const client = new AbortController();
      const left = createGate();
      const handler = async ({ signal }, res) => {
        client.abort();
        left.open(await once(signal, 'abort'));
        return give(res);
      };
      const kit = withTransactions({}, handler, { commit: () => delay(20) });
      const { url, close } = await start(kit, kit.app);
      await fetch(url, { signal: client.signal }).catch(() => left);
      await close();
      expect(kit.steps).toEqual(expected);
    },
  );
});
