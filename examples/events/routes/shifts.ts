import { BadRequestError, DatabaseError, NotFoundError, paginated } from 'expressive-kit';
import { paginate } from 'expressive-kit/plain';
import * as z from 'zod';
import { PlacesTaken } from '../services/conflicts.js';
import type { Services } from '../services/index.js';
import { EventParams, Name, PageQuery } from './fields.js';
import type { Needs } from './needs.js';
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

export function shiftRoutes(
  { expressiveRouter }: EventsToolkit,
  { shifts }: Services,
  needs: Needs,
) {
  const { tx, event, shift, lockedShift } = needs;
  const { router, addRoute } = expressiveRouter({
    errors: [DatabaseError],
    oapi: { tags: ['Shifts'] },
  });

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId/shifts',
      security: [],
      needs: { event },
      query: PageQuery,
      response: paginated(Shift),
      oapi: { summary: "List an event's shifts, by start" },
    },
    (req) => paginate({ ...req.query, ...shifts.list(req.deps.event.id) }),
  );

  addRoute(
    {
      method: 'post',
      path: '/events/:eventId/shifts',
      security: ORGANISER,
      needs: { tx },
      params: EventParams,
      body: NewShift,
      status: 201,
      response: Shift,
      errors: [BadRequestError, NotFoundError],
      oapi: { summary: 'Add a shift' },
    },
    (req) => req.deps.tx.shifts.create(req.params.eventId, req.body),
  );

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId/shifts/:shiftId',
      security: [],
      needs: { shift },
      response: Shift,
      oapi: { summary: 'Read a shift' },
    },
    (req) => req.deps.shift,
  );

  addRoute(
    {
      method: 'patch',
      path: '/events/:eventId/shifts/:shiftId',
      security: ORGANISER,
      needs: { tx, lockedShift },
      body: NewShift.partial(),
      response: Shift,
      errors: [BadRequestError, PlacesTaken],
      oapi: { summary: 'Change a shift: all of the given fields, or none' },
    },
    ({ deps, body }) => deps.tx.shifts.update(deps.lockedShift, body),
  );

  addRoute(
    {
      method: 'delete',
      path: '/events/:eventId/shifts/:shiftId',
      security: ORGANISER,
      needs: { tx, lockedShift },
      status: 204,
      oapi: { summary: 'Delete a shift, with its sign-ups' },
    },
    ({ deps }) => deps.tx.shifts.remove(deps.lockedShift),
  );

  return router;
}
