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
      // Only a named event has an id, and `message` is the name that `onmessage` hears.
      events: { message: Change },
      oapi: {
        summary: 'Follow changes, as server-sent events',
        description:
          'Send the last `id` as `Last-Event-ID` to get what you missed. Otherwise `sync` comes first, and again after any gap: read afresh what you show.',
      },
    },
    async function* (req) {
      for await (const { id, ...data } of changes.follow(req.signal, req.lastEventId)) {
        yield { event: 'message', id, data };
      }
    },
  );

  return router;
}
