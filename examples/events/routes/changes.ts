import * as z from 'zod';
import type { Services } from '../services/index.js';
import type { EventsToolkit } from './toolkit.js';

const Change = z
  .discriminatedUnion('type', [
    z.object({
      type: z.enum(['event.created', 'event.updated', 'event.deleted']),
      eventId: z.int(),
    }),
    z.object({
      type: z.enum(['shift.created', 'shift.updated', 'shift.deleted']),
      eventId: z.int(),
      shiftId: z.int(),
    }),
    z.object({ type: z.literal('sync') }),
  ])
  .meta({ id: 'Change' });

export function changeRoutes({ expressiveRouter }: EventsToolkit, { changes }: Services) {
  const { router, addRoute } = expressiveRouter({ oapi: { tags: ['Changes'] } });

  addRoute(
    {
      method: 'get',
      path: '/changes',
      security: [],
      events: Change,
      oapi: {
        summary: 'Follow changes, as server-sent events',
        description: '`sync` comes first, and again after any gap: read afresh what you show.',
      },
    },
    (req) => changes.follow(req.signal),
  );

  return router;
}
