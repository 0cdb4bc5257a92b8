import {
  BadRequestError,
  ConflictError,
  DatabaseError,
  NotFoundError,
  paginated,
} from 'expressive-kit';
import { paginate } from 'expressive-kit/plain';
import * as z from 'zod';
import type { Services } from '../services/index.js';
import { EventParams, Name, PageQuery, ShiftParams } from './fields.js';
import { ORGANISER, type EventsToolkit } from './toolkit.js';

const TimeOfDay = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'Must be HH:MM');

const NewShift = z
  .strictObject({
    name: Name.meta({ examples: ['Morning'] }),
    startsAt: TimeOfDay.meta({ examples: ['09:30'] }),
    endsAt: TimeOfDay.meta({ examples: ['12:30'] }),
    places: z.int().min(1).max(10_000),
  })
  .meta({ id: 'NewShift' });

export const Shift = z
  .object({ id: z.int(), eventId: z.int(), ...NewShift.shape, taken: z.int() })
  .meta({ id: 'Shift' });

export function shiftRoutes({ expressiveRouter }: EventsToolkit, { shifts }: Services) {
  const { router, addRoute } = expressiveRouter({ oapi: { tags: ['Shifts'] } });

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId/shifts',
      security: [],
      params: EventParams,
      query: PageQuery,
      response: paginated(Shift),
      errors: [NotFoundError, DatabaseError],
      oapi: { summary: "List an event's shifts, by start" },
    },
    async (req) => paginate({ ...req.query, ...(await shifts.list(req.params.eventId)) }),
  );

  addRoute(
    {
      method: 'post',
      path: '/events/:eventId/shifts',
      security: ORGANISER,
      params: EventParams,
      body: NewShift,
      status: 201,
      response: Shift,
      errors: [BadRequestError, NotFoundError, DatabaseError],
      oapi: { summary: 'Add a shift' },
    },
    (req) => shifts.create(req.params.eventId, req.body),
  );

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId/shifts/:shiftId',
      security: [],
      params: ShiftParams,
      response: Shift,
      errors: [NotFoundError, DatabaseError],
      oapi: { summary: 'Read a shift' },
    },
    (req) => shifts.read(req.params),
  );

  addRoute(
    {
      method: 'patch',
      path: '/events/:eventId/shifts/:shiftId',
      security: ORGANISER,
      params: ShiftParams,
      body: NewShift.partial(),
      response: Shift,
      errors: [BadRequestError, NotFoundError, ConflictError, DatabaseError],
      oapi: { summary: 'Change a shift: all of the given fields, or none' },
    },
    (req) => shifts.update(req.params, req.body),
  );

  addRoute(
    {
      method: 'delete',
      path: '/events/:eventId/shifts/:shiftId',
      security: ORGANISER,
      params: ShiftParams,
      status: 204,
      errors: [NotFoundError, DatabaseError],
      oapi: { summary: 'Delete a shift, with its sign-ups' },
    },
    (req) => shifts.remove(req.params),
  );

  return router;
}
