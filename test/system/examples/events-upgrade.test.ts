import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createApp } from '../../../examples/events/app.js';
import { openPglite } from '../../../examples/events/store/pglite.js';
import { openPostgres } from '../../../examples/events/store/postgres.js';
import { clientFor, followChanges, logIn } from '../../examples/events/client.js';
import { listen, recordingLogger } from '../../support/kit.js';
import { startPostgres } from './servers.js';

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

/** What the released example answered, in this order, over the data of released.sql. */
const { tokens, exchanges } = JSON.parse(fixture('released-answers.json'));
const TABLES = ['accounts', 'sessions', 'events', 'posters', 'shifts', 'sign_ups'];
const { logger } = recordingLogger();

async function rowsOf(database) {
  const rows = {};
  for (const table of TABLES)
    rows[table] = await database.query(`SELECT * FROM ${table} ORDER BY 1, 2`);
  return rows;
}

async function answerTo(url, { as, request, body }) {
  const [method, path] = request.split(' ');
  const headers = {
    ...(as && { authorization: `Bearer ${tokens[as]}` }),
    ...(body && { 'content-type': 'application/json' }),
  };
  const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
  const type = response.headers.get('content-type') ?? undefined;
  const bytes = Buffer.from(await response.arrayBuffer());
  const answer = type?.includes('json') ? JSON.parse(`${bytes}`) : bytes.toString('hex');
  return { as, request, body, status: response.status, type, answer };
}

function pgliteFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'events-upgrade-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return () => openPglite(folder);
}

async function postgresServer() {
  const postgres = await startPostgres();
  onTestFinished(postgres.remove);
  return () => openPostgres(postgres.url, logger);
}

it.each([
  ['a PGlite folder', pgliteFolder],
  ['PostgreSQL', postgresServer],
])('opens the released data in %s whole, and answers as the release did', async (_, prepare) => {
  const open = await prepare();
  const released = await open();
  for (const statement of fixture('released.sql').trim().split(/;\n/))
    await released.query(statement);
  await released.query(`UPDATE sessions SET expires_at = now() + interval '1 hour'`);
  const before = await rowsOf(released);
  await released.close();
  expect(Object.values<unknown[]>(before).map((rows) => rows.length)).toEqual([3, 3, 3, 1, 3, 2]);

  const database = await open();
  onTestFinished(database.close);
  // As two replicas, which both find the migration still to do.
  const [{ app, services }] = await Promise.all([1, 2].map(() => createApp({ database, logger })));
  // Each start tries this, which uses up an id.
  await services.accounts.addOrganiser('organiser@example.com', 'another password');
  expect(await rowsOf(database)).toEqual(before);

  const url = await listen(app);
  const changes = await followChanges(clientFor(url));
  onTestFinished(changes.close);
  for (const exchange of exchanges) expect(await answerTo(url, exchange)).toEqual(exchange);
  expect(await changes.next()).toEqual({ type: 'shift.updated', eventId: 6, shiftId: 11 });
  const credentials = { email: 'ada@example.com', password: 'only for this test' };
  expect(await logIn(clientFor(url), credentials)).toEqual(expect.any(String));
});
