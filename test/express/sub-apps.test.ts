import express from 'express';
import { expect, test } from 'vitest';
import { pad, sameAnswers, texts, withRouter } from './twins.js';

test('a sub-app has its own settings and prototypes, and gives the request back', async () => {
  const create = (side) =>
    side.createApp((app) => {
      const sub = express().set('json spaces', 1).disable('x-powered-by');
      const router = pad(side.createRouter());
      Object.assign(app.request, { owner: 'outer', inherited: true });
      Object.assign(sub.request, { owner: 'sub' });
      const describe = (req) => [req.owner, req.inherited, req.app === sub, req.baseUrl];
      side.declare(router, 'get', '/in', (req, res) => side.answer(res, describe(req)));
      pad(app).use('/sub', sub.use(router));
      app.use((req, res) => res.json(describe(req)));
    });
  const [inside, after] = texts(await sameAnswers(create, ['/sub/in', '/sub/out']));
  expect(inside).toBe(
    JSON.stringify({ status: 'ok', result: ['sub', true, true, '/sub'] }, null, 1),
  );
  expect(after).toBe('["outer",true,false,""]');
});

test('a built app inside a plain one inherits from it, and passes on what it does not match', async () => {
  const create = (side) => {
    const outer = express().set('json spaces', 1);
    Object.assign(outer.response, { brand: 'outer' });
    const inner = side.createApp((app) => {
      const router = pad(side.createRouter());
      side.declare(router, 'get', '/in', (req, res) => side.answer(res, res.brand + req.baseUrl));
      app.use(router);
    });
    return outer.use('/inner', inner).use((req, res) => res.json(req.app === outer));
  };
  expect(texts(await sameAnswers(create, ['/inner/in', '/inner/out']))).toEqual([
    '{\n "status": "ok",\n "result": "outer/inner"\n}',
    'true',
  ]);
});

test('a sub-app that was mounted before the build sees what the app gains after it', async () => {
  const create = (side) => {
    const sub = express().get('/', (req: any, res) => res.end(req.gained));
    const app = side.createApp(() => {}, express().use('/sub', sub));
    app.request.gained = 'later';
    return app;
  };
  expect(texts(await sameAnswers(create, ['/sub']))).toEqual(['later']);
});

test('what a sub-app adds to its parent on being mounted keeps its own path', async () => {
  const app = withRouter(
    () => {},
    (parent) => {
      const plugin = express().on('mount', () => {
        parent.use('/by-app', (_req, res) => res.end('by app'));
        parent.router.use('/by-router', (_req, res) => res.end('by router'));
      });
      parent.use('/plugin', plugin);
    },
  );
  expect(texts(await sameAnswers(app, ['/by-app', '/by-router']))).toEqual(['by app', 'by router']);
});

test('a middleware that carries a `set` method is not taken for an app', async () => {
  const cache = Object.assign((_req, res) => res.end('cached'), { set() {} });
  const app = withRouter((router) => router.use('/cache', cache));
  expect(texts(await sameAnswers(app, ['/cache']))).toEqual(['cached']);
});

test('an app with the shape of Express 4, whose router cannot be read, is mounted', async () => {
  const app = withRouter(
    () => {},
    (parent) => {
      const old = Object.assign(express().disable('x-powered-by'), { lazyrouter() {} });
      Reflect.set(old, 'handle', (_req, res) => res.end('old'));
      Object.defineProperty(old, 'router', { get: () => expect.unreachable('router was read') });
      parent.use('/old', old);
    },
  );
  expect(texts(await sameAnswers(app, ['/old']))).toEqual(['old']);
});
