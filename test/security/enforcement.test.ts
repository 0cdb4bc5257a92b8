import express from 'express';
import { ForbiddenError, SWG, UserUnauthorizedError } from 'expressive-kit';
import jwt from 'jsonwebtoken';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { ada, bearer, bob, SCHEMES, secured, whoAmI } from './secured-kit.js';

const key = (value) => ({ 'x-api-key': value });
const service = { name: 'service' };

async function outcome(reply) {
  const { status, body } = await reply;
  return status === 200 ? body.result : `${status} ${body.errorCode}`;
}

const MISSING = '401 USER_UNAUTHORIZED';
const INVALID = '401 INVALID_CREDENTIALS';
const FORBIDDEN = '403 FORBIDDEN';

it.each([
  [['bearer'], bearer('ada'), ada],
  [['bearer'], bearer('eve'), INVALID],
  [['bearer'], key('good'), MISSING],
  [[], bearer('eve'), 'nobody'],
  [['bearer', 'key'], key('good'), service],
  [['bearer', 'key'], { ...bearer('eve'), ...key('good') }, service],
  [['bearer', 'key'], { ...bearer('bob'), ...key('good') }, bob],
  [['bearer', 'key'], {}, MISSING],
  [[{ key: [], bearer: [] }], { ...bearer('bob'), ...key('good') }, service],
  [[{ bearer: [], key: [] }], { ...bearer('bob'), ...key('good') }, bob],
  [[{ bearer: [], key: [] }], { ...bearer('bob'), ...key('bad') }, INVALID],
  [[{ bearer: [], key: [] }], bearer('bob'), MISSING],
  [['bearer', {}], {}, 'nobody'],
  [[{}, 'bearer'], bearer('bob'), bob],
  [[{}, 'bearer'], bearer('eve'), INVALID],
  [['bearer', {}], { authorization: 'Bearer' }, INVALID],
  [[{ bearer: [], key: [] }, {}], key('bad'), MISSING],
  [[{ bearer: ['admin', 'read'] }], bearer('ada'), ada],
  [[{ bearer: ['admin', 'read'] }], bearer('bob'), FORBIDDEN],
  [[{ bearer: ['admin'] }, { bearer: ['read'] }], bearer('bob'), bob],
  [[{ bearer: ['admin'] }, {}], bearer('bob'), FORBIDDEN],
  [['key', { bearer: ['admin'] }], { ...bearer('bob'), ...key('bad') }, FORBIDDEN],
  [[{ bearer: ['admin'], key: [] }], { ...bearer('bob'), ...key('bad') }, INVALID],
])('%j with %j gives %j', async (security, headers, expected) => {
  expect(await outcome(secured({ security }).call(headers))).toEqual(expected);
});

describe('the refusal is about the credential that was sent', () => {
  it('an expired key, where a token would also do', async () => {
    const { body } = await secured({ security: ['bearer', 'key'] })
      .call(key('old'))
      .expect(401);
    expect(body).toMatchObject({ errorCode: 'TOKEN_EXPIRED', message: 'The key has expired' });
  });

  it('a wrong key, which is named but not repeated', async () => {
    const { body } = await secured({ security: ['bearer', 'key'] }).call(key('SECRET'));
    expect(body.message).toBe('Invalid API key (header "X-Api-Key")');
  });

  it('an expired JWT, which another verifier of bearer tokens does not know', async () => {
    const signed = { scheme: SCHEMES.bearer.scheme, verify: (token) => jwt.verify(token, 's') };
    const { call } = secured(
      { security: ['bearer', 'signed'] },
      { security: { ...SCHEMES, signed } },
    );
    expect(await outcome(call(bearer(jwt.sign({ exp: 1 }, 's'))))).toBe('401 TOKEN_EXPIRED');
  });

  it('and with none, each way in is offered', async () => {
    const { headers, body } = await secured({ security: ['bearer', 'basic', 'key'] }).call();
    expect(headers['www-authenticate']).toMatch(/^Bearer, Basic realm=/);
    expect(body.message).toMatch(/bearer token, or username and password, or API key/);
  });
});

describe('verify', () => {
  const using = (changes, security: unknown[] = ['bearer']) =>
    secured({ security }, { security: { ...SCHEMES, bearer: { ...SCHEMES.bearer, ...changes } } });

  it.each([[undefined], [null], [false], [0], ['']])('refuses by giving %j', async (falsy) => {
    expect(await outcome(using({ verify: async () => falsy }).call(bearer('a')))).toBe(INVALID);
  });

  it.each(['constructor', '__proto__', 'toString'])(
    'that looks tokens up in an object does not admit "%s"',
    async (token) => {
      expect(await outcome(secured({ security: ['bearer'] }).call(bearer(token)))).toBe(INVALID);
    },
  );

  it.each([
    ['throws an ApiError', () => Promise.reject(new ForbiddenError()), FORBIDDEN],
    ['returns an error', () => new ForbiddenError(), FORBIDDEN],
    ['breaks', () => JSON.parse('{'), '500 INTERNAL_ERROR'],
    ['rejects with nothing', () => Promise.reject(), '500 INTERNAL_ERROR'],
    ['rejects with "route"', () => Promise.reject('route'), '500 INTERNAL_ERROR'],
  ])('that %s admits nobody, not even on an optional route', async (_name, verify, expected) => {
    expect(await outcome(using({ verify }, ['bearer', {}]).call(bearer('a')))).toBe(expected);
  });

  it('that breaks is logged, though another alternative admits the caller', async () => {
    const { call, logs } = using({ verify: () => Promise.reject(new Error('No database')) }, [
      'bearer',
      'key',
    ]);
    expect(await outcome(call({ ...bearer('a'), ...key('good') }))).toEqual(service);
    expect(logs.error).toEqual([expect.stringContaining('No database')]);
  });

  it('runs once for a request, and gets it', async () => {
    const verify = vi.fn(() => bob);
    await using({ verify }, [{ bearer: ['admin'] }, { bearer: ['read'] }])
      .call(bearer('a'))
      .expect(200);
    expect(verify.mock.calls).toEqual([['a', expect.objectContaining({ path: '/me' })]]);
  });

  it.each([
    ['a set', () => new Set(['admin']), 200],
    ['a promise', async () => ['admin'], 200],
    ['text with spaces', () => 'read admin', 200],
    ['text that only contains it', () => 'administrator', 403],
    ['nothing', () => undefined, 403],
    ['true', () => true, 500],
  ])('has scopes beside it, which may give %s', async (_name, scopes, status) => {
    await using({ scopes }, [{ bearer: ['admin'] }])
      .call(bearer('bob'))
      .expect(status);
  });
});

describe('which list applies', () => {
  const options = { defaultSecurity: ['bearer'] };

  it.each([
    ["the bootstrap's", {}, {}, [401, 200, 401]],
    [
      "the bootstrap's, where the key is undefined",
      { security: undefined },
      { security: undefined },
      [401, 200, 401],
    ],
    ["the router's", {}, { security: ['key'] }, [401, 401, 200]],
    ["a public router's", {}, { security: [] }, [200, 200, 200]],
    ["the route's", { security: ['key'] }, { security: [] }, [401, 401, 200]],
    ["a public route's", { security: [] }, { oapi: { security: ['bearer'] } }, [200, 200, 200]],
    ['a hidden route keeps its own', { oapi: { hidden: true } }, {}, [401, 200, 401]],
  ])('%s', async (_name, route, router, statuses) => {
    const { call } = secured(route, options, router);
    const replies = await Promise.all(
      [{}, bearer('ada'), key('good')].map((headers) => call(headers)),
    );
    expect(replies.map(({ status }) => status)).toEqual(statuses);
  });

  it('is fixed when the route is declared', async () => {
    const security = [{ bearer: ['admin'] }];
    const { call } = secured({ security });
    security[0].bearer.pop();
    security.pop();
    await call(bearer('bob')).expect(403);
  });
});

describe('a refused caller', () => {
  function guarded(route, ...handlers) {
    const kit = createKit({ security: SCHEMES, defaultSecurity: ['bearer'] });
    kit.addRoute({ method: 'post', path: '/', ...route }, ...handlers);
    return kit;
  }

  it('reaches no middleware of the route, and has no upload read', async () => {
    const inspect = vi.fn(() => true);
    const middleware = vi.fn();
    const { build } = guarded(
      { body: z.object({ file: z.file().refine(inspect) }) },
      middleware,
      whoAmI,
    );
    await request(build()).post('/').attach('file', Buffer.alloc(500_000), 'a.bin').expect(401);
    expect([middleware.mock.calls, inspect.mock.calls]).toEqual([[], []]);
  });

  it('learns nothing about the input', async () => {
    const { build } = guarded({ body: z.object({}), query: z.object({ a: z.int() }) }, whoAmI);
    await request(build()).post('/').type('json').send('{"broken').expect(401);
  });

  it('is refused for HEAD, and for other spellings of the path', async () => {
    const { app } = secured({ security: ['bearer'] });
    await request(app).head('/me').expect(401);
    await request(app).get('/ME/').expect(401);
  });

  it('is refused on a plain Express app, whatever req.auth held before', async () => {
    const pretend = (req, _res, next) => ((req.auth = ada), next());
    const { router, addRoute } = guarded({}, whoAmI);
    addRoute({ method: 'get', path: '/', security: ['bearer', {}] }, whoAmI);
    const app = express().use(pretend, router);
    expect(await outcome(request(app).post('/'))).toBe(MISSING);
    expect(await outcome(request(app).get('/'))).toBe('nobody');
  });

  it('gets a challenge when it is the handler that refuses', async () => {
    const { build } = guarded({}, () => new UserUnauthorizedError());
    await request(build())
      .post('/')
      .set(bearer('ada'))
      .expect(401)
      .expect('WWW-Authenticate', 'Bearer');
  });
});

describe('oapi.security', () => {
  it('is enforced where it names a verified scheme', async () => {
    const oapi = { security: [SWG.security('bearer', ['admin'])] };
    for (const { call } of [secured({ oapi }), secured({}, {}, { oapi })]) {
      expect(await outcome(call())).toBe(MISSING);
      expect(await outcome(call(bearer('bob')))).toBe(FORBIDDEN);
      expect(await outcome(call(bearer('ada')))).toEqual(ada);
    }
  });

  it('can add to the demand', async () => {
    const { call } = secured(
      { oapi: { security: [{ bearer: [], key: [] }] } },
      { defaultSecurity: ['bearer'] },
    );
    await call(bearer('ada')).expect(401);
    await call({ ...bearer('ada'), ...key('good') }).expect(200);
  });

  it('cannot switch off the check of an optional credential', async () => {
    const { call } = secured({ security: ['bearer', {}], oapi: { security: [] } });
    expect(await outcome(call(bearer('eve')))).toBe(INVALID);
  });
});
