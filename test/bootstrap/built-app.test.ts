import express from 'express';
import { ConflictError, envelopes, SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { documentOf, expectValidDocument } from '../support/openapi.js';

const refuse = (_req, _res, next) => next(new ConflictError('Taken'));

describe('the server builder', () => {
  it('mounts middleware in the order of the chain, on the app that it is given', async () => {
    const { expressiveServer, addRoute, router } = createKit();
    addRoute({ method: 'get', path: '/early' }, () => 1);
    const given = express();
    const app = expressiveServer({ app: given })
      .withRoutes(router)
      .withHelmet({ frameguard: { action: 'deny' } })
      .with((app) => app.get('/late', (_req, res) => res.end()))
      .build();
    expect(app).toBe(given);
    const early = await request(app).get('/early').expect(200);
    expect(Object.keys(early.headers).filter((name) => name.startsWith('x-'))).toEqual([]);
    await request(app).get('/late').expect(200).expect('X-Frame-Options', 'DENY');
  });

  it('can go on with an app that it built before', async () => {
    const calls = [];
    const kit = createKit({ hooks: { onSuccess: () => calls.push('success') } });
    kit.addRoute({ method: 'get', path: '/' }, () => 1);
    const app = kit.expressiveServer({ app: kit.build() }).withSwagger().build();
    await request(app).get('/').expect(200);
    expect(calls).toEqual(['success']);
  });
});

describe('the fallback of a built app', () => {
  it('answers in the envelope for middleware and routes that are not declared', async () => {
    const app = createKit().build().use('/refused', refuse);
    app.get('/broken', async () => JSON.parse('{'));
    expect((await request(app).get('/refused').expect(409)).body.errorCode).toBe('CONFLICT');
    expect((await request(app).get('/broken').expect(500)).body.errorCode).toBe('INTERNAL_ERROR');
  });

  it('does not shadow what is added after build(), or after the first request', async () => {
    const { build, addRoute } = createKit();
    const app = build();
    await request(app).get('/late').expect(404);
    app.get('/late', (_req, res) => res.send('plain'));
    addRoute({ method: 'get', path: '/declared' }, () => 1);
    await request(app).get('/late').expect(200, 'plain');
    await request(app).get('/declared').expect(200);
    app.use((_req, res) => res.status(404).send('mine'));
    await request(app).get('/nope').expect(404, 'mine');
  });

  it('answers an error that the error middleware passes on, once', async () => {
    const { build, logs } = createKit();
    const app = build().use(refuse, (error, _req, _res, next) => next(error));
    await request(app).get('/').expect(409);
    expect(logs.debug).toHaveLength(1);
  });

  it.each([
    ['app', (inner) => express().use('/v1', inner)],
    ['router', (inner) => express().use(express.Router().use('/v1', inner))],
  ])('lets unmatched requests pass on when it is mounted in another %s', async (_, mount) => {
    const { build, addRoute } = createKit();
    addRoute({ method: 'get', path: '/fail' }, refuse);
    const outer = mount(build()).use((req, res) => res.send(`outer ${req.method} ${req.url}`));
    await request(outer).get('/v1/nope').expect(200, 'outer GET /v1/nope');
    await request(outer).post('/v1/fail').expect(200, 'outer POST /v1/fail');
    expect((await request(outer).get('/v1/fail').expect(409)).body.errorCode).toBe('CONFLICT');
  });
});

describe('two bootstraps in one process', () => {
  const secret = Buffer.from('ada:password').toString('base64');

  function shop(name, options = {}, guarded = false) {
    const kit = createKit(options);
    const oapi = { responses: { 200: SWG.jsonSchemaRef('Item') } };
    kit.addRoute({ method: 'get', path: `/${name}`, oapi }, () => JSON.parse('{'));
    const config = kit
      .swaggerBuilder()
      .withInfo({ title: name })
      .withSchemas({ Item: { const: name } })
      .build();
    const guards = guarded ? [kit.getBasicAuthMiddleware(secret)] : [];
    const app = kit
      .expressiveServer()
      .withRoutes(kit.router)
      .withSwagger({ config, ui: { filter: name } }, ...guards)
      .build();
    return { ...kit, app };
  }

  it('share no route, envelope, log or alert', async () => {
    const [books, vault] = [shop('books', { envelope: envelopes.flagged() }), shop('vault')];
    expect((await request(vault.app).get('/books').expect(404)).body.status).toBe('error');
    expect((await request(books.app).get('/books').expect(500)).body.success).toBe(false);
    expect([books.alerts.length, books.logs.error.length]).toEqual([1, 1]);
    expect([vault.alerts, vault.logs.error]).toEqual([[], []]);
  });

  it('share no schema or docs page, with one behind a password', async () => {
    const [books, vault] = [shop('books'), shop('vault', {}, true)];
    for (const file of ['', 'openapi.json', 'openapi.yaml', 'swagger-ui-init.js']) {
      const path = `/api-docs/${file}`;
      await request(vault.app).get(path).expect(401);
      const hidden = await request(vault.app)
        .get(path)
        .auth('ada', 'password')
        .buffer()
        .expect(200);
      const open = await request(books.app).get(path).buffer().expect(200);
      expect([/vault/.test(hidden.text), /books/.test(hidden.text)]).toEqual([true, false]);
      expect([/vault/.test(open.text), /books/.test(open.text)]).toEqual([false, true]);
      if (file === 'openapi.json') await expectValidDocument(open.body);
    }
  });

  it('keep their documents apart when one app is mounted in the other', async () => {
    const [books, vault] = [shop('books'), shop('vault', {}, true)];
    books.app.use('/inner', vault.app);
    expect(Object.keys((await documentOf(books.app)).paths)).toEqual(['/books']);
    await request(books.app).get('/inner/api-docs/openapi.json').expect(401);
  });
});
