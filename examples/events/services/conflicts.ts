import { defineError } from 'expressive-kit';

const conflict = (message: string) => defineError({ status: 409, code: 'CONFLICT', message });

export const EventClosed = conflict('The event is closed');
export const EventOver = conflict('The event is over');
export const ShiftFull = conflict('The shift is full');
export const PlacesTaken = conflict('More places are taken already');

export const AlreadySignedUp = defineError({
  status: 409,
  code: 'DUPLICATE_ENTRY',
  message: 'You have signed up for this shift already',
});
