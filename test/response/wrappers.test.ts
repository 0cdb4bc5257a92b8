import express from 'express';
import { ApiResponse, envelopes, paginated } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';

const User = z.object({ id: z.int() });
const stored = { id: 1, passwordHash: 'SECRET' };
const CLEAN = '{"status":"ok","result":{"id":1}}';

const wrapping = (method, wrap) => (_req, res, next) => {
  const original = res[method].bind(res);
  res[method] = (body) => wrap(body, original, res);
  next();
};

const ANSWERS = {
  return: [() => stored],
  'res.json': [(_req, res) => res.json(stored)],
  'res.send': [(_req, res) => res.send(stored)],
  'an ApiResponse': [(_req, res) => res.json(ApiResponse.ok(stored))],
  'a later middleware': [(_req, res) => res.json(stored), () => {}],
};

describe.each(['the app', 'the route'])('a wrapper mounted on %s', (place) => {
  function serve(wrapper, handlers) {
    const { addRoute, router } = createKit();
    const own = place === 'the route' ? [wrapper] : [];
    addRoute({ method: 'get', path: '/', response: User }, ...own, ...handlers);
    return request(express().use(place === 'the app' ? [wrapper, router] : router)).get('/');
  }

  describe.each(Object.entries(ANSWERS))('with an answer by %s', (_name, handlers) => {
    it.each(['json', 'send'])('sees only the finished body in res.%s, once', async (method) => {
      const seen = [];
      const record = (body, original) => {
        seen.push(typeof body === 'string' ? body : JSON.stringify(body));
        return original(body);
      };
      await serve(wrapping(method, record), handlers).expect(200, CLEAN);
      expect(seen).toEqual([CLEAN]);
    });

    it('cannot leak by writing the JSON itself', async () => {
      const serialize = (body, _original, res) => res.end(JSON.stringify(body));
      await serve(wrapping('json', serialize), handlers).expect(200, CLEAN);
    });

    it('may send later', async () => {
      const postpone = (body, original, res) => (setImmediate(original, body), res);
      await serve(wrapping('json', postpone), handlers).expect(200, CLEAN);
    });
  });

  it('may add to the finished body', async () => {
    const stamp = wrapping('json', (body, original) => original({ ...body, took: 1 }));
    const { body } = await serve(stamp, ANSWERS.return);
    expect(body).toEqual({ status: 'ok', result: { id: 1 }, took: 1 });
  });
});

it('checks what an error middleware of the route sends as a success', async () => {
  const fail = (_req, _res, next) => next(new Error('The cache is down'));
  const fallBack = (_error, _req, res, _next) => res.json(stored);
  await oneRoute({ response: User }, fail, fallBack, () => {})
    .call()
    .expect(200, CLEAN);
});

it('checks the handler that runs after a handled error', async () => {
  const fail = (_req, _res, next) => next(new Error('The cache is down'));
  const carryOn = (_error, _req, _res, next) => next();
  await oneRoute({ response: User }, fail, carryOn, () => stored)
    .call()
    .expect(200, CLEAN);
});

const nested = {
  success: ({ result, message, meta }) => ({ body: { data: result, info: { message, meta } } }),
  failure: ({ code }) => ({ code }),
  successSchema: () => ({ type: 'object' }),
  failureSchema: () => ({ type: 'object' }),
};

describe.each([
  ['standard', envelopes.standard()],
  ['bare', envelopes.bare()],
  ['flagged', envelopes.flagged({ keys: { dataKey: 'rows' }, labels: { totalDocs: 'total' } })],
  ['nested', nested],
])('a cache that replays, in the %s envelope', (_name, envelope) => {
  function cache() {
    let entry;
    return (_req, res, next) => {
      if (entry) return res.set(entry.headers).json(JSON.parse(entry.text));
      const json = res.json.bind(res);
      res.json = (body) => {
        entry = { text: JSON.stringify(body), headers: res.getHeaders() };
        return json(body);
      };
      next();
    };
  }

  const Euros = z.codec(z.number(), z.int(), {
    decode: (euros) => euros * 100,
    encode: (cents) => cents / 100,
  });
  const Order = z.object({ at: z.date(), serial: z.bigint(), price: Euros });
  const order = { at: new Date(0), serial: 7n, price: 1200, margin: 'SECRET' };
  const figures = { page: 2, limit: 1, totalDocs: 3 };

  it.each([
    ['a result', User, () => stored],
    ['dates, bigints and codecs', Order, () => order],
    ['a message and meta', User, () => ApiResponse.ok(stored, 'Found').withMeta({ shard: 1 })],
    ['a page', paginated(Order), () => ApiResponse.paginated([order], figures)],
  ])('gives the same bytes for %s', async (_what, response, answer) => {
    let runs = 0;
    const { call } = oneRoute({ response, envelope }, cache(), () => (runs++, answer()));
    const first = await call().expect(200);
    await call().expect(200, first.text);
    expect(runs).toBe(1);
    expect(first.text).not.toContain('SECRET');
  });

  it('still checks and strips what the cache holds', async () => {
    const replay = (result) => (_req, res) => res.json(envelope.success({ result, status: 200 }));
    const stale = await oneRoute({ response: User, envelope }, replay(stored), () => {}).call();
    expect(stale.body).toEqual(envelope.success({ result: { id: 1 }, status: 200 }));
    const response = z.object({ id: Euros });
    await oneRoute({ response, envelope }, replay({ id: 'one' }), () => {})
      .call()
      .expect(500);
  });
});

describe("a middleware's own result", () => {
  const answering = (response, value) =>
    oneRoute(
      { response },
      (_req, res) => res.json(value),
      () => {},
    ).call();

  it('is not taken for an envelope because it has the same keys', async () => {
    const Job = z.object({ status: z.string(), result: z.int() });
    const { body } = await answering(Job, { status: 'done', result: 1 });
    expect(body).toEqual({ status: 'ok', result: { status: 'done', result: 1 } });
  });

  it('is encoded by its codec', async () => {
    const Shouted = z.codec(z.string(), z.string(), {
      decode: (text) => text.slice(0, -1),
      encode: (text) => `${text}!`,
    });
    expect((await answering(Shouted, 'hello')).body.result).toBe('hello!');
  });
});
