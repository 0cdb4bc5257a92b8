import express from 'express';
import request from 'supertest';
import { expect, test } from 'vitest';
import { indexRoutes } from '../../src/express/route-index.js';
import { createKit } from '../support/kit.js';
import { connect } from './client.js';
import { pad } from './twins.js';

/** The paths of the layers that Express asks to match, as it asks them. */
function watchMatching(router) {
  const asked = [];
  for (const layer of router.stack) {
    const { match } = layer;
    layer.match = (path) => {
      asked.push(layer.route?.path);
      return match.call(layer, path);
    };
  }
  return asked;
}

const withTarget = (router) => pad(router).get('/target/:id', (req, res) => res.end(req.params.id));

test('Express is asked only about the routes that the path might match', async () => {
  const { router, expressiveServer } = createKit();
  const app = expressiveServer().with(pad).withRoutes(withTarget(router)).build();
  const [askedOfApp, askedOfRouter] = [app.router, router].map(watchMatching);
  await request(app).get('/target/1?q=/padding1').expect(200, '1');
  expect([askedOfApp, askedOfRouter]).toEqual([[undefined], ['/target/:id']]);
});

test.each([
  ['get', '/api/nowhere', 404],
  ['put', '/api/target/1', 405],
])('to refuse %s %s with %i, no unrelated route is tried', async (method, path, status) => {
  const { router, expressiveServer } = createKit();
  const app = expressiveServer().with(pad).withRoutes('/api', withTarget(router)).build();
  const tried = new Set();
  for (const { route, matchers } of [...app.router.stack, ...router.stack]) {
    const [original] = matchers;
    if (route) matchers[0] = (asked) => tried.add(route.path) && original(asked);
  }
  await request(app)[method](path).expect(status);
  expect([...tried]).toEqual(status === 405 ? ['/target/:id'] : []);
});

test.each(['/target/1#part', 'http://other.test/target/1'])(
  'for %s, which Express parses in full, every route is tried',
  async (path) => {
    const { router, build } = createKit();
    const asked = watchMatching(withTarget(router));
    const client = await connect(build().listen(0, '127.0.0.1'));
    const { text } = await client.ask({ path }).finally(client.close);
    expect([text, asked.length]).toEqual(['1', router.stack.length]);
  },
);

test('a router with no candidate moves on at once, as a full stack with no match does', () => {
  const router = pad(express.Router());
  indexRoutes(router);
  let movedOn = false;
  router({ url: '/none', method: 'GET' }, {}, () => (movedOn = true));
  expect(movedOn).toBe(true);
});

test('a router that does not keep mount paths still reaches its mounts', async () => {
  const router = pad(express.Router()).use('/mount', (_req, res) => res.end('mounted'));
  for (const layer of router.stack) delete layer.rawPath;
  indexRoutes(router);
  const asked = watchMatching(router);
  await request(express().use(router)).get('/mount/1').expect(200, 'mounted');
  expect(asked).toEqual([undefined]);
});

const { handle } = express.Router.prototype;

test.each([
  [
    'copies its stack',
    () =>
      function (...given) {
        handle.apply(Object.assign(Object.create(this), { stack: [...this.stack] }), given);
      },
  ],
  [
    'keeps its layers out of sight',
    (router) => {
      const hidden = new WeakMap([[router, { router }]]);
      return function (...given) {
        handle.apply(hidden.get(this).router, given);
      };
    },
  ],
])('a router that %s is left alone', async (_name, createHandle) => {
  const router = withTarget(express.Router());
  Object.getPrototypeOf(router).handle = createHandle(router);
  indexRoutes(router);
  const asked = watchMatching(router);
  await request(express().use(router)).get('/target/1').expect(200, '1');
  expect(asked).toHaveLength(router.stack.length);
});

test('a handle that someone put on the router stays', async () => {
  const app = createKit()
    .expressiveServer()
    .with(({ router }) => {
      withTarget(router).handle = function (req, res, next) {
        handle.call(this, req, res.set('X-Traced', 'yes'), next);
      };
    })
    .build();
  await request(app).get('/target/1').expect('X-Traced', 'yes').expect(200, '1');
});

test('a layer that is added to the array as it was before the index is found', async () => {
  const router = pad(express.Router());
  const { stack } = router;
  indexRoutes(router);
  const app = express().use(router);
  await request(app).get('/target/1').expect(404);
  stack.push(withTarget(express.Router()).stack.at(-1));
  await request(app).get('/target/1').expect(200, '1');
});
