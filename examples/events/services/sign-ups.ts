import { NotFoundError } from 'expressive-kit';
import type { Shift, VolunteerEvent } from '../model.js';
import type { Tables, Transaction } from '../store/index.js';
import { AlreadySignedUp, EventClosed, EventOver, ShiftFull } from './conflicts.js';

export function signUpReads({ signUps }: Tables) {
  return { volunteers: signUps.volunteers };
}

/** The lock on the shift makes simultaneous sign-ups take turns, on whichever replica. */
export function signUpWrites({ shifts, signUps, announce }: Transaction) {
  async function setTaken(locked: Shift, taken: number) {
    const shift = { ...locked, taken };
    await shifts.save(shift);
    announce({ type: 'shift.updated', eventId: shift.eventId, shiftId: shift.id });
    return shift;
  }

  return {
    async signUp(event: VolunteerEvent, locked: Shift, accountId: number) {
      if (!event.isOpen) throw new EventClosed();
      if (!event.isUpcoming) throw new EventOver();
      if (!(await signUps.insert(locked.id, accountId))) throw new AlreadySignedUp();
      if (locked.taken >= locked.places) throw new ShiftFull();
      return setTaken(locked, locked.taken + 1);
    },

    async withdraw(locked: Shift, accountId: number) {
      if (!(await signUps.remove(locked.id, accountId))) {
        throw new NotFoundError('You have not signed up for this shift');
      }
      await setTaken(locked, locked.taken - 1);
    },
  };
}
