import { once } from 'node:events';
import {
  createConfig,
  createServer,
  EndpointsFactory,
  ensureHttpError,
  ResultHandler,
} from 'express-zod-api';
import helmet from 'helmet';
import * as z from 'zod';
import { envelope, envelopeSchema, routeTable } from '../workload.js';

const inEnvelope = new ResultHandler({
  positive: envelopeSchema,
  negative: z.object({ status: z.literal('error'), message: z.string() }),
  handler({ error, output, response }) {
    if (!error) return void response.json(envelope(output));
    const { statusCode, message } = ensureHttpError(error);
    response.status(statusCode).json({ status: 'error', message });
  },
});

export async function start({ routes, waits, port, host }) {
  const factory = new EndpointsFactory(inEnvelope);
  const routing = {};
  for (const { method, path, params, query, body, response, handle } of routeTable({
    routes,
    waits,
  })) {
    routing[`${method} ${path}`] = factory.build({
      // It merges all the parts of a request into one input.
      input: z.object({ ...params?.shape, ...query?.shape, ...body?.shape }),
      output: response,
      handler: async ({ input }) => handle({ params: input, query: input, body: body && input }),
    });
  }
  const config = createConfig({
    http: { listen: { port, host } },
    cors: false,
    logger: { level: 'silent' },
    startupLogo: false,
    beforeRouting: ({ app }) => void app.disable('etag').use(helmet()),
  });
  const [server] = (await createServer(config, routing)).servers;
  if (!server.listening) await once(server, 'listening');
  return server;
}
