import Fastify from 'fastify';
import * as z from 'zod';
import { helmetHeaders } from '../helmet-headers.js';
import { envelope, envelopeSchema, routeTable } from '../workload.js';

/** Zod only writes the JSON Schemas. Requests meet Ajv and fast-json-stringify alone. */
const jsonSchema = (schema) => z.toJSONSchema(schema, { target: 'draft-7' });

export async function start({ routes, port, host }) {
  const app = Fastify({ logger: false });
  const headers = helmetHeaders();
  app.addHook('onRequest', (_request, reply, done) => {
    reply.headers(headers);
    done();
  });
  for (const { method, path, params, query, body, response, handle } of routeTable(routes)) {
    const schema = {
      ...(params && { params: jsonSchema(params) }),
      ...(query && { querystring: jsonSchema(query) }),
      ...(body && { body: jsonSchema(body) }),
      response: { 200: jsonSchema(envelopeSchema(response)) },
    };
    app[method](path, { schema }, (request) => envelope(handle(request)));
  }
  await app.listen({ port, host });
  return app.server;
}
