import { setTimeout as delay } from 'node:timers/promises';
import { ConflictError, envelopes, ForbiddenError } from 'expressive-kit';
import {
  createResponder,
  makeRouteUtils,
  resolveRouteResponse,
  wrapRoute,
} from 'expressive-kit/plain';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import { createKit, listen } from '../support/kit.js';
import { createGate } from '../support/wire.js';
import { APPS, recordingHooks, throwing } from './apps.js';

const WAYS = [
  ['wrapRoute', (outcome) => wrapRoute(async () => outcome)],
  ['createResponder', (outcome) => (_req, res) => createResponder(res)(async () => outcome)],
  ['resolveRouteResponse', (outcome) => (_req, res) => resolveRouteResponse(res, outcome)],
] as const;

describe.each(APPS)('outcomes on %s', (_name, create) => {
  async function get(...handlers) {
    const { app, logs } = create((app) => app.get('/books', ...handlers));
    return Object.assign(await request(app).get('/books?key=secret'), { logs });
  }

  describe.each(WAYS)('through %s', (_way, handlerFor) => {
    const send = (outcome) => get(handlerFor(outcome));

    it.each([[{ id: 1 }], ['pong'], [0], [false], [[]]])('sends the data %j bare', async (data) => {
      expect(await send({ status: true, data })).toMatchObject({
        status: 200,
        text: JSON.stringify(data),
      });
    });

    it.each([[null], [undefined], ['']])('answers 204 for the data %j', async (data) => {
      expect(await send({ status: true, data })).toMatchObject({ status: 204, text: '' });
    });

    it('answers a failure as a problem, with nothing else of its data', async () => {
      const data = { message: 'Name required', error: 'NO_NAME', sql: 'secret' };
      const { status, type, body } = await send({ status: false, data });
      expect([status, type]).toEqual([400, 'application/problem+json']);
      expect(body).toMatchObject({ detail: 'Name required', code: 'NO_NAME', errors: null });
      expect(JSON.stringify(body)).not.toContain('secret');
    });

    it.each([[undefined], [null], [{}], [{ status: 'ok', data: 'secret' }], [{ status: 1 }], [[]]])(
      "answers 500 for %j, and writes nothing to the app's log",
      async (outcome) => {
        const { status, text, logs } = await send(outcome);
        expect(status).toBe(500);
        expect(text).not.toContain('secret');
        expect(Object.values(logs).flat()).toEqual([]);
      },
    );

    it('does not answer twice', async () => {
      const first = (_req, res, next) => (res.json('first'), next());
      const response = await get(first, handlerFor({ status: false }));
      expect(response).toMatchObject({ status: 200, body: 'first', logs: { error: [] } });
    });
  });

  const send = (outcome) => get(wrapRoute(() => outcome));

  it.each([
    [true, 201, 201],
    [true, 599, 599],
    [false, 404, 404],
    [false, 200, 200],
    [true, 199, 200],
    [false, 600, 400],
    [false, '404', 400],
    [true, 201.5, 200],
  ])('answers status %s and http %j with %i, and its headers', async (status, http, expected) => {
    const response = await send({ status, http, data: 'text', headers: { 'X-Trace': 'a' } });
    expect(response).toMatchObject({ status: expected, headers: { 'x-trace': 'a' } });
    expect(status ? response.body : response.body.detail).toBe('text');
  });

  it.each([
    [{}, 'Bad Request', 'BAD_REQUEST'],
    [{ http: 200 }, 'Bad Request', 'BAD_REQUEST'],
    [{ http: 404, data: { message: 7, error: {} } }, 'Not Found', 'NOT_FOUND'],
    [{ http: 499 }, 'Failed', 'HTTP_499'],
  ])('words the failure %j by its status', async (fields, detail, code) => {
    expect((await send({ status: false, ...fields })).body).toMatchObject({ detail, code });
  });

  it('puts meta in headers, or in an envelope that has a place for it', async () => {
    const outcome = { status: true, data: [1], meta: { totalDocs: 9 } };
    expect((await send(outcome)).headers['x-total-count']).toBe('9');
    const utils = makeRouteUtils({ envelope: envelopes.standard() });
    const { body } = await get(utils.wrapRoute(() => outcome));
    expect(body).toEqual({ status: 'ok', result: [1], meta: { totalDocs: 9 } });
  });

  it('answers 500 for a header or data that cannot be sent', async () => {
    expect((await send({ status: true, data: 1, headers: { 'X-A': 'a\nb' } })).status).toBe(500);
    expect((await send({ status: true, data: { toJSON: throwing('no') } })).status).toBe(500);
  });

  it('answers what is thrown, and tells only the logger, under the tag', async () => {
    const logger = vi.fn();
    const utils = makeRouteUtils({ logger, tagPrefix: 'shop: ' });
    const [unknown, known] = [new Error('secret'), new ConflictError()];
    const first = await get(utils.wrapRoute(throwing(unknown), { tag: 'list' }));
    const second = await get((_req, res) => utils.createResponder(res)(Promise.reject(known)));
    expect([first.status, first.body.detail, second.status]).toEqual([
      500,
      'Internal server error',
      409,
    ]);
    expect(logger.mock.calls).toEqual([
      [unknown, 'shop: list'],
      [known, 'shop: GET /books'],
    ]);
    expect(Object.values(first.logs).flat()).toEqual([]);
  });

  it('tells the logger of a malformed, a late and a 5xx outcome, and of no other', async () => {
    const logger = vi.fn();
    const { wrapRoute } = makeRouteUtils({ logger });
    const [down, late] = [{ status: false, http: 503 }, { status: true }];
    for (const outcome of [{ status: true }, { status: false }, {}, down]) {
      await get(wrapRoute(() => outcome));
    }
    await get(wrapRoute((_req, res) => res.json(1)));
    await get(wrapRoute((_req, res) => void res.json(1)));
    await get(wrapRoute((_req, res) => res.json(1) && late));
    expect(logger.mock.calls.map(([payload]) => payload)).toEqual([
      expect.any(TypeError),
      down,
      late,
    ]);
  });

  it.each([[throwing('broken')], [() => Promise.reject('broken')]])(
    'answers though the logger fails (%#)',
    async (logger) => {
      expect((await get(makeRouteUtils({ logger }).wrapRoute(throwing(null)))).status).toBe(500);
    },
  );

  it('leaves a request that is passed on as it was', async () => {
    const pass = wrapRoute((_req, _res, next) => next());
    const response = await get(pass, async () => throwing(new ConflictError())());
    expect(response).toMatchObject({ status: 409, body: { errorCode: 'CONFLICT' } });
  });

  it('sends the first of several outcomes, and reports each call as handled', async () => {
    let results;
    const response = await get(async (_req, res) => {
      const respond = createResponder(res, { tag: 'twice' });
      results = [
        await respond({ status: true, data: 1 }),
        await respond(throwing(new Error('late'))),
        resolveRouteResponse(res, { status: false }),
      ];
    });
    expect(response.body).toBe(1);
    expect(results).toEqual([true, true, true]);
  });
});

describe('outcomes under a bootstrap', () => {
  it('keep its mappers, hooks and alerts', async () => {
    const { hooks, calls } = recordingHooks();
    const errorMappers = [(error) => (error.message === 'no' ? new ForbiddenError() : null)];
    const { build, alerts } = createKit({ hooks, errorMappers });
    const app = build().get(
      '/:text',
      wrapRoute((req) => throwing(new Error(`${req.params.text}`))()),
    );
    await request(app).get('/no').expect(403);
    await request(app).get('/down').expect(500);
    expect(calls).toEqual([
      ['error', 403, 'no'],
      ['error', 500, 'down'],
    ]);
    expect(alerts).toHaveLength(1);
  });
});

it('the logger is not told that a client has left', async () => {
  const logger = vi.fn();
  const [arrived, done] = [createGate(), createGate()];
  const handler = makeRouteUtils({ logger }).wrapRoute(({ signal }: any) => {
    arrived.open();
    return delay(60_000, undefined, { signal });
  });
  const mount = (app) => app.get('/', (...given) => handler(...given).then(done.open));
  const url = await listen(createKit().expressiveServer().with(mount).build());
  const leaving = new AbortController();
  fetch(url, { signal: leaving.signal }).catch(() => {});
  await arrived;
  leaving.abort();
  await done;
  expect(logger).not.toHaveBeenCalled();
});
