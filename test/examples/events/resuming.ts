import { randomUUID } from 'node:crypto';
import { testClient } from 'expressive-kit/testing';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createApp } from '../../../examples/events/app.js';
import { KEPT_CHANGES } from '../../../examples/events/store/changes.js';
import { recordingLogger } from '../../support/kit.js';
import { createEvent, createShift, outcomeOf, resultOf } from './client.js';

const SHIFT = '/events/{eventId}/shifts/{shiftId}';

/** Follows an app's feed until the test ends. The function that it gives reads the next events. */
async function follow(app, lastId?: string) {
  const leave = new AbortController();
  onTestFinished(() => leave.abort());
  const { data } = await testClient(app).call(
    { method: 'get', path: '/changes' },
    {},
    { headers: lastId ? { 'last-event-id': lastId } : {}, signal: leave.signal },
  );
  const events = (data as AsyncIterable<any>)[Symbol.asyncIterator]();
  return async (count = 1) => {
    const read = [];
    while (read.length < count) read.push((await events.next()).value);
    return read;
  };
}

const created = ({ id }) => ({ type: 'event.created', eventId: id });
const dataOf = (events) => events.map(({ data }) => data);

export function resumingCases(api) {
  /** Another replica, or the same after a restart: it shares nothing but the database. */
  const newApp = async (database = api.database) =>
    (await createApp({ database, logger: recordingLogger().logger })).app;

  /** The id that a new follower gets with its `sync`, once the app has heard of every commit. */
  async function currentId() {
    const [last] = await api.sql(`SELECT notice FROM changes ORDER BY position DESC LIMIT 1`);
    const sync = { event: 'message', data: { type: 'sync' }, id: last.notice.id };
    await vi.waitFor(async () => expect(await (await follow(api.app))()).toEqual([sync]), 30_000);
    return sync.id;
  }

  it('gives what was missed and then what comes, with no sync, on any replica', async () => {
    const lastId = await currentId();
    const missed = [await createEvent(api.organiser), await createEvent(api.organiser)];
    const readers = [await follow(api.app, lastId), await follow(await newApp(), lastId)];
    const later = await createEvent(api.organiser);

    const [here, there] = await Promise.all(readers.map((read) => read(3)));
    expect(dataOf(here)).toEqual([...missed, later].map(created));
    expect(there).toEqual(here);
    expect(await (await follow(api.app, here[1].id))()).toEqual([here[2]]);
  });

  it('gives simultaneous writes in the same order when they are read again', async () => {
    const lastId = await currentId();
    const read = await follow(api.app, lastId);
    const events = await Promise.all(Array.from({ length: 30 }, () => createEvent(api.organiser)));
    const live = await read(events.length);
    expect(dataOf(live)).toEqual(expect.arrayContaining(events.map(created)));
    expect(await (await follow(await newApp(), lastId))(events.length)).toEqual(live);
  });

  it('answers an id that it never gave with sync', async () => {
    const lastId = await currentId();
    const read = await follow(api.app, randomUUID());
    expect(await read()).toMatchObject([{ data: { type: 'sync' }, id: lastId }]);
  });

  it('keeps the last thousand changes, and answers an older id with sync', async () => {
    const { id: eventId } = await createEvent(api.organiser);
    const tooOld = await currentId();
    await api.services.transaction(async ({ events }) => {
      for (let count = 0; count < KEPT_CHANGES; count++) await events.update(eventId, {});
    });
    const newest = await currentId();
    const kept = await api.sql(`SELECT notice->>'id' AS id FROM changes ORDER BY position`);
    expect(kept).toHaveLength(1000);

    for (const app of [api.app, await newApp()]) {
      const read = await follow(app, tooOld);
      expect(await read()).toMatchObject([{ data: { type: 'sync' }, id: newest }]);
      expect(await (await follow(app, kept[0].id))()).toMatchObject([kept[1]]);
    }
  });

  it('says sync to a follower that resumes across a gap in what the replica heard', async () => {
    const lastId = await currentId();
    let subscriber;
    const deaf = await newApp({ ...api.database, listen: (_, given) => (subscriber = given) });
    await createEvent(api.organiser);
    subscriber.onGap();
    expect(dataOf(await (await follow(deaf, lastId))())).toEqual([{ type: 'sync' }]);
  });

  it.each([
    [
      'whose result is refused',
      'UPDATE shifts SET places = 10001 WHERE id = :id',
      'UPDATE shifts SET places = 1 WHERE id = :id',
    ],
    [
      'whose commit fails',
      `ALTER TABLE sign_ups ADD sabotage integer, ALTER sabotage SET DEFAULT 0,
       ADD FOREIGN KEY (sabotage) REFERENCES events DEFERRABLE INITIALLY DEFERRED`,
      'ALTER TABLE sign_ups DROP sabotage',
    ],
  ])('neither keeps nor tells of a sign-up %s', async (_, sabotage, repair) => {
    const shift = await createShift(api.organiser, 1);
    const run = (text) => api.sql(text.replace(':id', shift.params.path.shiftId));
    const lastId = await currentId();
    await run(sabotage);
    const signUp = api.volunteers[0].POST(`${SHIFT}/sign-ups`, shift).finally(() => run(repair));
    expect(await outcomeOf(signUp)).toBe('500 INTERNAL_ERROR');

    expect(await resultOf(api.anyone.GET(SHIFT, shift))).toMatchObject({ taken: 0 });
    expect(await resultOf(api.organiser.GET(`${SHIFT}/sign-ups`, shift))).toEqual([]);
    const next = await createEvent(api.organiser);
    expect(dataOf(await (await follow(api.app, lastId))())).toEqual([created(next)]);
  });
}
