import { randomUUID } from 'node:crypto';
import express from 'express';
import helmet from 'helmet';
import request from 'supertest';
import { expect, test } from 'vitest';
import { replayHeaders } from '../../src/express/static-helmet.js';
import { createKit } from '../support/kit.js';

const before = (app) =>
  app.use((_req, res, next) => {
    res.set({ 'X-Powered-By': 'Something', 'X-Frame-Options': 'earlier' });
    res.locals.nonce = randomUUID();
    next();
  });
const route = (app) => app.get('/', (_req, res) => res.end(res.locals.nonce));
const built = (options) =>
  createKit().expressiveServer().with(before).withHelmet(options).with(route).build();

async function headersOf(app) {
  const { date: _date, ...headers } = (await request(app).get('/').expect(200)).headers;
  return Object.entries(headers);
}

test.each([
  undefined,
  { contentSecurityPolicy: false, xPoweredBy: false, xFrameOptions: false },
  { crossOriginEmbedderPolicy: true, referrerPolicy: { policy: ['origin', 'unsafe-url'] } },
  { strictTransportSecurity: { maxAge: 5, preload: true }, xFrameOptions: { action: 'deny' } },
  { contentSecurityPolicy: { reportOnly: true, directives: { imgSrc: new Set(['a.test']) } } },
  { contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } },
] as any[])(
  'Helmet only sets and removes fixed headers, and we the same, for %j',
  async (options) => {
    const middleware = helmet(options);
    expect(replayHeaders(middleware)).not.toBe(middleware);
    const expected = await headersOf(route(before(express()).use(middleware)));
    const app = built(options);
    expect([await headersOf(app), await headersOf(app)]).toEqual([expected, expected]);
  },
);

test.each([
  ['an array', (item) => [item]],
  ['a Set', (item) => new Set([item])],
])('a nonce in %s is made for each request', async (_name, listOf) => {
  const scriptSrc = listOf((_req, res) => `'nonce-${res.locals.nonce}'`);
  const app = built({ contentSecurityPolicy: { directives: { scriptSrc } } });
  for (let turn = 0; turn < 2; turn++) {
    const { headers, text } = await request(app).get('/').buffer();
    expect(headers['content-security-policy']).toContain(`script-src 'nonce-${text}'`);
  }
});

test('a directive function that reads nothing is still called for each request, and only then', async () => {
  let calls = 0;
  const scriptSrc = [() => `'nonce-${++calls}'`];
  const app = built({ contentSecurityPolicy: { directives: { scriptSrc } } });
  await request(app)
    .get('/')
    .expect('Content-Security-Policy', /'nonce-1'/);
  await request(app)
    .get('/')
    .expect('Content-Security-Policy', /'nonce-2'/);
});

test('wrong options throw when the chain is made', () => {
  expect(() => built({ xFrameOptions: { action: 'sometimes' } })).toThrow(/X-Frame-Options/);
});

test.each([
  ['reads the request', (req, _res, next) => next(req.secure)],
  ['reads the response', (_req, res, next) => next(res.headersSent)],
  ['writes to the response', (_req, res, next) => next(void (res.nonce = 'a'))],
  ['calls another method', (_req, res, next) => next(void res.appendHeader('A', 'b'))],
  ['finishes later', (_req, _res, next) => queueMicrotask(next)],
  ['fails', (_req, _res, next) => next(new Error('no'))],
])('a middleware that %s runs itself', (_name, middleware) => {
  expect(replayHeaders(middleware)).toBe(middleware);
});
