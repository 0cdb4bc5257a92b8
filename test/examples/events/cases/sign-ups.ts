import { expect, it } from 'vitest';
import type { Api } from '../api.js';
import { createShift, outcomeOf, resultOf } from '../client.js';

const SHIFT = '/events/{eventId}/shifts/{shiftId}';
const SIGN_UPS = `${SHIFT}/sign-ups` as const;

export function signUpCases(api: Api) {
  async function stateOf(shift: Awaited<ReturnType<typeof createShift>>) {
    const { taken } = await resultOf(api.anyone.GET(SHIFT, shift));
    return { taken, volunteers: await resultOf(api.organiser.GET(SIGN_UPS, shift)) };
  }

  it('gives the last place to one volunteer, and to the next once it is given back', async () => {
    const shift = await createShift(api.organiser, 1);
    const [first, second] = api.volunteers;
    expect(await resultOf(first.POST(SIGN_UPS, shift))).toMatchObject({ places: 1, taken: 1 });
    expect(await outcomeOf(second.POST(SIGN_UPS, shift))).toBe('409 CONFLICT');
    expect(await outcomeOf(second.DELETE(`${SIGN_UPS}/me`, shift))).toBe('404 NOT_FOUND');

    expect(await outcomeOf(first.DELETE(`${SIGN_UPS}/me`, shift))).toBe('204');
    expect(await outcomeOf(second.POST(SIGN_UPS, shift))).toBe('201');
    const account = await resultOf(second.GET('/accounts/me'));
    expect(await stateOf(shift)).toEqual({ taken: 1, volunteers: [account] });
  });

  it('books once for a volunteer who asks several times at once', async () => {
    const shift = await createShift(api.organiser, 5);
    const outcomes = await Promise.all(
      [1, 2, 3].map(() => outcomeOf(api.volunteers[0].POST(SIGN_UPS, shift))),
    );
    expect(outcomes.sort()).toEqual(['201', '409 DUPLICATE_ENTRY', '409 DUPLICATE_ENTRY']);
    expect((await stateOf(shift)).taken).toBe(1);
  });

  it.each([
    [{ isOpen: false }, 'The event is closed'],
    [{ date: '2001-01-01' }, 'The event is over'],
  ])('refuses an event with %j', async (event, message) => {
    const shift = await createShift(api.organiser, 1, event);
    const { error } = await api.volunteers[0].POST(SIGN_UPS, shift);
    expect(error).toMatchObject({ errorCode: 'CONFLICT', message });
    expect(await stateOf(shift)).toEqual({ taken: 0, volunteers: [] });
  });

  it('needs a token, and shows the names to organisers only', async () => {
    const shift = await createShift(api.organiser, 1);
    expect(await outcomeOf(api.anyone.POST(SIGN_UPS, shift))).toBe('401 USER_UNAUTHORIZED');
    expect(await outcomeOf(api.volunteers[0].GET(SIGN_UPS, shift))).toBe('403 FORBIDDEN');
  });

  it('rolls back when its last write fails', async () => {
    const shift = await createShift(api.organiser, 1);
    await api.sql('ALTER TABLE shifts ADD CONSTRAINT sabotage CHECK (taken = 0) NOT VALID');
    const failed = await api.volunteers[0]
      .POST(SIGN_UPS, shift)
      .finally(() => api.sql('ALTER TABLE shifts DROP CONSTRAINT sabotage'));
    expect(failed.error?.errorCode).toBe('INTERNAL_ERROR');
    expect(await stateOf(shift)).toEqual({ taken: 0, volunteers: [] });
    expect(await outcomeOf(api.volunteers[0].POST(SIGN_UPS, shift))).toBe('201');
  });
}
