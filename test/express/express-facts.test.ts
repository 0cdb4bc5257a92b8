import express from 'express';
import request from 'supertest';
import { expect, test } from 'vitest';
import { mountedBy, mountPathOf, recordMounts, stackOf } from '../../src/express/layers.js';
import { createKit } from '../support/kit.js';

// What the toolkit relies on in stock Express. A failure here tells what an upgrade changed.

test('req.query is a getter that parses on each read', async () => {
  let parsed = 0;
  const app = express().set('query parser', () => ({ turn: ++parsed }));
  app.get('/', (req, res) => res.json([req.query, req.query]));
  await request(app)
    .get('/?a')
    .expect([{ turn: 1 }, { turn: 2 }]);
  expect(Object.getOwnPropertyDescriptor(express.request, 'query').set).toBeUndefined();
});

test('req.body is undefined when nothing was parsed', async () => {
  const app = express().post('/', express.json(), (req, res) => res.json(typeof req.body));
  await request(app).post('/').type('text').send('{}').expect('"undefined"');
});

test('a layer has its route and matchers, and says when it is mounted at the root', () => {
  const handler = () => {};
  const [route, root, mount] = stackOf(
    express.Router().get('/a/:id', handler).use(handler).use('/b', handler),
  );
  expect(route.route).toMatchObject({ path: '/a/:id', methods: { get: true } });
  expect([root.slash, mount.slash, mount.route, mount.handle]).toEqual([
    true,
    false,
    undefined,
    handler,
  ]);
  expect(mount.matchers.map((matcher) => matcher('/b/c'))).toMatchObject([{ path: '/b' }]);
});

test('a mounted app cannot be found from its layer, unless the mount was recorded', () => {
  const [stock, recorded, sub] = [express(), express(), express()];
  recordMounts(recorded);
  expect(mountedBy(stackOf(stock.use('/sub', sub))[0])).toBeUndefined();
  expect(mountedBy(stackOf(recorded.use('/sub', sub))[0])).toBe(sub);
});

test('recorded mounts keep their paths where the router forgets them', () => {
  const { router } = createKit();
  const [inner, sub, middleware] = [express.Router(), express(), () => {}];
  router
    .use('/a', [middleware, [inner]])
    .use([middleware])
    .use(['/b', /c/], sub);
  const layers = stackOf(router);
  for (const layer of layers) delete layer.rawPath;
  expect(layers.map(mountPathOf)).toEqual(['/a', '/a', '/', ['/b', /c/]]);
  expect(layers.map(mountedBy)).toEqual([undefined, inner, undefined, sub]);
});
