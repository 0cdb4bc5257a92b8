import { afterAll, expect, it } from 'vitest';
import { openPostgres } from '../../../examples/events/store/postgres.js';
import { createShift, newVolunteer, outcomeOf, resultOf } from '../../examples/events/client.js';
import { eventsSuite } from '../../examples/events/suite.js';
import { startPostgres } from './servers.js';

const SHIFT = '/events/{eventId}/shifts/{shiftId}';
let postgres;

// Declared first, so that it runs last.
afterAll(() => postgres?.remove());

const api = eventsSuite(async (logger) => {
  postgres = await startPostgres();
  return openPostgres(postgres.url, logger);
});

it('gives 50 simultaneous sign-ups for 10 places exactly 10 successes and 40 conflicts', async () => {
  const volunteers = [];
  while (volunteers.length < 50) {
    const tokens = await Promise.all(Array.from({ length: 5 }, () => newVolunteer(api.anyone)));
    volunteers.push(...tokens.map(api.as));
  }
  const shift = await createShift(api.organiser, 10);

  const outcomes = await Promise.all(
    volunteers.map((volunteer) => outcomeOf(volunteer.POST(`${SHIFT}/sign-ups`, shift))),
  );

  expect(outcomes.toSorted()).toEqual([
    ...Array(10).fill('201'),
    ...Array(40).fill('409 CONFLICT'),
  ]);
  expect(await resultOf(api.anyone.GET(SHIFT, shift))).toMatchObject({ taken: 10 });
  const winners = volunteers.filter((_, at) => outcomes[at] === '201');
  const accounts = await Promise.all(winners.map((winner) => resultOf(winner.GET('/accounts/me'))));
  const { data } = await api.organiser.GET(`${SHIFT}/sign-ups`, shift);
  expect(data.meta.totalDocs).toBe(10);
  expect(data.result).toEqual(expect.arrayContaining(accounts));
});

it('does not deadlock when an event is deleted during its sign-ups', async () => {
  for (let round = 0; round < 10; round++) {
    const shift = await createShift(api.organiser, 2);
    const [first, deletion, second] = await Promise.all([
      outcomeOf(api.volunteers[0].POST(`${SHIFT}/sign-ups`, shift)),
      outcomeOf(api.organiser.DELETE('/events/{eventId}', shift)),
      outcomeOf(api.volunteers[1].POST(`${SHIFT}/sign-ups`, shift)),
    ]);
    expect(deletion).toBe('204');
    for (const outcome of [first, second]) expect(outcome).toMatch(/^(201|404 NOT_FOUND)$/);
  }
});
