import { DatabaseError, DuplicateError, NotFoundError, paginated } from 'expressive-kit';
import { paginate } from 'expressive-kit/plain';
import * as z from 'zod';
import type { Services } from '../services/index.js';
import { EventParams, Name, PageQuery, Text } from './fields.js';
import { ORGANISER, type EventsToolkit } from './toolkit.js';

const Day = z.iso.date().regex(/^(?!0000)/, 'There is no year 0');

const EventFields = z.strictObject({
  title: Name.meta({ examples: ['Beach clean-up'] }),
  description: Text.max(5000).meta({ examples: ['Bring gloves.'] }),
  venue: Name.meta({ examples: ['North pier'] }),
  date: Day,
  isOpen: z.boolean().describe('Whether volunteers may sign up.'),
});

const NewEvent = EventFields.extend({
  description: EventFields.shape.description.default(''),
  isOpen: EventFields.shape.isOpen.default(true),
}).meta({ id: 'NewEvent' });

const Event = z
  .object({
    id: z.int(),
    ...EventFields.shape,
    isUpcoming: z.boolean().describe('The date is today or later, in UTC.'),
    hasPoster: z.boolean(),
    createdAt: z.date(),
  })
  .meta({ id: 'Event' });

const Match = z.union([
  z.object({ filter: z.enum(['date', 'venue']), value: z.string() }),
  z.object({ filter: z.enum(['isOpen', 'isUpcoming']), value: z.boolean() }),
]);

const MatchedEvent = Event.extend({ matches: z.array(Match) }).meta({ id: 'MatchedEvent' });

const FilterQuery = PageQuery.extend({
  date: z.array(Day).max(50).optional(),
  venue: z.array(Name).max(50).optional(),
  isOpen: z.boolean().optional(),
  isUpcoming: z.boolean().optional(),
});

export function eventRoutes({ expressiveRouter }: EventsToolkit, { events }: Services) {
  const { router, addRoute } = expressiveRouter({ oapi: { tags: ['Events'] } });

  addRoute(
    {
      method: 'get',
      path: '/events',
      security: [],
      query: PageQuery,
      response: paginated(Event),
      errors: [DatabaseError],
      oapi: { summary: 'List events, by date' },
    },
    (req) => paginate({ ...req.query, ...events.list() }),
  );

  addRoute(
    {
      method: 'get',
      path: '/events/filter',
      security: [],
      query: FilterQuery,
      response: paginated(MatchedEvent),
      errors: [DatabaseError],
      oapi: {
        summary: 'Find the events that match any of the filters',
        description: 'Most matches first, then by date. With no filter, nothing matches.',
      },
    },
    (req) => {
      const { page, limit, ...filters } = req.query;
      return paginate({ page, limit, ...events.filter(filters) });
    },
  );

  addRoute(
    {
      method: 'post',
      path: '/events',
      security: ORGANISER,
      body: NewEvent,
      status: 201,
      response: Event,
      errors: [DuplicateError, DatabaseError],
      oapi: {
        summary: 'Create an event',
        description: 'No two events have the same title, venue and date.',
      },
    },
    (req) => events.create(req.body),
  );

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId',
      security: [],
      params: EventParams,
      response: Event,
      errors: [NotFoundError, DatabaseError],
      oapi: { summary: 'Read an event' },
    },
    (req) => events.read(req.params.eventId),
  );

  addRoute(
    {
      method: 'patch',
      path: '/events/:eventId',
      security: ORGANISER,
      params: EventParams,
      body: EventFields.partial(),
      response: Event,
      errors: [NotFoundError, DuplicateError, DatabaseError],
      oapi: { summary: 'Change an event: all of the given fields, or none' },
    },
    (req) => events.update(req.params.eventId, req.body),
  );

  addRoute(
    {
      method: 'delete',
      path: '/events/:eventId',
      security: ORGANISER,
      params: EventParams,
      status: 204,
      errors: [NotFoundError, DatabaseError],
      oapi: { summary: 'Delete an event, with its poster, shifts and sign-ups' },
    },
    (req) => events.remove(req.params.eventId),
  );

  return router;
}
