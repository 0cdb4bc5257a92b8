/** What the three layers say to one another. */

export type Role = 'volunteer' | 'organiser';

export interface Account {
  id: number;
  email: string;
  role: Role;
}

export interface EventFields {
  title: string;
  description: string;
  venue: string;
  /** `YYYY-MM-DD` */
  date: string;
  /** Whether volunteers may sign up. */
  isOpen: boolean;
}

export interface VolunteerEvent extends EventFields {
  id: number;
  /** Today or later, in UTC. */
  isUpcoming: boolean;
  hasPoster: boolean;
  createdAt: Date;
}

export interface Filters {
  date?: string[];
  venue?: string[];
  isOpen?: boolean;
  isUpcoming?: boolean;
}

export interface Poster {
  mediaType: string;
  bytes: Uint8Array;
}

export interface ShiftFields {
  name: string;
  /** `HH:MM`, on the event's date. */
  startsAt: string;
  endsAt: string;
  places: number;
}

export interface ShiftKey {
  eventId: number;
  shiftId: number;
}

export interface Shift extends ShiftFields {
  id: number;
  eventId: number;
  taken: number;
}

export type Change =
  | { type: 'event.created' | 'event.updated' | 'event.deleted'; eventId: number }
  | ({ type: 'shift.created' | 'shift.updated' | 'shift.deleted' } & ShiftKey)
  /** Changes before this one may have been missed. */
  | { type: 'sync' };

/** A change as followers get it. They can resume from one that has an id. */
export type Notice = Change & { id?: string };

export interface Slice {
  offset: number;
  limit: number;
}

/** A list that is read a page at a time. */
export interface Listing<Item> {
  count(): Promise<number>;
  fetch(slice: Slice): Promise<Item[]>;
}
