import { DatabaseError, paginated } from 'expressive-kit';
import { paginate } from 'expressive-kit/plain';
import { AlreadySignedUp, EventClosed, EventOver, ShiftFull } from '../services/conflicts.js';
import type { Services } from '../services/index.js';
import { Account } from './accounts.js';
import { PageQuery } from './fields.js';
import type { Needs } from './needs.js';
import { Shift } from './shifts.js';
import { ORGANISER, type EventsToolkit } from './toolkit.js';

export function signUpRoutes(
  { expressiveRouter }: EventsToolkit,
  { signUps }: Services,
  needs: Needs,
) {
  const { tx, shift, heldEvent, lockedShift } = needs;
  const { router, addRoute } = expressiveRouter({
    errors: [DatabaseError],
    oapi: { tags: ['Sign-ups'] },
  });

  addRoute(
    {
      method: 'post',
      path: '/events/:eventId/shifts/:shiftId/sign-ups',
      // The event is locked first, as it is when it is deleted, so that the two cannot deadlock.
      needs: { tx, heldEvent, lockedShift },
      status: 201,
      response: Shift,
      errors: [EventClosed, EventOver, ShiftFull, AlreadySignedUp],
      oapi: { summary: 'Take a place in a shift of an open, upcoming event' },
    },
    ({ deps, auth }) => deps.tx.signUps.signUp(deps.heldEvent, deps.lockedShift, auth.id),
  );

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId/shifts/:shiftId/sign-ups',
      security: ORGANISER,
      needs: { shift },
      query: PageQuery,
      response: paginated(Account),
      oapi: { summary: 'List who has signed up' },
    },
    (req) => paginate({ ...req.query, ...signUps.volunteers(req.deps.shift.id) }),
  );

  addRoute(
    {
      method: 'delete',
      path: '/events/:eventId/shifts/:shiftId/sign-ups/me',
      needs: { tx, lockedShift },
      status: 204,
      oapi: { summary: 'Give your place back' },
    },
    ({ deps, auth }) => deps.tx.signUps.withdraw(deps.lockedShift, auth.id),
  );

  return router;
}
