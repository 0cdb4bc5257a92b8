import {
  ConflictError,
  DatabaseError,
  DuplicateError,
  NotFoundError,
  paginated,
} from 'expressive-kit';
import { paginate } from 'expressive-kit/plain';
import type { Services } from '../services/index.js';
import { Account } from './accounts.js';
import { PageQuery, ShiftParams } from './fields.js';
import { Shift } from './shifts.js';
import { ORGANISER, type EventsToolkit } from './toolkit.js';

export function signUpRoutes({ expressiveRouter }: EventsToolkit, { signUps }: Services) {
  const { router, addRoute } = expressiveRouter({ oapi: { tags: ['Sign-ups'] } });

  addRoute(
    {
      method: 'post',
      path: '/events/:eventId/shifts/:shiftId/sign-ups',
      params: ShiftParams,
      status: 201,
      response: Shift,
      errors: [NotFoundError, ConflictError, DuplicateError, DatabaseError],
      oapi: { summary: 'Take a place in a shift of an open, upcoming event' },
    },
    (req) => signUps.signUp(req.params, req.auth.id),
  );

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId/shifts/:shiftId/sign-ups',
      security: ORGANISER,
      params: ShiftParams,
      query: PageQuery,
      response: paginated(Account),
      errors: [NotFoundError, DatabaseError],
      oapi: { summary: 'List who has signed up' },
    },
    async (req) => paginate({ ...req.query, ...(await signUps.volunteers(req.params)) }),
  );

  addRoute(
    {
      method: 'delete',
      path: '/events/:eventId/shifts/:shiftId/sign-ups/me',
      params: ShiftParams,
      status: 204,
      errors: [NotFoundError, DatabaseError],
      oapi: { summary: 'Give your place back' },
    },
    (req) => signUps.withdraw(req.params, req.auth.id),
  );

  return router;
}
