import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { expectValidDocument } from '../support/openapi.js';

let traced;

// In a process of its own, because the instrumentation patches Express and node:http.
beforeAll(async () => {
  const program = fileURLToPath(new URL('programs/traced-app.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', program]);
  traced = JSON.parse(stdout);
});

test('the server span is named after the route, on success and on failure', () => {
  const served = traced.spans.filter(({ attributes }) => !attributes['express.type']);
  expect(served.map(({ name, attributes }) => [name, attributes['http.route']])).toEqual([
    ...Array(3).fill(['GET /api/books/:id', '/api/books/:id']),
    ['POST /api/books', '/api/books'],
  ]);
});

test("each request has a span for Helmet, and one for the route's handler", () => {
  const withAttribute = (name, value) =>
    traced.spans.filter(({ attributes }) => attributes[name] === value);
  const handlers = withAttribute('express.type', 'request_handler');
  expect(withAttribute('express.name', 'helmetMiddleware')).toHaveLength(4);
  expect(handlers.map(({ attributes }) => attributes['http.route'])).toEqual([
    ...Array(3).fill('/api/books/:id'),
    '/api/books',
  ]);
});

test("the tracer's wrappers hide nothing from the document and the startup checks", async () => {
  await expectValidDocument(traced.document);
  expect(traced.document.paths['/api/books/{id}'].get.responses).toHaveProperty('429');
  expect(traced.warnings).toEqual([expect.stringContaining('GET /api/plain')]);
});
