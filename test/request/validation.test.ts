import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { serveRoute } from '../support/input-route.js';
import { createKit } from '../support/kit.js';

const N = z.object({ n: z.int() });
const ALL = { path: '/:n', params: N, query: N, headers: N, cookies: N, body: N };
const sending = (n, body) => ({
  headers: { n, cookie: `n=${n}`, 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

describe('bad input', () => {
  it('gets one 400 with the problems of all parts', async () => {
    const { send, alerts } = await serveRoute(ALL);
    const reply = await send('/x?n=x', sending('x', { n: 'x' }));
    expect(reply).toMatchObject({ status: 400, errorCode: 'SCHEMA_VALIDATION_ERROR', ran: false });
    expect(reply.errors).toEqual(
      ['params', 'query', 'headers', 'cookies', 'body'].map((part) => ({
        in: part,
        path: 'n',
        code: 'invalid_type',
        message: 'Invalid input: expected number, received string',
      })),
    );
    expect(alerts).toEqual([]);
  });

  it('lists the first 100 problems, counted across the parts', async () => {
    const list = z.array(z.int());
    const { send } = await serveRoute({ query: z.object({ q: list }), body: list });
    const { places } = await send(`?${'q=x&'.repeat(60)}`, sending('', Array(60).fill('x')));
    expect(places).toHaveLength(100);
    expect(places.slice(59, 61)).toEqual(['query q.59', 'body 0']);
    expect(places.at(-1)).toBe('body 39');
  });

  it('is not echoed at length', async () => {
    const { json } = await serveRoute({ body: z.record(z.string(), z.strictObject({})) });
    const long = 'k'.repeat(100_000);
    const { status, errors, message } = await json({ [long]: { [long]: 1 } });
    expect(status).toBe(400);
    expect(JSON.stringify([errors, message]).length).toBeLessThan(2000);
  });

  it("carries the schema's own message", async () => {
    const { json } = await serveRoute({ body: z.object({ n: z.int('Whole numbers only') }) });
    expect((await json({ n: 0.5 })).errors[0].message).toBe('Whole numbers only');
  });
});

describe('req.valid', () => {
  it('gives each part and all of them, and req holds the same values', async () => {
    const { addRoute, build } = createKit();
    addRoute({ method: 'post', ...ALL }, (req) => ({
      all: req.valid('all'),
      each: ['params', 'query', 'headers', 'cookies', 'body'].map((part) => req.valid(part).n),
      onRequest: [req.params.n, req.query.n, req.body.n],
    }));
    const { body } = await request(build())
      .post('/1?n=2')
      .set({ n: '3', cookie: 'n=4' })
      .send({ n: 5, extra: true });
    expect(body.result).toEqual({
      all: {
        params: { n: 1 },
        query: { n: 2 },
        headers: { n: 3 },
        cookies: { n: 4 },
        body: { n: 5 },
      },
      each: [1, 2, 3, 4, 5],
      onRequest: [1, 2, 5],
    });
  });
});

describe("a route's middlewares", () => {
  it('see the input parsed but unvalidated, and may change the body', async () => {
    const seen = [];
    const middleware = (req, _res, next) => {
      seen.push({ ...req.query }, req.body);
      req.body = { n: req.body.n.length };
      next();
    };
    const { send } = await serveRoute({ query: N, body: N }, { middlewares: [middleware] });
    expect((await send('?n=1', sending('', { n: 'abc' }))).body).toEqual({ n: 3 });
    expect(seen).toEqual([{ n: '1' }, { n: 'abc' }]);
  });
});

describe('a handler that passes the request on', () => {
  it.each([
    ['as Express gives it', (_req, _res, next) => next(), { n: '1' }],
    [
      'as a middleware replaced it',
      (req, _res, next) => {
        Object.defineProperty(req, 'query', { value: { own: true }, configurable: true });
        next();
      },
      { own: true },
    ],
  ])('leaves the query %s, and the body as it came', async (_name, middleware, query) => {
    const { router, addRoute, build } = createKit();
    router.use(middleware);
    addRoute({ method: 'post', path: '/', query: N, body: N }, (_req, _res, next) => next());
    router.post('/', (req, res) => res.json([req.query, req.body]));
    const { body } = await request(build()).post('/?n=1').send({ n: 2, extra: 3 });
    expect(body).toEqual([query, { n: 2, extra: 3 }]);
  });
});

describe('async refinements', () => {
  function unique() {
    const asked = [];
    const name = z.string().refine(async (text) => asked.push(text) && text !== 'taken', 'Taken');
    return { asked, schema: z.object({ name }) };
  }

  it('run once a request, whether they pass or fail', async () => {
    const { asked, schema } = unique();
    const { json } = await serveRoute({ body: schema });
    expect((await json({ name: 'free' })).body).toEqual({ name: 'free' });
    expect((await json({ name: 'taken' })).errors).toMatchObject([{ message: 'Taken' }]);
    expect(asked).toEqual(['free', 'taken']);
  });

  it('run once in a large body', async () => {
    const { asked, schema } = unique();
    const { json } = await serveRoute({ body: z.array(schema) });
    expect((await json(Array(3000).fill({ name: 'free' }))).status).toBe(200);
    expect(asked).toHaveLength(3000);
  });

  it('are listed with the problems of other parts, in order', async () => {
    const { send } = await serveRoute({ query: unique().schema, body: N });
    const { places } = await send('?name=taken', sending('', {}));
    expect(places).toEqual(['query name', 'body n']);
  });

  it('give way to a refusal of a later part', async () => {
    const { send } = await serveRoute({ path: '/:name', params: unique().schema, query: N });
    const reply = await send('/taken?n=%E9');
    expect(reply).toMatchObject({ status: 400, errorCode: 'BAD_REQUEST' });
  });

  it('that throw are a 500, since that is no fault of the input', async () => {
    const body = z.any().refine(() => Promise.reject(new RangeError('The database is down')));
    const { json, alerts } = await serveRoute({ body });
    for (const value of [1, Array(3000).fill(1)])
      expect(await json(value)).toMatchObject({ status: 500, ran: false });
    expect(alerts).toHaveLength(2);
  });
});
