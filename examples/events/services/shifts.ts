import { BadRequestError, ConflictError } from 'expressive-kit';
import type { ShiftFields, ShiftKey } from '../model.js';
import type { Store } from '../store/index.js';
import { found } from './found.js';

function checkTimes({ startsAt, endsAt }: ShiftFields): void {
  if (endsAt <= startsAt) throw new BadRequestError('A shift must end after it starts');
}

export function shiftService(store: Store) {
  return {
    async list(eventId: number) {
      found(await store.events.find(eventId), 'event');
      return store.shifts.list(eventId);
    },

    read: async (key: ShiftKey) => found(await store.shifts.find(key), 'shift'),

    create: (eventId: number, fields: ShiftFields) =>
      store.transaction(async ({ events, shifts, announce }) => {
        checkTimes(fields);
        found(await events.hold(eventId), 'event');
        const shift = await shifts.insert(eventId, fields);
        await announce({ type: 'shift.created', eventId, shiftId: shift.id });
        return shift;
      }),

    /** The rules are held against the shift as it would be, so all fields apply or none. */
    update: (key: ShiftKey, fields: Partial<ShiftFields>) =>
      store.transaction(async ({ shifts, announce }) => {
        const shift = { ...found(await shifts.lock(key), 'shift'), ...fields };
        checkTimes(shift);
        if (shift.places < shift.taken) {
          throw new ConflictError(`${shift.taken} places are taken already`);
        }
        await shifts.save(shift);
        await announce({ type: 'shift.updated', ...key });
        return shift;
      }),

    remove: (key: ShiftKey) =>
      store.transaction(async ({ shifts, announce }) => {
        await shifts.remove(found(await shifts.lock(key), 'shift').id);
        await announce({ type: 'shift.deleted', ...key });
      }),
  };
}
