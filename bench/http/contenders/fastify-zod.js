import helmet from '@fastify/helmet';
import Fastify from 'fastify';
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod';
import { envelope, envelopeSchema, routeTable } from '../workload.js';

export async function start({ routes, waits, port, host }) {
  const app = Fastify({ logger: false });
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  await app.register(helmet);
  for (const { method, path, params, query, body, response, handle } of routeTable({
    routes,
    waits,
  })) {
    const schema = {
      ...(params && { params }),
      ...(query && { querystring: query }),
      ...(body && { body }),
      response: { 200: envelopeSchema(response) },
    };
    const handler = waits
      ? (request) => handle(request).then(envelope)
      : (request) => envelope(handle(request));
    app[method](path, { schema }, handler);
  }
  await app.listen({ port, host });
  return app.server;
}
