import { NotFoundError } from 'expressive-kit';
import type { EventFields, Filters, Listing, VolunteerEvent } from '../model.js';
import type { Tables, Transaction } from '../store/index.js';
import { found } from './found.js';

type Match =
  { filter: 'date' | 'venue'; value: string } | { filter: 'isOpen' | 'isUpcoming'; value: boolean };

function matchesOf(event: VolunteerEvent, filters: Filters): Match[] {
  const matches: Match[] = [];
  for (const filter of ['date', 'venue'] as const) {
    if (filters[filter]?.includes(event[filter])) matches.push({ filter, value: event[filter] });
  }
  for (const filter of ['isOpen', 'isUpcoming'] as const) {
    if (filters[filter] === event[filter]) matches.push({ filter, value: event[filter] });
  }
  return matches;
}

export function eventReads({ events }: Tables) {
  return {
    list: events.list,

    /** The events that match any of the filters, most matches first, each with what it matched. */
    filter(filters: Filters): Listing<VolunteerEvent & { matches: Match[] }> {
      const { count, fetch } = events.matching(filters);
      return {
        count,
        fetch: async (slice) =>
          (await fetch(slice)).map((event) => ({ ...event, matches: matchesOf(event, filters) })),
      };
    },

    read: async (eventId: number) => found(await events.find(eventId), 'event'),
  };
}

export function eventWrites({ events, announce }: Transaction) {
  return {
    hold: async (eventId: number) => found(await events.hold(eventId), 'event'),

    async create(fields: EventFields) {
      const event = await events.insert(fields);
      announce({ type: 'event.created', eventId: event.id });
      return event;
    },

    async update(eventId: number, fields: Partial<EventFields>) {
      const event = found(await events.update(eventId, fields), 'event');
      announce({ type: 'event.updated', eventId });
      return event;
    },

    async remove(eventId: number) {
      if (!(await events.remove(eventId))) throw new NotFoundError('No such event');
      announce({ type: 'event.deleted', eventId });
    },
  };
}
