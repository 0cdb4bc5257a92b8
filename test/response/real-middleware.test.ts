import compression from 'compression';
import cookieParser from 'cookie-parser';
import cors from 'cors';
import session from 'express-session';
import { SWG } from 'expressive-kit';
import multer from 'multer';
import passport from 'passport';
import { Strategy } from 'passport-local';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit } from '../support/kit.js';
import { oneRoute } from '../support/one-route.js';

const User = z.object({ name: z.string() });
const ada = { name: 'ada', passwordHash: 'SECRET' };
const sessions = () => session({ secret: 'test', resave: false, saveUninitialized: false });

function behind(middlewares, options = {}) {
  const kit = createKit(options);
  const build = () =>
    kit
      .expressiveServer()
      .with((app) => app.use(middlewares))
      .withRoutes(kit.router)
      .build();
  return { ...kit, build };
}

describe('cors', () => {
  const origin = 'https://app.example';

  it('answers a preflight before security, and marks the refusal', async () => {
    const security = { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify: () => ada } };
    const { addRoute, build } = behind([cors({ origin })], {
      security,
      defaultSecurity: ['bearer'],
    });
    addRoute({ method: 'put', path: '/me', response: User }, (req) => req.auth);
    const app = build();
    await request(app).options('/me').set('Access-Control-Request-Method', 'PUT').expect(204);
    await request(app).put('/me').expect(401).expect('Access-Control-Allow-Origin', origin);
  });

  it('on the route marks its results and its validation errors', async () => {
    const { call } = oneRoute({ query: User, response: User }, cors({ origin }), () => ada);
    await call('?name=a').expect(200).expect('Access-Control-Allow-Origin', origin);
    await call().expect(400).expect('Access-Control-Allow-Origin', origin);
  });
});

it('compression packs the stripped result, and the errors', async () => {
  const users = Array.from({ length: 500 }, () => ada);
  const route = { query: z.object({ n: z.int() }), response: z.array(User) };
  const { call } = oneRoute(route, compression({ threshold: 0 }), () => users);
  const { body } = await call('?n=1').expect('Content-Encoding', 'gzip');
  expect(body.result).toEqual(users.map(({ name }) => ({ name })));
  expect((await call().expect(400).expect('Content-Encoding', 'gzip')).body.status).toBe('error');
});

it('cookie-parser keeps its signed cookies beside declared ones', async () => {
  const { addRoute, build } = behind([cookieParser('test')]);
  addRoute({ method: 'post', path: '/', status: 204 }, (_req, res) => {
    res.cookie('user', 'ada', { signed: true }).cookie('size', '20');
  });
  addRoute({ method: 'get', path: '/', cookies: z.object({ size: z.int() }) }, (req) => [
    req.valid('cookies').size,
    req.signedCookies.user,
  ]);
  const browser = request.agent(build());
  await browser.post('/').expect(204);
  expect((await browser.get('/')).body.result).toEqual([20, 'ada']);
});

it('express-session saves what a handler stores, and is there for verify', async () => {
  const scheme = SWG.securitySchemes.ApiKeyAuth('connect.sid', 'cookie');
  const security = { session: { scheme, verify: (_id, req) => req.session.user } };
  const { addRoute, build, logs } = behind([sessions()], { security });
  addRoute({ method: 'post', path: '/login', response: User }, (req) => (req.session.user = ada));
  addRoute(
    { method: 'get', path: '/me', security: ['session'], response: User },
    (req) => req.auth,
  );
  addRoute({ method: 'post', path: '/logout', status: 204 }, async (req) => {
    await new Promise((resolve) => req.session.destroy(resolve));
  });
  const browser = request.agent(build());
  await browser.get('/me').expect(401);
  await browser.post('/login').expect(200);
  await browser.get('/me').expect(200, { status: 'ok', result: { name: 'ada' } });
  await browser.post('/logout').expect(204);
  await browser.get('/me').expect(401);
  expect(logs.error).toEqual([]);
});

it('passport reads the parsed body, logs in, and refuses in the envelope', async () => {
  const auth = new passport.Passport();
  auth.use(
    new Strategy((name, password, done) => done(null, name === 'ada' && password === 'pw' && ada)),
  );
  auth.serializeUser((user, done) => done(null, user));
  auth.deserializeUser((user, done) => done(null, user));
  const { addRoute, build } = behind([sessions(), auth.session()]);
  const body = z.object({ username: z.string(), password: z.string() });
  const login = auth.authenticate('local', { failWithError: true });
  addRoute({ method: 'post', path: '/login', body, response: User }, login, (req) => req.user);
  addRoute({ method: 'get', path: '/me', response: User }, (req) => req.user);

  const browser = request.agent(build());
  const refused = await browser
    .post('/login')
    .send({ username: 'ada', password: 'no' })
    .expect(401);
  expect(refused.body.status).toBe('error');
  const clean = { status: 'ok', result: { name: 'ada' } };
  await browser.post('/login').send({ username: 'ada', password: 'pw' }).expect(200, clean);
  await browser.get('/me').expect(200, clean);
});

describe('multer', () => {
  const upload = multer({ limits: { fileSize: 10 } }).single('cover');
  const response = z.object({ originalname: z.string(), size: z.int() });
  const post = () => oneRoute({ method: 'post', response }, upload, (req) => req.file).call();

  it('gets the stream of a route that declares no body', async () => {
    const { body } = await post().attach('cover', Buffer.from('abc'), 'a.png').expect(200);
    expect(body.result).toEqual({ originalname: 'a.png', size: 3 });
  });

  it('has its refusals answered as 400', async () => {
    const big = await post().attach('cover', Buffer.alloc(11), 'a.png').expect(400);
    expect(big.body.errorCode).toBe('FILE_TOO_BIG');
    await post().attach('other', Buffer.from('a'), 'a.png').expect(400);
  });

  it('has its text fields converted and validated by a declared body', async () => {
    const route = {
      method: 'post',
      body: z.object({ pages: z.int() }),
      bodyTypes: ['multipart/form-data'],
    };
    const { call } = oneRoute(route, upload, (req) => [req.body.pages, req.file.size]);
    const send = (pages) =>
      call().field('pages', pages).attach('cover', Buffer.from('abc'), 'a.png');
    expect((await send('12')).body.result).toEqual([12, 3]);
    await send('many').expect(400);
  });
});
