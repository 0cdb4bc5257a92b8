import { expect, it, onTestFinished } from 'vitest';
import type { Api } from '../api.js';
import { createEvent, createShift, followChanges, outcomeOf } from '../client.js';

const SHIFT = '/events/{eventId}/shifts/{shiftId}';

export function changeCases(api: Api) {
  /** A server delivers a notice a moment after the commit, so an earlier test's may still come. */
  async function followFromNow(count: number) {
    const streams = await Promise.all(
      Array.from({ length: count }, () => followChanges(api.anyone)),
    );
    for (const stream of streams) onTestFinished(stream.close);
    const { id } = await createEvent(api.organiser);
    for (const stream of streams) {
      let change;
      do change = await stream.next();
      while (change && !(change.type === 'event.created' && change.eventId === id));
    }
    return streams;
  }

  it('tells every follower of each change, in order', async () => {
    const streams = await followFromNow(2);
    const shift = await createShift(api.organiser, 1);
    const { eventId, shiftId } = shift.params.path;
    await api.volunteers[0].POST(`${SHIFT}/sign-ups`, shift);
    await api.organiser.DELETE(SHIFT, shift);
    await api.organiser.PATCH('/events/{eventId}', { ...shift, body: { isOpen: false } });
    await api.organiser.DELETE('/events/{eventId}', shift);

    for (const stream of streams) {
      for (const change of [
        { type: 'event.created', eventId },
        { type: 'shift.created', eventId, shiftId },
        { type: 'shift.updated', eventId, shiftId },
        { type: 'shift.deleted', eventId, shiftId },
        { type: 'event.updated', eventId },
        { type: 'event.deleted', eventId },
      ]) {
        expect(await stream.next()).toEqual(change);
      }
    }
  });

  it('says nothing of a write that was refused, and goes on when another follower leaves', async () => {
    const shift = await createShift(api.organiser, 1, { isOpen: false });
    const [stream, leaver] = await followFromNow(2);
    leaver.close();
    expect(await outcomeOf(api.volunteers[0].POST(`${SHIFT}/sign-ups`, shift))).toBe(
      '409 CONFLICT',
    );
    const { id } = await createEvent(api.organiser);
    expect(await stream.next()).toEqual({ type: 'event.created', eventId: id });
  });
}
