import { once } from 'node:events';
import { serve } from '@hono/node-server';
import { createRoute, OpenAPIHono } from '@hono/zod-openapi';
import { secureHeaders } from 'hono/secure-headers';
import { envelope, envelopeSchema, routeTable } from '../workload.js';

/** Where Hono's defaults differ from Helmet's. */
const AS_HELMET = {
  strictTransportSecurity: 'max-age=31536000; includeSubDomains',
  contentSecurityPolicy: {
    defaultSrc: ["'self'"],
    baseUri: ["'self'"],
    fontSrc: ["'self'", 'https:', 'data:'],
    formAction: ["'self'"],
    frameAncestors: ["'self'"],
    imgSrc: ["'self'", 'data:'],
    objectSrc: ["'none'"],
    scriptSrc: ["'self'"],
    scriptSrcAttr: ["'none'"],
    styleSrc: ["'self'", 'https:', "'unsafe-inline'"],
    upgradeInsecureRequests: [],
  },
};

const json = (schema) => ({ content: { 'application/json': { schema } } });

export async function start({ routes, waits, port, host }) {
  const app = new OpenAPIHono();
  app.use(secureHeaders(AS_HELMET));
  for (const { method, path, params, query, body, response, handle } of routeTable({
    routes,
    waits,
  })) {
    const route = createRoute({
      method,
      path: path.replace(':id', '{id}'),
      request: { params, query, body: body && { ...json(body), required: true } },
      responses: { 200: { ...json(envelopeSchema(response)), description: 'OK' } },
    });
    // Hono documents a response, and leaves checking it to the handler.
    const send = (c, result) => c.json(envelope(response.parse(result)));
    app.openapi(route, (c) => {
      const { req } = c;
      const result = handle({
        params: req.valid('param'),
        query: req.valid('query'),
        body: req.valid('json'),
      });
      return waits ? result.then((rows) => send(c, rows)) : send(c, result);
    });
  }
  const server = serve({ fetch: app.fetch, port, hostname: host });
  await once(server, 'listening');
  return server;
}
