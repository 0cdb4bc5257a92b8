import { expect, it } from 'vitest';
import type { Api } from '../api.js';
import { createEvent, createShift, outcomeOf, resultOf } from '../client.js';

const SHIFTS = '/events/{eventId}/shifts';
const SHIFT = '/events/{eventId}/shifts/{shiftId}';
const EARLY = { name: 'Set-up', startsAt: '07:00', endsAt: '08:30', places: 2 };

export function shiftCases(api: Api) {
  it("adds shifts, lists an event's own by start in pages, and deletes one", async () => {
    await createShift(api.organiser, 1);
    const morning = await createShift(api.organiser, 1);
    const path = { eventId: morning.params.path.eventId };
    const early = await resultOf(api.organiser.POST(SHIFTS, { params: { path }, body: EARLY }));
    expect(early).toEqual({ ...EARLY, ...path, id: expect.any(Number), taken: 0 });

    const { data } = await api.anyone.GET(SHIFTS, { params: { path, query: { limit: 1 } } });
    expect(data).toMatchObject({ result: [early], meta: { totalDocs: 2, hasNextPage: true } });
    expect(await outcomeOf(api.organiser.DELETE(SHIFT, morning))).toBe('204');
    expect(await resultOf(api.anyone.GET(SHIFTS, { params: { path } }))).toEqual([early]);
  });

  it('refuses a volunteer, an unknown event, and a shift that ends as it starts', async () => {
    const shift = await createShift(api.organiser, 1);
    const [volunteer] = api.volunteers;
    expect(await outcomeOf(volunteer.POST(SHIFTS, { ...shift, body: EARLY }))).toBe(
      '403 FORBIDDEN',
    );
    expect(await outcomeOf(volunteer.PATCH(SHIFT, { ...shift, body: EARLY }))).toBe(
      '403 FORBIDDEN',
    );
    expect(await outcomeOf(volunteer.DELETE(SHIFT, shift))).toBe('403 FORBIDDEN');

    const params = { path: { eventId: 2 ** 31 - 1 } };
    expect(await outcomeOf(api.organiser.POST(SHIFTS, { params, body: EARLY }))).toBe(
      '404 NOT_FOUND',
    );
    expect(await outcomeOf(api.anyone.GET(SHIFTS, { params }))).toBe('404 NOT_FOUND');
    const body = { ...EARLY, endsAt: EARLY.startsAt };
    expect(await outcomeOf(api.organiser.POST(SHIFTS, { ...shift, body }))).toBe('400 BAD_REQUEST');
  });

  it('does not find a shift under another event', async () => {
    const { shiftId } = (await createShift(api.organiser, 1)).params.path;
    const params = { path: { eventId: (await createEvent(api.organiser)).id, shiftId } };
    expect(await outcomeOf(api.anyone.GET(SHIFT, { params }))).toBe('404 NOT_FOUND');
    expect(await outcomeOf(api.organiser.DELETE(SHIFT, { params }))).toBe('404 NOT_FOUND');
  });

  it('applies all fields of a patch, or none', async () => {
    const shift = await createShift(api.organiser, 3);
    for (const volunteer of api.volunteers)
      await resultOf(volunteer.POST(`${SHIFT}/sign-ups`, shift));
    const before = await resultOf(api.anyone.GET(SHIFT, shift));

    const tooFew = api.organiser.PATCH(SHIFT, { ...shift, body: { name: 'Late', places: 1 } });
    expect(await outcomeOf(tooFew)).toBe('409 CONFLICT');
    const backwards = api.organiser.PATCH(SHIFT, {
      ...shift,
      body: { name: 'Late', startsAt: '13:00' },
    });
    expect(await outcomeOf(backwards)).toBe('400 BAD_REQUEST');
    expect(await resultOf(api.anyone.GET(SHIFT, shift))).toEqual(before);

    const body = { startsAt: '13:00', endsAt: '15:00', places: 2 };
    expect(await resultOf(api.organiser.PATCH(SHIFT, { ...shift, body }))).toEqual({
      ...before,
      ...body,
    });
    expect(await resultOf(api.anyone.GET(SHIFT, shift))).toEqual({ ...before, ...body });
  });
}
