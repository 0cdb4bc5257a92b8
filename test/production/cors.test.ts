import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';

const ORIGIN = 'https://app.example';
const ALLOW = 'access-control-allow-origin';

function setUp(options = undefined) {
  const { addRoute, router, expressiveServer } = createKit();
  addRoute({ method: 'put', path: '/' }, () => 'saved');
  return expressiveServer()
    .withCors(options)
    .withRateLimit({ limit: 2 })
    .withRoutes(router)
    .build();
}

describe('withCors', () => {
  it('admits every origin by default', async () => {
    await request(setUp()).put('/').set('Origin', ORIGIN).expect(ALLOW, '*').expect(200);
  });

  it('answers a preflight by itself', async () => {
    await request(setUp({ origin: [ORIGIN], credentials: true, maxAge: 60 }))
      .options('/')
      .set({ Origin: ORIGIN, 'Access-Control-Request-Method': 'PUT' })
      .expect(204)
      .expect(ALLOW, ORIGIN)
      .expect('Access-Control-Allow-Credentials', 'true')
      .expect('Access-Control-Max-Age', '60');
  });

  it('gives another origin no header', async () => {
    const app = setUp({ origin: [ORIGIN] });
    const { headers } = await request(app).put('/').set('Origin', 'https://other.example');
    expect([headers[ALLOW], headers.vary]).toEqual([undefined, 'Origin']);
  });

  it('lets a browser read errors too', async () => {
    const app = setUp({ origin: ORIGIN });
    for (const status of [404, 404, 429]) {
      await request(app).get('/nope').expect(status).expect(ALLOW, ORIGIN);
    }
  });

  it('takes a function of the request', async () => {
    const app = setUp((req, done) => done(null, { origin: req.method === 'PUT' }));
    await request(app).put('/').set('Origin', ORIGIN).expect(ALLOW, ORIGIN);
  });

  it('throws on a misspelt key, which would admit everyone', () => {
    expect(() => setUp({ origins: [ORIGIN] })).toThrow(/KEY_UNKNOWN.*withCors.*"origin"/);
  });
});
