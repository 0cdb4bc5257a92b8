import { createRequire } from 'node:module';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { ExpressInstrumentation } from '@opentelemetry/instrumentation-express';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';

// Serves a few requests under OpenTelemetry, and prints the spans, the document and the warnings.

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
registerInstrumentations({
  instrumentations: [new HttpInstrumentation(), new ExpressInstrumentation()],
});
// The instrumentation patches a module as it is required.
const require = createRequire(import.meta.url);
require('node:http');
require('express');

const { bootstrap, getOpenApiDocument, NotFoundError, SWG } = await import('expressive-kit');
const z = await import('zod');

const warnings = [];
const { expressiveServer, expressiveRouter, serve } = bootstrap({
  logger: { debug() {}, info() {}, warn: (line) => warnings.push(line), error: console.error },
  security: { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify: () => true } },
  defaultSecurity: ['bearer'],
});
const { router, addRoute } = expressiveRouter({ security: [] });
for (let at = 0; at < 10; at++) addRoute({ method: 'get', path: `/other${at}` }, () => at);
const Book = z.object({ id: z.int() });
addRoute({ method: 'get', path: '/books/:id', params: Book, response: Book }, (req) => {
  if (req.params.id === 0) throw new NotFoundError();
  return req.params;
});
addRoute({ method: 'post', path: '/books', body: Book }, async (req) => req.body);
router.get('/plain', (_req, res) => res.end());

const app = expressiveServer().withHelmet().withRateLimit().withRoutes('/api', router).build();
const { url, close } = await serve(app, { port: 0, hostname: '127.0.0.1' });
const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"id":1}' };
for (const [path, init] of [['/books/1'], ['/books/0'], ['/books/x'], ['/books', post]] as any) {
  await (await fetch(`${url}/api${path}`, init)).text();
}
await close();

const spans = exporter.getFinishedSpans().map(({ name, attributes }) => ({ name, attributes }));
console.log(JSON.stringify({ spans, warnings, document: getOpenApiDocument(app) }));
