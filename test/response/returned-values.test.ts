import { spawn } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { ApiErrorResponse, ApiResponse, NotFoundError } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';

describe('what a handler returns, with no response declared', () => {
  it.each([[0], [false], [''], [null], ['text'], [[]], [{ a: 1 }], [{ constructor: 1 }]])(
    'sends %j in the envelope',
    async (value) => {
      for (const handler of [() => value, async () => value]) {
        const reply = await oneRoute({}, handler).call().expect(200);
        expect(reply.type).toBe('application/json');
        expect(reply.body).toEqual({ status: 'ok', result: value });
      }
    },
  );

  it('writes dates as ISO strings and bigints as digits', async () => {
    const { body } = await oneRoute({}, () => ({ at: new Date(0), n: 2n ** 64n })).call();
    expect(body.result).toEqual({ at: '1970-01-01T00:00:00.000Z', n: '18446744073709551616' });
  });

  it('waits for a thenable, as query builders are', async () => {
    const { body } = await oneRoute({}, () => ({ then: (resolve) => resolve([1]) })).call();
    expect(body.result).toEqual([1]);
  });

  it('sends an emitter that has a JSON form', async () => {
    const model = Object.assign(new EventEmitter(), { toJSON: () => ({ id: 1 }) });
    expect((await oneRoute({}, () => model).call()).body.result).toEqual({ id: 1 });
  });

  it('leaves res.json(x) as Express sends it', async () => {
    const { body } = await oneRoute({}, (_req, res) => res.json({ a: 1 })).call();
    expect(body).toEqual({ a: 1 });
  });

  it("ignores what a route's middleware returns", async () => {
    const middleware = (_req, _res, next) => (setImmediate(next), 'not this');
    expect((await oneRoute({}, middleware, () => 'this').call()).body.result).toBe('this');
  });

  it("sends a child process's output as bytes", async () => {
    const run = () => spawn(process.execPath, ['-p', '"from a child"']).stdout;
    expect(`${(await oneRoute({}, run).call()).body}`).toBe('from a child\n');
  });
});

describe('a value that is not meant for the client', () => {
  const HANDLES = {
    undefined: () => undefined,
    res: (_req, res) => res,
    req: (req) => req,
    'a timer': () => setTimeout(() => {}),
    'an immediate': () => setImmediate(() => {}),
    'an emitter': () => new EventEmitter(),
    'a socket': () => new Socket(),
    'a stream that is being read': () => Readable.from(['no']).on('data', () => {}),
  };

  it.each(Object.entries(HANDLES))('%s lets the handler answer later', async (_name, make) => {
    const { call, logs } = oneRoute({}, (req, res) => {
      setImmediate(() => res.send('later'));
      return make(req, res);
    });
    expect((await call()).text).toBe('later');
    expect(logs.error).toEqual([]);
  });

  it('is dropped once the handler has answered', async () => {
    const { call, logs } = oneRoute({}, (_req, res) => (res.send('first'), 'second'));
    expect((await call()).text).toBe('first');
    expect(logs.error).toEqual([]);
  });

  it('is dropped once the handler has called next', async () => {
    const { addRoute, router, build } = createKit();
    addRoute({ method: 'get', path: '/', status: 201 }, (_req, _res, next) => (next(), 'first'));
    router.get('/', (_req, res) => setImmediate(() => res.send('second')));
    await request(build()).get('/').expect(200, 'second');
  });
});

describe('a value that cannot be sent', () => {
  const cycle: any = {};
  cycle.self = cycle;

  it.each([
    ['a function', () => () => {}, /returned a function/],
    ['a symbol', () => Symbol(), /returned a symbol/],
    ['a cycle', () => cycle, /circular/],
    ['a generator', async function* () {}, /declare `events`/],
  ])('%s is a 500 that the log explains', async (_name, handler, explanation) => {
    const { call, logs } = oneRoute({}, handler);
    expect((await call().expect(500)).body.errorCode).toBe('INTERNAL_ERROR');
    expect(logs.error).toEqual([expect.stringMatching(explanation)]);
  });

  it('a returned error counts as thrown', async () => {
    await oneRoute({}, () => new NotFoundError())
      .call()
      .expect(404);
  });

  it('a returned ApiErrorResponse is never a success', async () => {
    const failure = new ApiErrorResponse('Sold out', 'SOLD_OUT');
    const chosen = await oneRoute({}, (_req, res) => (res.status(409), failure)).call();
    expect([chosen.status, chosen.body.errorCode]).toEqual([409, 'SOLD_OUT']);
    await oneRoute({}, () => failure)
      .call()
      .expect(500);
  });
});

describe('status', () => {
  it.each([
    ['return', () => 1],
    ['res.json', (_req, res) => res.json(1)],
    ['res.end', (_req, res) => res.end()],
    ['an ApiResponse with none of its own', () => new ApiResponse(1)],
  ])('holds for %s', async (_name, handler) => {
    await oneRoute({ status: 201 }, handler).call().expect(201);
  });

  it.each([
    ['nothing', async () => {}],
    ['nothing, though it takes res', (_req, _res) => {}],
    ['a value', () => ({ secret: 1 })],
    ['noContent()', () => ApiResponse.noContent()],
  ])('204 has no body when the handler returns %s', async (_name, handler) => {
    const reply = await oneRoute({ status: 204 }, handler).call().expect(204, '');
    expect(reply.headers['content-type']).toBeUndefined();
  });

  it("is not an error's", async () => {
    await oneRoute({ status: 201 }, () => Promise.reject(new Error()))
      .call()
      .expect(500);
  });

  it("gives way to an ApiResponse's, which brings its message, meta and headers", async () => {
    const answer = ApiResponse.accepted(1, 'Queued').withMeta({ eta: 5 });
    const reply = await oneRoute({}, () => answer.withHeaders({ Location: '/jobs/1' })).call();
    expect([reply.status, reply.headers.location]).toEqual([202, '/jobs/1']);
    expect(reply.body).toEqual({ status: 'ok', result: 1, message: 'Queued', meta: { eta: 5 } });
  });
});

describe("Express's own settings", () => {
  it('still shape the JSON', async () => {
    const { app, call } = oneRoute({}, () => ({ a: '<', n: 1n }));
    app.set('json spaces', 1).set('json escape', true);
    expect((await call()).text).toContain('\n  "a": "\\u003c",\n  "n": "1"');
    app.set('json replacer', (_key, value) => (typeof value === 'bigint' ? Number(value) : value));
    expect((await call()).body.result.n).toBe(1);
  });
});
