import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { envelopes, TooManyRequestsError } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { documentOf, responseOf } from '../support/openapi.js';

function setUp(options = undefined, kitOptions = {}) {
  const kit = createKit(kitOptions);
  kit.addRoute({ method: 'get', path: '/limited' }, () => 'in');
  const free = kit.expressiveRouter().addRoute({ method: 'get', path: '/free' }, () => 'in');
  const chain = kit.expressiveServer().withRoutes(free).withRateLimit(options);
  return { ...kit, app: chain.withRoutes(kit.router).build() };
}

async function statuses(app, paths) {
  const got = [];
  for (const path of paths) got.push((await request(app).get(path)).status);
  return got;
}

/** The answer to the second request, under a limit of one. */
async function refusal(options = {}, kitOptions = {}) {
  const { app } = setUp({ limit: 1, ...options }, kitOptions);
  await request(app).get('/limited').expect(200);
  return request(app).get('/limited');
}

function storeOf(increment) {
  return { increment, decrement() {}, resetKey() {} };
}

describe('withRateLimit', () => {
  it('answers 429 in the envelope, with Retry-After', async () => {
    const seen = [];
    const hooks = { onError: (_req, error) => seen.push(error) };
    const { status, body, headers } = await refusal({ windowMs: 3_600_000 }, { hooks });
    expect(status).toBe(429);
    expect(body).toEqual({
      status: 'error',
      message: 'Too many requests',
      errorCode: 'TOO_MANY_REQUESTS',
      errors: null,
    });
    expect(Number(headers['retry-after'])).toBeGreaterThan(3500);
    expect(seen).toEqual([expect.any(TooManyRequestsError)]);
  });

  it('follows the envelope in use', async () => {
    const { type, body } = await refusal({}, { envelope: envelopes.bare() });
    expect([type, body.code]).toEqual(['application/problem+json', 'TOO_MANY_REQUESTS']);
  });

  it('covers, and is documented on, what follows it in the chain', async () => {
    const { app, logs, alerts } = setUp({ limit: 1 });
    const paths = ['/free', '/limited', '/limited', '/free'];
    expect(await statuses(app, paths)).toEqual([200, 200, 429, 200]);
    expect([logs.error, alerts]).toEqual([[], []]);
    const document = await documentOf(app);
    expect(responseOf(document, document.paths['/limited'].get, 429).description).toContain(
      'TOO_MANY_REQUESTS',
    );
    expect(document.paths['/free'].get.responses[429]).toBeUndefined();
  });

  it("has the library's defaults, and a count for each app", async () => {
    const six = Array(6).fill('/limited');
    for (const { app } of [setUp(), setUp()]) {
      expect(await statuses(app, six)).toEqual([200, 200, 200, 200, 200, 429]);
    }
  });

  it.each([
    ['Slow down', { message: 'Slow down', errors: null }],
    [async (req) => `Not ${req.path}`, { message: 'Not /limited', errors: null }],
    [{ plan: 'free' }, { message: 'Too many requests', errors: { plan: 'free' } }],
  ])('puts the message %s in the envelope', async (message, expected) => {
    expect((await refusal({ message })).body).toMatchObject(expected);
  });

  it('answers and documents another statusCode', async () => {
    expect((await refusal({ statusCode: 503 })).status).toBe(503);
    const { paths } = await documentOf(setUp({ statusCode: 403 }).app);
    expect(Object.keys(paths['/limited'].get.responses)).toContain('403');
  });

  it.each([
    [{ retryAfter: () => 7 }, /^7$/],
    [{ windowMs: 9_000_000 }, /^[89]\d{3}$/],
    [{ store: storeOf(() => ({ totalHits: 9 })) }, /^60$/],
  ])('sends Retry-After with the other headers off: %#', async (options, seconds) => {
    const { app } = setUp({ limit: 1, legacyHeaders: false, ...options });
    await request(app).get('/limited');
    await request(app).get('/limited').expect(429).expect('Retry-After', seconds);
  });

  it("respects the user's handler and skip", async () => {
    expect((await refusal({ handler: (_req, res) => res.send('own') })).text).toBe('own');
    expect((await refusal({ skip: async () => true })).status).toBe(200);
  });

  it('counts in the store that it is given', async () => {
    let hits = 0;
    const increment = async () => ({ totalHits: ++hits });
    const [one, two] = [1, 2].map(() => setUp({ limit: 1, store: storeOf(increment) }).app);
    await request(one).get('/limited').expect(200);
    await request(two).get('/limited').expect(429);
  });

  it.each([
    [false, 500],
    [true, 200],
  ])('with a broken store and passOnStoreError %s answers %i', async (passOnStoreError, status) => {
    const store = storeOf(() => Promise.reject(new Error('redis is down')));
    const { app, logs } = setUp({ store, passOnStoreError });
    const { text } = await request(app).get('/limited').expect(status);
    expect(text).not.toContain('redis');
    expect(logs.error).toEqual([expect.stringContaining('redis is down')]);
  });

  it('answers 503 at handlerMs when the store hangs', async () => {
    const store = storeOf(() => new Promise(() => {}));
    await request(setUp({ store }, { limits: { handlerMs: 20 } }).app)
      .get('/limited')
      .expect(503);
  });

  it('counts by forwarded address only under trust proxy, and says so in our log', async () => {
    const from = async (app, address) =>
      (await request(app).get('/limited').set('X-Forwarded-For', address)).status;
    const direct = setUp({ limit: 1 });
    expect([await from(direct.app, '192.0.2.1'), await from(direct.app, '192.0.2.2')]).toEqual([
      200, 429,
    ]);
    expect(direct.logs.error).toEqual([expect.stringContaining('trust proxy')]);
    const proxied = setUp({ limit: 1 }).app.set('trust proxy', 1);
    expect([await from(proxied, '192.0.2.1'), await from(proxied, '192.0.2.2')]).toEqual([
      200, 200,
    ]);
  });

  it.each([
    [
      {},
      [
        '192.0.2.1:4000',
        '192.0.2.1:4001',
        '"192.0.2.1"',
        '[::ffff:192.0.2.1]:80',
        '::FFFF:c000:201',
      ],
    ],
    [{}, ['2001:db8::1', '[2001:db8::2]:4000', '[2001:DB8::3]', '2001:db8::1:50000']],
    [{ ipv6Subnet: false }, ['fe80::a', 'FE80:0:0:0:0:0:0:000A', '[fe80::a%eth0]:80']],
    [{ keyGenerator: ({ ip }) => ip }, ['192.0.2.1:4000', '192.0.2.1:4001']],
  ])('counts one address once, however it is spelt, case %#', async (options, [first, ...same]) => {
    const { app, logs } = setUp({ limit: 1, ...options });
    app.set('trust proxy', 1).get('/ip', (req, res) => res.send(req.ip));
    const from = (address) => request(app).get('/ip').set('X-Forwarded-For', address);
    await from(first).expect(200, first);
    for (const address of same) await from(address).expect(429);
    await from('192.0.2.2:4000').expect(200);
    await from('unknown').expect(200, 'unknown');
    expect(logs.error).toEqual([]);
  });

  it('starts a store again after it has failed, and only then', async () => {
    class Store {
      #isReady = false;
      isUp = false;
      starts = 0;
      async init() {
        this.starts++;
        if (!(this.#isReady = this.isUp)) throw new Error('down');
      }
      async increment() {
        if (!(this.#isReady &&= this.isUp)) throw new Error('not ready');
        return { totalHits: 2 };
      }
      decrement() {}
      resetKey() {}
    }
    const store = new Store();
    const { app } = setUp({ limit: 1, store });
    for (const isUp of [false, true, false, true]) {
      store.isUp = isUp;
      await request(app)
        .get('/limited')
        .expect(isUp ? 429 : 500);
    }
    await request(app).get('/limited').expect(429);
    expect(store.starts).toBe(4);
  });

  it("logs the library's warnings as warnings", async () => {
    const { app, logs } = setUp({ limit: 0 });
    await request(app).get('/limited').expect(429);
    expect(logs.warn).toEqual([expect.stringContaining('WRN_ERL_MAX_ZERO')]);
  });

  it.each([
    [{ limt: 1 }, /KEY_UNKNOWN.*withRateLimit.*"limit"/],
    [{ limit: NaN }, /limit must be a number/],
    [{ max: -1 }, /max must be a number/],
    [{ windowMs: '1m' }, /windowMs must be/],
    [{ skip: ['/a'] }, /skip must be a function/],
  ])('throws at startup on %j', (options, message) => {
    expect(() => setUp(options)).toThrow(message);
  });

  it('knows every option of the installed library', () => {
    const source = readFileSync(
      createRequire(import.meta.url).resolve('express-rate-limit'),
      'utf8',
    );
    const names = /optionsMap = {([^}]*)}/.exec(source)[1].match(/\w+(?=:)/g);
    expect(names).toContain('windowMs');
    expect(() => setUp(Object.fromEntries(names.map((name) => [name, undefined])))).not.toThrow();
  });
});

it('spares the probes, however Express lets them be spelt', async () => {
  const app = createKit().expressiveServer().withRateLimit({ limit: 0 }).withHealth().build();
  const paths = ['/health/live/', '/Health/Ready', '/health/other'];
  expect(await statuses(app, paths)).toEqual([200, 200, 429]);
});
