import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import {
  clientFor,
  createShift,
  logIn,
  outcomeOf,
  resultOf,
} from '../../examples/events/client.js';
import { exampleProgram, printedPassword, startPostgres } from './servers.js';

const SHIFT = '/events/{eventId}/shifts/{shiftId}';
const READY = /Try the API at/;
const email = 'organiser@example.com';

async function expectDataToSurvive({ daemon, lines, url }, whileDown = async () => {}) {
  await daemon.start();
  const anyone = clientFor(url);
  expect(await resultOf(anyone.GET('/events'))).toHaveLength(5);
  const password = printedPassword(lines);
  const organiser = clientFor(url, await logIn(anyone, { email, password }));
  const shift = await createShift(organiser, 3);
  const booked = await resultOf(organiser.POST(`${SHIFT}/sign-ups`, shift));
  const events = await resultOf(anyone.GET('/events'));

  expect(await daemon.stop()).toBe(0);
  await whileDown();
  lines.length = 0;
  await daemon.start();

  expect(await resultOf(anyone.GET('/events'))).toEqual(events);
  expect(await resultOf(anyone.GET(SHIFT, shift))).toEqual(booked);
  expect(await resultOf(organiser.GET(`${SHIFT}/sign-ups`, shift))).toMatchObject([{ email }]);
  expect(await outcomeOf(anyone.POST('/sessions', { body: { email, password } }))).toBe('201');
  expect(lines.join('\n')).not.toContain(password);
  return { anyone, organiser, password };
}

it('starts on PGlite with sample data and a new password, shares its folder with no other, and keeps its data over a restart and a kill', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'events-data-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const program = await exampleProgram('events', READY, { DATA_DIR: folder });
  const { anyone, organiser } = await expectDataToSurvive(program);

  const second = await exampleProgram('events', READY, { DATA_DIR: folder });
  await expect(second.daemon.start()).rejects.toThrow(`in use by process ${program.daemon.pid}`);

  const shift = await createShift(organiser, 1);
  await program.daemon.stop('SIGKILL');
  await program.daemon.start();
  expect(await outcomeOf(anyone.GET(SHIFT, shift))).toBe('200');
});

it('keeps its data over a restart of itself and of PostgreSQL, and takes a new password', async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.remove);
  const program = await exampleProgram('events', READY, { DATABASE_URL: postgres.url });
  const { anyone, organiser, password } = await expectDataToSurvive(program, async () => {
    await postgres.daemon.stop();
    await postgres.daemon.start();
  });

  await program.daemon.stop();
  const chosen = (program.env.ORGANISER_PASSWORD = randomUUID());
  await program.daemon.start();
  const tryPassword = (password) =>
    outcomeOf(anyone.POST('/sessions', { body: { email, password } }));
  expect(await tryPassword(chosen)).toBe('201');
  expect(await tryPassword(password)).toBe('401 INVALID_CREDENTIALS');
  expect(await outcomeOf(organiser.GET('/accounts/me'))).toBe('401 INVALID_CREDENTIALS');
});
