import { AsyncResource } from 'node:async_hooks';
import { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { ApiErrorResponse, ForbiddenError } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';
import { createGate, eventually } from '../support/wire.js';

// The rarer moves of an answer's state, one at a time.

const GET = { method: 'get', path: '/' };
const User = z.object({ id: z.int() });
const row = { id: 1, passwordHash: 'SECRET' };
const SOON = { limits: { handlerMs: 20 } };

describe('next', () => {
  it("with 'router' is no failure", async () => {
    const kit = createKit();
    kit.addRoute({ ...GET, response: User }, (_req, _res, next) => next('router'));
    const app = kit.build().get('/', (_req, res) => res.json('after'));
    await request(app).get('/').expect(200, '"after"');
  });

  it('called twice by a middleware runs the handler once', async () => {
    let runs = 0;
    const twice = (_req, _res, next) => (next(), next());
    await oneRoute({}, twice, () => delay(5, ++runs))
      .call()
      .expect(200);
    expect(runs).toBe(1);
  });

  it('after the deadline does not run the handler', async () => {
    const [late, called] = [createGate(), createGate()];
    let runs = 0;
    const slow = (_req, _res, next) => late.then(next).then(called.open);
    await oneRoute(SOON, slow, () => ++runs)
      .call()
      .expect(503);
    late.open();
    await called;
    expect(runs).toBe(0);
  });

  it('from error middleware lets a later route answer, from any context', async () => {
    const kit = createKit();
    const outside = AsyncResource.bind((task) => task());
    kit.addRoute({ ...GET, path: '/:a' }, (_req, _res, next) => next(new ForbiddenError()));
    kit.router.use((_error, _req, _res, next) => next());
    kit.addRoute({ ...GET, path: '/*all', response: User }, (_req, res) => {
      outside(() => res.json(row));
    });
    await request(kit.build())
      .get('/a')
      .expect(200, { status: 'ok', result: { id: 1 } });
  });
});

describe('the log', () => {
  it('shows what was thrown, if that was no error', async () => {
    const { call, logs } = oneRoute({}, () => Promise.reject(null));
    await call().expect(500);
    expect(logs.error.join()).toContain('null was thrown');
  });

  it('has the failure of a check that the deadline overtook', async () => {
    const late = createGate();
    const response = User.refine(() => late.then(() => Promise.reject(new Error('too late'))));
    const { call, logs } = oneRoute({ ...SOON, response }, () => row);
    await call().expect(503);
    late.open();
    await eventually(() => expect(logs.error.join()).toContain('failed again'));
  });

  it('says nothing of a bare end after the answer, whose callback is called', async () => {
    const called = createGate();
    const { call, logs } = oneRoute({}, (_req, res) => res.json(1).end().end(called.open));
    await call().expect(200);
    await called;
    expect(logs.warn).toEqual([]);
  });

  it.each([(res) => res.write('more'), (res) => res.end('more'), (res) => res.writeHead(200)])(
    'tells of any other late call (%#)',
    async (late) => {
      const { call, logs } = oneRoute({}, (_req, res) => void late(res.json(1)));
      await call().expect(200);
      expect(logs.warn).toEqual([expect.stringContaining('dropped')]);
    },
  );
});

describe('error middleware that has lost its async context', () => {
  /** `answer` runs as a library's callback would. What it leaves open is answered with a 418. */
  function answeredBy(answer, wait = 300) {
    const kit = createKit();
    const outside = AsyncResource.bind((task) => task());
    kit.addRoute({ ...GET, response: User }, (_req, _res, next) => next(new ForbiddenError()));
    kit.router.use(async (_error, _req, res, _next) => {
      outside(() => answer(res));
      await delay(wait);
      if (!res.headersSent) res.status(418).end();
    });
    return request(kit.build()).get('/');
  }

  it.each([
    ['sendStatus', (res) => res.sendStatus(400), 'Bad Request'],
    ['a record', (res) => res.status(400).json(row), '{"id":1}'],
    ['pieces', (res) => res.status(400).write('a') === true && res.end('b'), 'ab'],
  ])('can send a failure with %s', (_, answer, text) => answeredBy(answer).expect(400, text));

  it.each([
    ['a success', (res) => res.json(row)],
    ['a redirect', (res) => res.status(400).redirect('/')],
  ])('cannot send %s', (_, answer) => answeredBy(answer, 100).expect(418));

  it('gives way to an answer that comes in the meantime', () =>
    answeredBy((res) => res.status(400).json(1), 1).expect(418));

  it('cannot add to a stream under another status', () =>
    answeredBy((res) => {
      res.status(400).write('a');
      res.status(401).write('b');
      res.status(400).end('c');
    }).expect(400, 'ac'));
});

describe('a stream that is written by hand', () => {
  async function textAfter(change) {
    const kit = createKit();
    kit.addRoute(GET, (_req, res) => {
      res.write('a');
      change(res);
      setTimeout(() => res.end('b'), 20);
    });
    const response = fetch(await listen(kit.build()));
    return response.then((given) => given.text()).catch(() => 'cut');
  }

  it.each([(res) => res.status(399), (res) => res.writeHead(200), (res) => res.redirect(404, '/')])(
    'goes on after a call that is no failure of it (%#)',
    async (change) => expect(await textAfter(change)).toBe('ab'),
  );

  it("is cut by a failure's status, unless it ends at once", async () => {
    expect(await textAfter((res) => res.status(400))).toBe('cut');
    expect(await textAfter((res) => res.status(400).end('c'))).toBe('ac');
  });

  const responseHeaders = z.object({ 'x-id': z.string().refine(async (id) => id === 'good') });
  it.each([
    ['good', 'ab'],
    ['bad', 'cut'],
  ])('has the headers of writeHead checked, even late: %s', async (id, text) => {
    const kit = createKit();
    kit.addRoute({ ...GET, responseHeaders }, (_req, res) => {
      res.writeHead(200, 'OK', { 'X-Id': id }).write('a');
      setTimeout(() => res.end('b'), 20);
    });
    const response = fetch(await listen(kit.build()));
    expect(await response.then((given) => given.text()).catch(() => 'cut')).toBe(text);
  });
});

describe('a status', () => {
  it('that is set while the result is being checked changes nothing', async () => {
    const response = User.refine(() => delay(5, true));
    let seen;
    const { call } = oneRoute({ response }, (_req, res) => {
      seen = res.json(row).status(500).statusCode;
    });
    await call().expect(200);
    expect(seen).toBe(200);
  });

  it('of 300 is no success, so its body goes out as it is', () =>
    oneRoute({ response: User }, (_req, res) => res.status(300).json(['a']))
      .call()
      .expect(300, ['a']));

  it('of 400 is kept for an ApiErrorResponse', async () => {
    const failure = new ApiErrorResponse('No', 'NO');
    const { call } = oneRoute({ response: User }, (_req, res) => res.status(400).json(failure));
    expect((await call().expect(400)).body).toMatchObject({ status: 'error', errorCode: 'NO' });
  });

  it("of a redirect is kept, with Express's line of text", () =>
    oneRoute({}, (_req, res) => res.redirect(301, '/there'))
      .call()
      .expect('Location', '/there')
      .expect(301, /Redirecting/));

  it('that is declared empty has no Content-Type', async () => {
    const { call } = oneRoute({ status: 204 }, (_req, res) => (res.type('json'), 1));
    expect((await call().expect(204)).headers).not.toHaveProperty('content-type');
  });
});

it('a template can still be rendered for a callback, once the answer is out', async () => {
  const kit = createKit();
  const rendered = createGate();
  kit.addRoute(GET, (_req, res) => {
    res.json(1).render(import.meta.filename, {}, (_error, html) => rendered.open(html));
  });
  const app = kit.build().engine('ts', (_path, _options, done) => done(null, 'a letter'));
  await request(app).get('/').expect(200);
  expect(await rendered).toBe('a letter');
});

describe('with a commit', () => {
  function inTransaction(handler, { commit = () => {}, rollBack = () => {}, route = {} } = {}) {
    const kit = createKit();
    const steps = [];
    const tx = kit.defineDependency({}, async function* () {
      try {
        yield;
        steps.push('commit');
        await commit();
      } catch (error) {
        steps.push('rollback');
        await rollBack();
        throw error;
      }
    });
    kit.addRoute({ ...GET, needs: { tx }, ...route }, handler);
    return { ...kit, steps, call: () => request(kit.build()).get('/') };
  }

  it.each([
    [202, 'commit'],
    [409, 'rollback'],
  ])('sendStatus(%i) leads to a %s', async (status, step) => {
    const { call, steps } = inTransaction((_req, res) => res.sendStatus(status));
    await call().expect(status);
    expect(steps).toEqual([step]);
  });

  it('nothing that comes while it runs changes the answer', async () => {
    let interfere, seen;
    const { call, logs } = inTransaction(
      (_req, res, next) => {
        interfere = () => {
          seen = res.status(500).statusCode;
          next(new Error('meanwhile'));
        };
        return 'done';
      },
      { commit: () => (interfere(), delay(5)) },
    );
    await call().expect(200, /done/);
    expect(seen).toBe(200);
    expect(logs.error).toEqual([expect.stringContaining('failed again')]);
  });

  it('a failure that is rolled back is logged once', async () => {
    const { call, logs } = inTransaction(() => Promise.reject(new Error('first')));
    await call().expect(500);
    expect(logs.error).toEqual([expect.stringContaining('first')]);
  });

  it('a rollback that fails after the deadline is logged', async () => {
    const late = createGate();
    const rollBack = () => Promise.reject(new Error('no rollback'));
    const { call, logs } = inTransaction(() => late, { rollBack, route: SOON });
    await call().expect(503);
    late.open();
    await eventually(() => expect(logs.error.join()).toMatch(/failed again.*no rollback/s));
  });

  const ended = (res) => new Promise((resolve) => res.once('finish', resolve));
  it.each([
    ['a pipe', (res) => ended(Readable.from(['a', 'b']).pipe(res))],
    ["end's callback", (res) => new Promise((resolve) => (res.write('a'), res.end('b', resolve)))],
  ])('a handler that waits for %s is not kept waiting', async (_, send) => {
    const { call, steps } = inTransaction(async (_req, res) => void (await send(res)));
    await call().expect(200, 'ab');
    await eventually(() => expect(steps).toEqual(['commit']));
  });

  it('the last piece of any other stream waits for it', async () => {
    const commit = () => Promise.reject(new Error('no commit'));
    const { build } = inTransaction((_req, res) => void (res.write('a'), res.end('b')), { commit });
    await expect(fetch(await listen(build())).then((given) => given.text())).rejects.toThrow();
  });
});
