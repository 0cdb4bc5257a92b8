import { createServer } from 'node:http';
import express from 'express';
import { expect, test } from 'vitest';
import { pad, sameAnswers, texts, withRouter } from './twins.js';

// Each case runs on stock Express too, and must give the same status, headers and body there.

const say = (text) => (_req, res) => void res.end(text);

test('the first route that matches answers, however specific a later one is', async () => {
  const app = withRouter((router, { declare }) => {
    declare(router, 'get', '/a/first', say('fixed'));
    declare(router, 'get', '/a/:name', say('parameter'));
    router.get(/^\/b\/regexp/, say('regexp'));
    declare(router, 'get', '/b/*rest', say('wildcard'));
    router.get(['/a/late', '/b/late', '/c'], say('array'));
  });
  const answers = await sameAnswers(app, ['/a/first', '/a/late', '/b/regexp', '/b/late', '/c']);
  expect(texts(answers)).toEqual(['fixed', 'parameter', 'regexp', 'wildcard', 'array']);
});

test('middleware between routes runs in its place', async () => {
  const app = withRouter((router, { declare }) => {
    declare(router, 'get', '/before', say('open'));
    router.use((_req, res) => res.status(401).end('guard'));
    declare(router, 'get', '/after', say('secret'));
  });
  expect(texts(await sameAnswers(app, ['/before', '/after']))).toEqual(['open', 'guard']);
});

test("next('route') skips the rest of a route, and next('router') the rest of a router", async () => {
  const app = withRouter((router, { declare }) => {
    declare(router, 'get', '/:signal', (req, _res, next) => next(req.params.signal), say('first'));
    declare(router, 'get', '/*any', say('second'));
  });
  expect(texts(await sameAnswers(app, ['/route', '/router']))).toEqual(['second', 'nothing']);
});

test('router.param runs once for a value, before the route, and can skip it', async () => {
  const app = withRouter((router, { declare }) => {
    router.param('id', (_req, res, next, id) => {
      res.append('X-Loaded', id);
      next(id === 'skip' ? 'route' : undefined);
    });
    declare(router, 'get', '/items/:id', (_req, _res, next) => next());
    router.get('/items/:id', say('found'));
  });
  const answers = await sameAnswers(app, ['/items/7', '/items/skip']);
  expect(texts(answers)).toEqual(['found', 'nothing']);
  expect(answers[0].headers['x-loaded']).toBe('7');
});

test('a rewritten req.url reaches later routes, and no earlier one', async () => {
  const app = withRouter((router, { declare }) => {
    const rewrite = (from, to) => (req, _res, next) => {
      req.url = req.url.replace(from, to);
      setImmediate(next);
    };
    declare(router, 'get', '/new/:id', say('too early'));
    declare(router, 'get', '/oldest/:id', rewrite('/oldest', '/old'));
    router.use(rewrite('/old/', '/new/'));
    router.get('/old/:id', say('stale'));
    router.get('/new/:id', (req, res) => res.json([req.params.id, req.originalUrl, req.query.q]));
  });
  expect(texts(await sameAnswers(app, ['/old/1?q=x', '/oldest/2']))).toEqual([
    '["1","/old/1?q=x","x"]',
    '["2","/oldest/2",null]',
  ]);
});

test('req.route, req.baseUrl and req.url are those of the mount', async () => {
  const app = withRouter((router, { createRouter, declare }) => {
    const inner = pad(createRouter({ mergeParams: true }));
    declare(inner, 'get', '/books/:id', (req, res) =>
      res.json([req.route.path, req.route.methods, req.baseUrl, req.url, req.params]),
    );
    router.use('/shops/:shop', inner);
  });
  const [{ text }] = await sameAnswers(app, ['/Shops/5/books/9?x']);
  expect(JSON.parse(text)).toEqual([
    '/books/:id',
    { get: true },
    '/Shops/5',
    '/books/9?x',
    { shop: '5', id: '9' },
  ]);
});

test('strict and caseSensitive hold', async () => {
  const app = withRouter((router, { createRouter, declare }) => {
    const exact = pad(createRouter({ strict: true, caseSensitive: true }));
    declare(exact, 'get', '/Page/', say('exact'));
    router.use(exact);
    router.get('/page', say('loose'));
  });
  const answers = await sameAnswers(app, ['/Page/', '/Page', '/page/', '/page//']);
  expect(texts(answers)).toEqual(['exact', 'loose', 'loose', 'nothing']);
});

test('HEAD has the headers of GET, and OPTIONS lists the methods', async () => {
  const app = withRouter((router, { declare, answer }) => {
    declare(router, 'get', '/items/:id', (_req, res) => answer(res, 'é'));
    declare(router, 'delete', '/items/:id', say(''));
    router.put(/^\/items/, say(''));
  });
  const requests = ['GET', 'HEAD', 'OPTIONS'].map((method) => ({ method, path: '/items/1' }));
  const [get, head, options] = await sameAnswers(app, requests);
  expect(head).toEqual({ ...get, text: '' });
  expect(options.headers.allow).toBe('DELETE, GET, HEAD, PUT');
});

test('a route that is added after the first request answers', async () => {
  const app = withRouter((router, { declare }) => {
    router.get('/add', (_req, res) => {
      declare(router, 'get', '/late', say('late'));
      res.end('added');
    });
  });
  const answers = await sameAnswers(app, ['/late', '/add', '/late']);
  expect(texts(answers)).toEqual(['nothing', 'added', 'late']);
});

test('routes that are added during a request answer that request', async () => {
  const app = withRouter((router) => {
    router.use((_req, _res, next) => {
      router.use((_req, _res, next) => {
        router.get('/lazy', say('loaded'));
        next();
      });
      next();
    });
  });
  expect(texts(await sameAnswers(app, ['/lazy']))).toEqual(['loaded']);
});

test.each([
  ['replaced in the middle', (router, layer) => router.stack.splice(3, 1, layer)],
  ['assigned to a place', (router, layer) => (router.stack[3] = layer)],
  ['put first', (router, layer) => router.stack.unshift(layer)],
  ['in a new array', (router, layer) => (router.stack = router.stack.with(3, layer))],
])('a layer that is %s is found', async (_name, edit) => {
  const app = withRouter((router) => {
    const [layer] = express.Router().get('/swapped', say('swapped')).stack;
    router.get('/edit', (_req, res) => {
      edit(router, layer);
      res.end('edited');
    });
  });
  const answers = await sameAnswers(app, ['/swapped', '/edit', '/swapped']);
  expect(texts(answers)).toEqual(['nothing', 'edited', 'swapped']);
});

test('http.createServer(app) gives the same answers as app.listen', async () => {
  const app = withRouter((router, { declare, answer }) => {
    declare(router, 'post', '/echo/:id', (req, res) => answer(res, [req.params.id, req.body]));
  });
  const headers = { 'content-type': 'application/json' };
  const requests = [{ method: 'POST', path: '/echo/1', headers, body: '{"a":1}' }];
  const answers = await sameAnswers(app, requests, (built) =>
    createServer(built).listen(0, '127.0.0.1'),
  );
  expect(texts(answers)).toEqual(['{"status":"ok","result":["1",{"a":1}]}']);
  expect(answers).toEqual(await sameAnswers(app, requests));
});
