import { ConflictError, DuplicateError, NotFoundError } from 'expressive-kit';
import type { ShiftKey } from '../model.js';
import type { Store } from '../store/index.js';
import { found } from './found.js';

export function signUpService(store: Store) {
  return {
    async volunteers(key: ShiftKey) {
      return store.signUps.volunteers(found(await store.shifts.find(key), 'shift').id);
    },

    /**
     * The lock on the shift makes simultaneous sign-ups take turns, on whichever replica. The event
     * is locked first, as it is when an event is deleted, so that the two cannot deadlock.
     */
    signUp: (key: ShiftKey, accountId: number) =>
      store.transaction(async ({ events, shifts, signUps, announce }) => {
        const event = found(await events.hold(key.eventId), 'event');
        const shift = found(await shifts.lock(key), 'shift');
        if (!event.isOpen) throw new ConflictError('The event is closed');
        if (!event.isUpcoming) throw new ConflictError('The event is over');
        if (!(await signUps.insert(shift.id, accountId))) {
          throw new DuplicateError('You have signed up for this shift already');
        }
        if (shift.taken >= shift.places) throw new ConflictError('The shift is full');
        const booked = { ...shift, taken: shift.taken + 1 };
        await shifts.save(booked);
        await announce({ type: 'shift.updated', ...key });
        return booked;
      }),

    withdraw: (key: ShiftKey, accountId: number) =>
      store.transaction(async ({ shifts, signUps, announce }) => {
        const shift = found(await shifts.lock(key), 'shift');
        if (!(await signUps.remove(shift.id, accountId))) {
          throw new NotFoundError('You have not signed up for this shift');
        }
        await shifts.save({ ...shift, taken: shift.taken - 1 });
        await announce({ type: 'shift.updated', ...key });
      }),
  };
}
