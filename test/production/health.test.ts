import { envelopes, SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import { createKit } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { createGate, eventually } from '../support/wire.js';

const READY = '/health/ready';
const LIVE = '/health/live';

function setUp(options = undefined, kitOptions = {}) {
  const kit = createKit(kitOptions);
  return { ...kit, app: kit.expressiveServer().withHealth(options).build() };
}

describe('withHealth', () => {
  it('is live and ready with no checks, and is not to be cached', async () => {
    const { app } = setUp();
    for (const path of [LIVE, READY]) {
      const { body } = await request(app).get(path).expect(200).expect('Cache-Control', 'no-store');
      expect(body.status).toBe('ok');
      await request(app).head(path).expect(200);
    }
  });

  it('passes any result but false, and shows none of it', async () => {
    const checks = { a: () => {}, b: async () => ({ dsn: 'secret' }), c: () => 0, d: () => null };
    const { body } = await request(setUp({ checks }).app).get(READY).expect(200);
    expect(body.result).toEqual({ ready: true, checks: { a: 'ok', b: 'ok', c: 'ok', d: 'ok' } });
  });

  it.each([
    ['throws', () => JSON.parse('secret'), 'failed'],
    ['rejects', () => Promise.reject(new Error('secret')), 'failed'],
    ['rejects with nothing', () => Promise.reject(), 'failed'],
    ['returns false', () => false, 'failed'],
    ['resolves to false', async () => false, 'failed'],
    ['hangs', () => new Promise(() => {}), 'timeout'],
  ])('names a check that %s, tells nothing of it, and stays live', async (_, db, reason) => {
    const { app } = setUp(
      { checks: { cache: () => true, db }, timeoutMs: 20 },
      { exposeErrors: true },
    );
    await request(app)
      .get(READY)
      .expect(503, {
        status: 'error',
        message: 'Not ready: db',
        errorCode: 'SERVICE_UNAVAILABLE',
        errors: [{ check: 'db', reason }],
      });
    await request(app).get(LIVE).expect(200);
  });

  it('gives a check 2 seconds by default, and outlives its late rejection', async () => {
    const gate = createGate();
    const { app, logs } = setUp({ checks: { db: () => gate } });
    await request(app).get(READY).expect(503);
    expect(logs.error[0]).toContain('within 2000 ms');
    gate.open(Promise.reject(new Error('late')));
    await request(app).get(LIVE).expect(200);
  });

  it('logs and alerts once an outage, and recovers by itself', async () => {
    let up;
    const db = () => up || Promise.reject(new Error('refused'));
    const { app, logs, alerts } = setUp({ checks: { db } });
    for (up of [true, false, false, false, true, true, false]) {
      await request(app)
        .get(READY)
        .expect(up ? 200 : 503);
    }
    expect(logs.error).toEqual(Array(2).fill(expect.stringMatching(/"db" fails: Error: refused/)));
    expect(logs.info).toEqual(['The health check "db" passes again']);
    expect(alerts.map(({ cause }) => cause.message)).toEqual(['refused', 'refused']);
  });

  it('asks again after a check that never came back', async () => {
    const db = vi.fn().mockReturnValueOnce(new Promise(() => {}));
    const { app } = setUp({ checks: { db }, timeoutMs: 20 }, { alertHandler: undefined });
    await request(app).get(READY).expect(503);
    await request(app).get(READY).expect(200);
  });

  it('runs checks side by side, and once for probes that overlap', async () => {
    const gate = createGate();
    const check = vi.fn(() => gate);
    let arrived = 0;
    const app = createKit()
      .expressiveServer()
      .with((app) => app.use((_req, _res, next) => (arrived++, next())))
      .withHealth({ checks: { a: check, b: check }, timeoutMs: 60_000 })
      .build();
    const probes = Promise.all([1, 2, 3].map(() => request(app).get(READY).expect(200)));
    await eventually(() => expect(arrived).toBe(3));
    expect(check).toHaveBeenCalledTimes(2);
    gate.open();
    await probes;
  });

  it('follows the envelope in use', async () => {
    const { app } = setUp({ checks: { db: () => false } }, { envelope: envelopes.bare() });
    await request(app).get(LIVE).expect(200, { live: true });
    await request(app)
      .get(READY)
      .expect(503)
      .expect('Content-Type', /problem\+json/);
  });

  it('is neither limited nor counted, even behind withRateLimit', async () => {
    const app = createKit().expressiveServer().withRateLimit({ limit: 1 }).withHealth().build();
    for (const path of [LIVE, READY, `${READY}?a`]) await request(app).get(path).expect(200);
    await request(app).post(LIVE).expect(405);
    await request(app).post(LIVE).expect(429);
    await request(app).head(READY).expect(200);
  });

  it('opens no hole in the rate limit of an app that does not use it', async () => {
    const app = createKit().expressiveServer().withRateLimit({ limit: 1 }).build();
    for (const status of [404, 429]) await request(app).get(LIVE).expect(status);
  });

  it('needs no credential under defaultSecurity, and stays out of the document', async () => {
    const security = { user: { scheme: SWG.securitySchemes.BearerAuth(), verify: () => false } };
    const { app, logs } = setUp({}, { security, defaultSecurity: ['user'] });
    await request(app).get(READY).expect(200);
    expect((await documentOf(app)).paths).toEqual({});
    expect(logs.warn).toEqual([]);
  });

  it.each([
    [{ check: {} }, /KEY_UNKNOWN.*withHealth.*"checks"/],
    [{ checks: [() => true] }, /checks must be an object of functions/],
    [{ checks: { db: Promise.resolve() } }, /checks must be an object of functions/],
    [{ timeoutMs: 0 }, /timeoutMs must be/],
  ])('throws at startup on %j', (options, message) => {
    expect(() => setUp(options)).toThrow(message);
  });
});
