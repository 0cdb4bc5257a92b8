import { bootstrap } from 'expressive-kit';
import * as z from 'zod';

const { expressiveServer, expressiveRouter, serve } = bootstrap({
  logger: { ...console, debug() {} },
  // Enough fields for their cost to outweigh that of the request itself.
  limits: { parameters: 10_000 },
});
const { router, addRoute } = expressiveRouter();
const FORM = ['application/x-www-form-urlencoded'];
const Item = z.object({ id: z.int(), title: z.string(), addedAt: z.date() });
const Items = z.object({ items: z.array(Item) });

// Each answers with a count, by which the client knows that all of the body was read.
const post = (path, route, count) =>
  addRoute({ method: 'post', path, ...route }, ({ body }) => count(body));
post('/json', { body: Items }, ({ items }) => items.length);
post('/keys', { body: z.record(z.string(), z.int()) }, (body) => Object.keys(body).length);
post('/form', { body: Items, bodyTypes: FORM }, ({ items }) => items.length);
post('/undeclared', {}, (body) => Object.keys(body).length);
post('/fields', { body: Items, bodyTypes: ['multipart/form-data'] }, ({ items }) => items.length);
post('/file', { body: z.object({ file: z.file() }) }, ({ file }) => file.size);

const app = expressiveServer().withRoutes(router).build();
const options = { port: 0, hostname: '127.0.0.1', gracefulShutdown: false, silent: true };
process.on('disconnect', () => process.exit());
process.send((await serve(app, options)).port);
