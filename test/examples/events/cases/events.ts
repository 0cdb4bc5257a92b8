import { expect, it } from 'vitest';
import type { Api } from '../api.js';
import { createEvent, createShift, outcomeOf, resultOf } from '../client.js';

const at = (eventId: number) => ({ params: { path: { eventId } } });

export function eventCases(api: Api) {
  it('creates an event with its defaults, which anyone can read', async () => {
    const fields = { title: `Café '); --`, venue: 'Library', date: '2900-02-28' };
    const event = await createEvent(api.organiser, fields);
    expect(event).toEqual({
      ...fields,
      id: expect.any(Number),
      description: '',
      isOpen: true,
      isUpcoming: true,
      hasPoster: false,
      createdAt: expect.stringMatching(/^\d{4}-.*Z$/),
    });
    expect(await resultOf(api.anyone.GET('/events/{eventId}', at(event.id)))).toEqual(event);
  });

  it('lets only an organiser write', async () => {
    const event = await createEvent(api.organiser);
    const body = { title: 'Other', venue: 'Library', date: '2900-01-01' };
    for (const [client, refusal] of [
      [api.anyone, '401 USER_UNAUTHORIZED'],
      [api.volunteers[0], '403 FORBIDDEN'],
    ] as const) {
      expect(await outcomeOf(client.POST('/events', { body }))).toBe(refusal);
      expect(await outcomeOf(client.PATCH('/events/{eventId}', { ...at(event.id), body }))).toBe(
        refusal,
      );
      expect(await outcomeOf(client.DELETE('/events/{eventId}', at(event.id)))).toBe(refusal);
    }
    expect(await resultOf(api.anyone.GET('/events/{eventId}', at(event.id)))).toEqual(event);
  });

  it.each([{ title: ' ' }, { title: 'a\0b' }, { date: '2027-02-30' }, { date: '0000-01-01' }])(
    'answers %j with 400, before the database sees it',
    async (fields) => {
      const body = { title: 'Fair', venue: 'Library', date: '2900-01-01', ...fields };
      expect(await outcomeOf(api.organiser.POST('/events', { body }))).toBe(
        '400 SCHEMA_VALIDATION_ERROR',
      );
    },
  );

  it('answers an unknown id with 404, and one too large for its column with 400', async () => {
    const unknown = at(2 ** 31 - 1);
    expect(await outcomeOf(api.anyone.GET('/events/{eventId}', unknown))).toBe('404 NOT_FOUND');
    expect(
      await outcomeOf(api.organiser.PATCH('/events/{eventId}', { ...unknown, body: {} })),
    ).toBe('404 NOT_FOUND');
    expect(await outcomeOf(api.anyone.GET('/events/{eventId}', at(2 ** 31)))).toBe(
      '400 SCHEMA_VALIDATION_ERROR',
    );
  });

  it('patches several fields, and leaves the others', async () => {
    const event = await createEvent(api.organiser, { description: 'Bring gloves' });
    const body = { venue: 'Library', date: '2001-01-01', isOpen: false };
    const patched = await resultOf(
      api.organiser.PATCH('/events/{eventId}', { ...at(event.id), body }),
    );
    expect(patched).toEqual({ ...event, ...body, isUpcoming: false });
    expect(await resultOf(api.anyone.GET('/events/{eventId}', at(event.id)))).toEqual(patched);
  });

  it('applies no field of a patch that is refused', async () => {
    const other = await createEvent(api.organiser);
    const event = await createEvent(api.organiser);
    for (const [fields, refusal] of [
      [{ title: other.title }, '409 DUPLICATE_ENTRY'],
      [{ date: 'soon' }, '400 SCHEMA_VALIDATION_ERROR'],
      [{ veneu: 'Library' }, '400 SCHEMA_VALIDATION_ERROR'],
    ] as const) {
      const body = { description: 'Changed', isOpen: false, ...fields };
      expect(
        await outcomeOf(api.organiser.PATCH('/events/{eventId}', { ...at(event.id), body })),
      ).toBe(refusal);
    }
    expect(await resultOf(api.anyone.GET('/events/{eventId}', at(event.id)))).toEqual(event);
  });

  it('deletes an event along with its shifts and sign-ups', async () => {
    const shift = await createShift(api.organiser, 1);
    const event = at(shift.params.path.eventId);
    await resultOf(api.volunteers[0].POST('/events/{eventId}/shifts/{shiftId}/sign-ups', shift));
    expect(await outcomeOf(api.organiser.DELETE('/events/{eventId}', event))).toBe('204');
    expect(await outcomeOf(api.organiser.DELETE('/events/{eventId}', event))).toBe('404 NOT_FOUND');
    expect(await outcomeOf(api.anyone.GET('/events/{eventId}/shifts/{shiftId}', shift))).toBe(
      '404 NOT_FOUND',
    );
  });

  it('lists by date in pages, with true totals past the end', async () => {
    await api.sql('DELETE FROM events');
    for (const day of [3, 1, 5, 2, 4])
      await createEvent(api.organiser, { date: `2900-01-0${day}` });
    const list = async (page: number) =>
      (await api.anyone.GET('/events', { params: { query: { page, limit: 2 } } })).data;

    const second = await list(2);
    expect(second?.result.map(({ date }) => date)).toEqual(['2900-01-03', '2900-01-04']);
    expect(second?.meta).toMatchObject({ totalDocs: 5, totalPages: 3, prevPage: 1, nextPage: 3 });
    for (const page of [4, Number.MAX_SAFE_INTEGER]) {
      expect(await list(page)).toMatchObject({ result: [], meta: { totalDocs: 5, totalPages: 3 } });
    }
  });

  it.each([
    [{}, 10],
    [{ page: NaN, limit: 1.5 }, 10],
    [{ page: -1, limit: 0 }, 10],
    [{ limit: 5000 }, 100],
    [{ limit: 1e20 }, 100],
  ])('reads %o as page 1 of %i', async (query, limit) => {
    const { data } = await api.anyone.GET('/events', { params: { query } });
    expect(data?.meta).toMatchObject({ page: 1, limit });
  });
}
