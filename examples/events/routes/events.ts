import { DatabaseError, DuplicateError, NotFoundError, paginated } from 'expressive-kit';
import { paginate } from 'expressive-kit/plain';
import * as z from 'zod';
import type { Services } from '../services/index.js';
import { EventParams, Name, PageQuery, Text } from './fields.js';
import type { Needs } from './needs.js';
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

export function eventRoutes(
  { expressiveRouter }: EventsToolkit,
  { events }: Services,
  { tx, event }: Needs,
) {
  const { router, addRoute } = expressiveRouter({
    errors: [DatabaseError],
    oapi: { tags: ['Events'] },
  });

  addRoute(
    {
      method: 'get',
      path: '/events',
      security: [],
      query: PageQuery,
      response: paginated(Event),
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
      needs: { tx },
      body: NewEvent,
      status: 201,
      response: Event,
      errors: [DuplicateError],
      oapi: {
        summary: 'Create an event',
        description: 'No two events have the same title, venue and date.',
      },
    },
    (req) => req.deps.tx.events.create(req.body),
  );

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId',
      security: [],
      needs: { event },
      response: Event,
      oapi: { summary: 'Read an event' },
    },
    (req) => req.deps.event,
  );

  addRoute(
    {
      method: 'patch',
      path: '/events/:eventId',
      security: ORGANISER,
      needs: { tx },
      params: EventParams,
      body: EventFields.partial(),
      response: Event,
      errors: [NotFoundError, DuplicateError],
      oapi: { summary: 'Change an event: all of the given fields, or none' },
    },
    (req) => req.deps.tx.events.update(req.params.eventId, req.body),
  );

  addRoute(
    {
      method: 'delete',
      path: '/events/:eventId',
      security: ORGANISER,
      needs: { tx },
      params: EventParams,
      status: 204,
      errors: [NotFoundError],
      oapi: { summary: 'Delete an event, with its poster, shifts and sign-ups' },
    },
    (req) => req.deps.tx.events.remove(req.params.eventId),
  );

  return router;
}
