import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import { envelopes } from 'expressive-kit';
import openapiTS, { astToString } from 'openapi-typescript';
import { expect, it, onTestFinished } from 'vitest';
import { compile } from '../support/compile.js';
import { listen } from '../support/kit.js';
import { libraryApp } from '../support/library-app.js';
import { documentOf } from '../support/openapi.js';

async function lint(document) {
  const config = await createConfig({ extends: ['spec'] });
  const problems = await lintFromString({ source: JSON.stringify(document), config });
  return problems
    .filter(({ severity }) => severity === 'error')
    .map(({ ruleId, message }) => `${ruleId}: ${message}`);
}

it.each(['standard', 'bare', 'flagged'])(
  "Redocly's linter finds no error with the %s envelope",
  async (name) => {
    const document = await documentOf(libraryApp({ envelope: envelopes[name]() }));
    expect(await lint(document)).toEqual([]);
    expect(await lint({ ...document, info: {} })).not.toEqual([]);
  },
);

const CLIENT = `
import createClient from 'openapi-fetch';
import type { components, paths } from './api.js';

export async function run(baseUrl: string) {
  const client = createClient<paths>({ baseUrl, headers: { authorization: 'Bearer admin' } });
  const byId = (id: number) => ({ params: { path: { id } } });

  const page = await client.GET('/v1/books');
  const total: number | undefined = page.data?.meta.totalDocs;
  const read = await client.GET('/v1/books/{id}', byId(1));
  const book: components['schemas']['Book'] | undefined = read.data?.result;
  const parent: string | undefined = book?.genre?.parents[0]?.name;
  const missing = await client.GET('/v1/books/{id}', byId(2));
  const code: string | undefined = missing.error?.errorCode;
  const query = { tags: ['a', 'b'], filter: { author: 'Austen', since: 1815 } };
  const found = await client.GET('/v1/search', { params: { query } });
  const saved = await client.PUT('/v1/books/{id}', {
    ...byId(1),
    body: { id: 1, title: 'Emma', state: 'draft', addedAt: '2020-01-01T00:00:00.000Z', serial: '12' },
  });
  const removed = await client.DELETE('/v1/books/{id}', byId(1));
  const csv = await client.GET('/v1/export', { parseAs: 'text' });

  return {
    total,
    parent,
    code,
    found: found.data?.result,
    saved: saved.data?.result,
    removed: removed.response.status,
    csv: csv.data,
  };
}

export function mistakes(client = createClient<paths>()) {
  // @ts-expect-error: the id is a number
  void client.GET('/v1/books/{id}', { params: { path: { id: '1' } } });
  // @ts-expect-error: the body is required
  void client.PUT('/v1/books/{id}', { params: { path: { id: 1 } } });
  // @ts-expect-error: there is no such path
  void client.GET('/books');
}
`;

it('a client that openapi-typescript generates compiles and calls the app with no cast', async () => {
  const app = libraryApp();
  const scratch = join(import.meta.dirname, '.scratch');
  mkdirSync(scratch, { recursive: true });
  const folder = mkdtempSync(join(scratch, 'client-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const types = await openapiTS(await documentOf(app));
  writeFileSync(join(folder, 'api.ts'), astToString(types));
  const client = join(folder, 'client.ts');
  writeFileSync(client, CLIENT);

  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node';
  expect(await compile([...flags.split(' '), client])).toEqual({ code: 0, output: '' });
  const { run } = await import(client);
  expect(await run(await listen(app))).toEqual({
    total: 2,
    parent: 'Fiction',
    code: 'NOT_FOUND',
    found: { tags: ['a', 'b'], filter: { author: 'Austen', since: 1815 } },
    saved: {
      id: 1,
      title: 'Emma',
      state: 'draft',
      addedAt: '2020-01-01T00:00:00.000Z',
      serial: '12',
    },
    removed: 204,
    csv: 'id\n1\n',
  });
});
