import express from 'express';
import { ApiError, ConflictError, envelopes, ForbiddenError } from 'expressive-kit';
import { errorHandler, notFound, poweredBy } from 'expressive-kit/plain';
import request from 'supertest';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createKit, recordingLogger } from '../support/kit.js';
import { APPS, recordingHooks, throwing } from './apps.js';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

const BASES = [
  ['a plain app', () => express()],
  ['a built app', () => createKit().build()],
] as const;
const flagged = envelopes.flagged();

describe.each(BASES)('errorHandler on %s', (_name, base) => {
  async function fail(thrown, options = {}) {
    const { logger, logs } = recordingLogger();
    const app = base()
      .get('/', throwing(thrown))
      .use(errorHandler({ logger, ...options }));
    return Object.assign(await request(app).get('/'), { logs });
  }

  it('answers an ApiError in the envelope, and logs it at debug', async () => {
    const { status, body, logs } = await fail(new ConflictError('Taken').setData({ id: 1 }));
    expect(status).toBe(409);
    expect(body).toEqual({
      status: 'error',
      message: 'Taken',
      errorCode: 'CONFLICT',
      errors: { id: 1 },
    });
    expect([logs.debug.length, logs.error.length]).toEqual([1, 0]);
  });

  it('tells the log of an unknown error, and not the client', async () => {
    const { status, text, logs } = await fail(new Error('secret'));
    expect(status).toBe(500);
    expect(text).not.toContain('secret');
    expect(logs.error).toEqual([expect.stringMatching(/secret\n\s+at /)]);
  });

  it('takes defaultErrorMessage, exposeErrors and envelope', async () => {
    const error = new Error('secret');
    expect((await fail(error, { defaultErrorMessage: 'Oops' })).body.message).toBe('Oops');
    expect((await fail(error, { exposeErrors: true })).body.message).toBe('secret');
    expect((await fail(error, { envelope: flagged })).body.success).toBe(false);
  });

  it('exposes errors where the environment says development', async () => {
    vi.stubEnv('NODE_ENV', 'development');
    expect((await fail(new Error('secret'))).body.message).toBe('secret');
  });

  it('tries its mappers before the built-in ones', async () => {
    const duplicate = Object.assign(new Error('E11000'), { code: 11000 });
    expect((await fail(duplicate, { errorMappers: [() => null] })).status).toBe(409);
    expect((await fail(duplicate, { errorMappers: [() => new ForbiddenError()] })).status).toBe(
      403,
    );
  });

  it('tells hooks.onError once', async () => {
    const { hooks, calls } = recordingHooks();
    await fail(new Error('secret'), { hooks });
    expect(calls).toEqual([['error', 500, 'secret']]);
  });
});

describe('errorHandler with no logger', () => {
  it('prints a 5xx to the console, and no 4xx', async () => {
    const spies = ['error', 'debug'].map((level: any) =>
      vi.spyOn(console, level).mockReturnValue(0),
    );
    const app = express()
      .get('/', throwing(new Error('secret')))
      .use(notFound(), errorHandler());
    await request(app).get('/nope').expect(404);
    await request(app).get('/').expect(500);
    expect(spies.map((spy) => spy.mock.calls)).toEqual([[[expect.stringContaining('secret')]], []]);
  });

  it("uses the bootstrap's log, alerts, envelope and mappers", async () => {
    const errorMappers = [(error) => new ApiError(error.message, 502)];
    const { build, logs, alerts } = createKit({ envelope: flagged, errorMappers });
    const app = build()
      .get('/', throwing(new Error('mapped')))
      .use(errorHandler());
    const { status, body } = await request(app).get('/');
    expect([status, body.success, body.message]).toEqual([502, false, 'mapped']);
    expect([logs.error.length, alerts.length]).toEqual([1, 1]);
  });
});

describe.each(BASES)('notFound on %s', (_name, base) => {
  it('answers alone, and leaves the query out', async () => {
    await request(base().use(notFound())).get('/nope?key=secret').expect(404, {
      status: 'error',
      message: 'GET /nope not found',
      errorCode: 'NOT_FOUND',
      errors: null,
    });
  });

  it('answers 405 for a path that has other methods', async () => {
    const app = base().post('/pets', throwing('unreached')).use(notFound());
    await request(app).delete('/pets').expect(405).expect('Allow', 'POST');
  });

  it.each([
    ['before', (missing, errors) => [missing, errors]],
    ['after', (missing, errors) => [errors, missing]],
    ['in a router before', (missing, errors) => [express.Router().use(missing), errors]],
  ])('uses the options of an errorHandler that it stands %s', async (_place, order) => {
    const { logger, logs } = recordingLogger();
    const { hooks, calls } = recordingHooks();
    const errors = errorHandler({ envelope: flagged, logger, hooks });
    const app = base().use(express.Router(), order(notFound(), errors));
    for (const path of ['/a', '/b']) {
      expect((await request(app).get(path)).body.error.code).toBe('NOT_FOUND');
    }
    expect(calls).toEqual([
      ['error', 404, 'GET /a not found'],
      ['error', 404, 'GET /b not found'],
    ]);
    expect(logs.debug).toHaveLength(2);
  });

  it('passes over an errorHandler that covers other paths', async () => {
    const app = base()
      .use('/v1', notFound())
      .use('/v2', notFound(), errorHandler({ envelope: envelopes.bare() }))
      .use(errorHandler({ envelope: flagged }));
    expect((await request(app).get('/v1/x')).body.success).toBe(false);
    expect((await request(app).get('/v2/x')).type).toBe('application/problem+json');
  });

  it('does not answer a request that was passed on after its answer', async () => {
    const app = base()
      .get('/', (_req, res, next) => (res.json(1), next()))
      .use(notFound());
    await request(app).get('/').expect(200, '1');
  });
});

describe.each(APPS)('poweredBy on %s', (_name, create) => {
  it('sets the header, on errors too', async () => {
    const { app } = create((app) => app.use(poweredBy('Tea')).get('/', (_req, res) => res.end()));
    await request(app).get('/').expect(200).expect('X-Powered-By', 'Tea');
    await request(app).get('/nope').expect(404).expect('X-Powered-By', 'Tea');
  });
});
