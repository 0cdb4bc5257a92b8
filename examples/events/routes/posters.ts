import { DatabaseError, InvalidFileTypeError, NotFoundError } from 'expressive-kit';
import * as z from 'zod';
import type { Services } from '../services/index.js';
import { POSTER_TYPES } from '../services/posters.js';
import { EventParams } from './fields.js';
import type { Needs } from './needs.js';
import { ORGANISER, type EventsToolkit } from './toolkit.js';

const Image = z.file().mime(POSTER_TYPES);

export function posterRoutes(
  { expressiveRouter }: EventsToolkit,
  { posters }: Services,
  { tx }: Needs,
) {
  const { router, addRoute } = expressiveRouter({
    errors: [DatabaseError],
    oapi: { tags: ['Events'] },
  });

  addRoute(
    {
      method: 'put',
      path: '/events/:eventId/poster',
      security: ORGANISER,
      needs: { tx },
      params: EventParams,
      body: z.object({ poster: Image }),
      limits: { fileBytes: 2 * 1024 * 1024 },
      status: 204,
      errors: [InvalidFileTypeError, NotFoundError],
      oapi: { summary: 'Upload the poster: a PNG or JPEG of up to 2 MiB' },
    },
    async (req) => {
      const { poster } = req.body;
      const bytes = Buffer.from(await poster.arrayBuffer());
      await req.deps.tx.posters.replace(req.params.eventId, { mediaType: poster.type, bytes });
    },
  );

  addRoute(
    {
      method: 'get',
      path: '/events/:eventId/poster',
      security: [],
      params: EventParams,
      response: Image,
      errors: [NotFoundError],
      oapi: { summary: 'Download the poster' },
    },
    async (req, res) => {
      const { mediaType, bytes } = await posters.read(req.params.eventId);
      res.type(mediaType);
      return bytes;
    },
  );

  return router;
}
