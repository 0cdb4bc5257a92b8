import { BadRequestError } from 'expressive-kit';
import type { Shift, ShiftFields, ShiftKey } from '../model.js';
import type { Tables, Transaction } from '../store/index.js';
import { PlacesTaken } from './conflicts.js';
import { found } from './found.js';

function checkTimes({ startsAt, endsAt }: ShiftFields): void {
  if (endsAt <= startsAt) throw new BadRequestError('A shift must end after it starts');
}

export function shiftReads({ shifts }: Tables) {
  return {
    list: shifts.list,
    read: async (key: ShiftKey) => found(await shifts.find(key), 'shift'),
  };
}

export function shiftWrites({ events, shifts, announce }: Transaction) {
  return {
    lock: async (key: ShiftKey) => found(await shifts.lock(key), 'shift'),

    async create(eventId: number, fields: ShiftFields) {
      checkTimes(fields);
      found(await events.hold(eventId), 'event');
      const shift = await shifts.insert(eventId, fields);
      announce({ type: 'shift.created', eventId, shiftId: shift.id });
      return shift;
    },

    /** The rules are held against the shift as it would be, so all fields apply or none. */
    async update(locked: Shift, fields: Partial<ShiftFields>) {
      const shift = { ...locked, ...fields };
      checkTimes(shift);
      if (shift.places < shift.taken) {
        throw new PlacesTaken(undefined, { message: `${shift.taken} places are taken already` });
      }
      await shifts.save(shift);
      announce({ type: 'shift.updated', eventId: shift.eventId, shiftId: shift.id });
      return shift;
    },

    async remove(locked: Shift) {
      await shifts.remove(locked.id);
      announce({ type: 'shift.deleted', eventId: locked.eventId, shiftId: locked.id });
    },
  };
}
