import Fastify from 'fastify';
import * as z from 'zod';
import { helmetHeaders } from '../helmet-headers.js';
import { envelope, envelopeSchema, routeTable } from '../workload.js';

/** Zod only writes the JSON Schemas. Requests meet Ajv and fast-json-stringify alone. */
const jsonSchema = (schema) =>
  z.toJSONSchema(schema, { target: 'draft-7', unrepresentable: 'any', override });

/** Dates as Fastify writes them quickest: with `anyOf`, it would run Ajv to choose an option. */
function override({ zodSchema, jsonSchema: json }) {
  const { type, innerType } = zodSchema._zod.def;
  if (type === 'date') Object.assign(json, { type: 'string', format: 'date-time' });
  if (type !== 'nullable' || innerType._zod.def.type !== 'date') return;
  delete json.anyOf;
  Object.assign(json, { type: 'string', format: 'date-time', nullable: true });
}

export async function start({ routes, waits, port, host }) {
  const app = Fastify({ logger: false });
  const headers = helmetHeaders();
  app.addHook('onRequest', (_request, reply, done) => {
    reply.headers(headers);
    done();
  });
  for (const { method, path, params, query, body, response, handle } of routeTable({
    routes,
    waits,
  })) {
    const schema = {
      ...(params && { params: jsonSchema(params) }),
      ...(query && { querystring: jsonSchema(query) }),
      ...(body && { body: jsonSchema(body) }),
      response: { 200: jsonSchema(envelopeSchema(response)) },
    };
    const handler = waits
      ? (request) => handle(request).then(envelope)
      : (request) => envelope(handle(request));
    app[method](path, { schema }, handler);
  }
  await app.listen({ port, host });
  return app.server;
}
