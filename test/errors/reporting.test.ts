import express from 'express';
import { NotFoundError } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import { answerOf, answerTo } from '../support/failing-app.js';
import { createKit } from '../support/kit.js';

const boom = new Error('boom');
const FAILURES = [
  ['throws', () => JSON.parse('{')],
  ['rejects', async () => JSON.parse('{')],
] as const;

function recordingHooks() {
  const calls = [];
  const hooks = {
    onSuccess: (req, status, ms) => calls.push(['success', req.originalUrl, status, ms >= 0]),
    onError: (req, error, status) => calls.push(['error', req.originalUrl, status, error.message]),
  };
  return { hooks, calls };
}

describe('alertHandler', () => {
  it('gets the error as it was thrown, and the request', async () => {
    const alertHandler = vi.fn();
    await answerTo(boom, { alertHandler });
    expect(alertHandler.mock.calls.map(([error, req]) => [error, req.path])).toEqual([
      [boom, '/it'],
    ]);
  });

  it.each(FAILURES)('is logged when it %s, and the client is answered', async (_, alertHandler) => {
    const { res, logs } = await answerTo(boom, { alertHandler });
    expect(res.body.errorCode).toBe('INTERNAL_ERROR');
    expect(logs.error[1]).toContain('alertHandler failed: SyntaxError');
  });

  it('does not hold the answer up', async () => {
    const { res } = await answerTo(boom, { alertHandler: () => new Promise(() => {}) });
    expect(res.status).toBe(500);
  });
});

describe('hooks', () => {
  it.each([
    ['a returned value', () => 1, ['success', '/it', 200, true]],
    ['a redirect', (_req, res) => res.redirect('/'), ['success', '/it', 302, true]],
    ['an unknown error', () => Promise.reject(boom), ['error', '/it', 500, 'boom']],
    ['a 4xx', () => Promise.reject(new NotFoundError('No')), ['error', '/it', 404, 'No']],
    [
      'a failure sent by hand',
      (_req, res) => res.sendStatus(403),
      ['error', '/it', 403, 'Forbidden'],
    ],
    ['an unregistered status', (_req, res) => res.sendStatus(499), ['error', '/it', 499, 'Failed']],
    ['no route', (_req, _res, next) => next(), ['error', '/it', 404, 'GET /it not found']],
  ])('are told once of %s', async (_, handler, call) => {
    const { hooks, calls } = recordingHooks();
    await answerOf(handler, { hooks });
    expect(calls).toEqual([call]);
  });

  it('are told once of a request that passes two routes, on a plain app', async () => {
    const { hooks, calls } = recordingHooks();
    const { addRoute, router } = createKit({ hooks });
    addRoute({ method: 'get', path: '/a' }, (_req, _res, next) => next());
    addRoute({ method: 'get', path: '/:any' }, () => 1);
    await request(express().use(router)).get('/a').expect(200);
    expect(calls).toEqual([['success', '/a', 200, true]]);
  });

  it('are told of undeclared routes on a built app', async () => {
    const { hooks, calls } = recordingHooks();
    const app = createKit({ hooks }).build();
    await request(app.get('/a', (_req, res) => res.end())).get('/a');
    expect(calls).toEqual([['success', '/a', 200, true]]);
  });

  it('are told in each bootstrap that a request passes', async () => {
    const [outer, inner] = [recordingHooks(), recordingHooks()];
    const { addRoute, router } = createKit({ hooks: inner.hooks });
    addRoute({ method: 'get', path: '/:n' }, (req) => req.params.n === '1' || Promise.reject(boom));
    const app = createKit({ hooks: outer.hooks }).expressiveServer().withRoutes(router).build();
    await request(app).get('/1');
    await request(app).get('/2');
    const expected = [
      ['success', '/1', 200, true],
      ['error', '/2', 500, 'boom'],
    ];
    expect([outer.calls, inner.calls]).toEqual([expected, expected]);
  });

  it.each(FAILURES)('are logged and harm nothing when one %s', async (_, hook) => {
    const hooks = { onSuccess: hook, onError: hook };
    const good = await answerOf(() => 1, { hooks });
    const bad = await answerTo(new NotFoundError(), { hooks });
    expect([good.res.status, bad.res.status]).toEqual([200, 404]);
    expect(good.logs.error).toEqual([expect.stringContaining('hooks.onSuccess failed')]);
    expect(bad.logs.error).toEqual([expect.stringContaining('hooks.onError failed')]);
  });
});

describe('silently', () => {
  it('starts its task at once, and resolves to the result', async () => {
    const task = vi.fn(async () => 7);
    const running = createKit().silently(task);
    expect(task).toHaveBeenCalledOnce();
    expect(await running).toBe(7);
  });

  it.each(FAILURES)('tells only alertHandler of a task that %s', async (_, task) => {
    const { silently, alerts, logs } = createKit();
    expect(await silently(task)).toBeUndefined();
    expect([alerts, logs.error]).toEqual([[expect.any(SyntaxError)], []]);
  });

  it.each([boom, 'boom', null, undefined])(
    'logs %s when there is no alertHandler',
    async (thrown) => {
      const { silently, logs } = createKit({ alertHandler: undefined });
      await silently(() => Promise.reject(thrown));
      expect(logs.error).toEqual([expect.stringContaining(`${thrown}`)]);
    },
  );

  it.each(FAILURES)('logs both failures when alertHandler %s too', async (_, alertHandler) => {
    const { silently, logs } = createKit({ alertHandler });
    await silently(() => Promise.reject(boom));
    expect(logs.error).toEqual([
      expect.stringContaining('SyntaxError'),
      expect.stringContaining('boom'),
    ]);
  });
});
