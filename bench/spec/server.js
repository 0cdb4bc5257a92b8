import { createRequire } from 'node:module';
import express from 'express';
import { bootstrap } from 'expressive-kit';
import * as z from 'zod';
import { announce } from '../http/measure/announce.js';
import { PEERS } from '../http/measure/prepare.js';
import { describeShelves } from './description.js';

const RESOURCES = 50;
const shelves = [...Array(RESOURCES).keys()];
const kit = bootstrap({ logger: { ...console, debug() {} } });

const read = ({ params, query }) => ({
  id: Number(params.id),
  title: 'Emma',
  pages: query.pages,
  tags: ['novel'],
});
const add = ({ body }) => ({ id: 1, ...body });
const wrapped = (handler) => (req) => ({ status: 'ok', result: handler(req) });

const CONTENDERS = {
  async 'from-spec'() {
    const handlers = shelves.flatMap((at) => [
      [`read${at}`, wrapped(read)],
      [`add${at}`, wrapped(add)],
    ]);
    const router = await kit.routerFromSpec(
      describeShelves(RESOURCES),
      Object.fromEntries(handlers),
    );
    return kit.expressiveServer().withRoutes(router).build();
  },
  declared() {
    const { router, addRoute } = kit.expressiveRouter();
    for (const at of shelves) {
      const pages = z.int().min(1);
      const body = z.object({
        title: z.string().min(1).max(200),
        pages,
        tags: z.array(z.string()),
      });
      const response = z.object({ id: z.int(), ...body.shape });
      const input = { params: z.object({ id: z.int() }), query: z.object({ pages }) };
      addRoute({ method: 'get', path: `/shelf${at}/:id`, ...input, response }, read);
      addRoute({ method: 'post', path: `/shelf${at}`, body, response }, add);
    }
    return kit.expressiveServer().withRoutes(router).build();
  },
  'express-openapi-validator'() {
    const { middleware } = createRequire(PEERS)('express-openapi-validator');
    const app = express().disable('x-powered-by').use(express.json());
    app.use(middleware({ apiSpec: describeShelves(RESOURCES), validateResponses: true }));
    for (const at of shelves) {
      app.get(`/shelf${at}/:id`, (req, res) =>
        res.json(wrapped(read)({ params: req.params, query: { pages: Number(req.query.pages) } })),
      );
      app.post(`/shelf${at}`, (req, res) => res.json(wrapped(add)(req)));
    }
    return app.use((error, _req, res, _next) => res.status(error.status).end());
  },
};

const app = await CONTENDERS[process.argv[2]]();
const server = app.set('etag', false).listen(0, '127.0.0.1', () => announce(server));
