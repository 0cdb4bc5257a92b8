import { NotFoundError } from 'expressive-kit';
import * as z from 'zod';
import { defineDependency, expressiveRouter } from '../toolkit.js';
import { NewNote, Note } from './schemas.js';
import { store } from './store.js';

/** The note that the path names. Each route that needs it also gets its parameter and its 404. */
const note = defineDependency(
  { params: z.object({ id: z.int() }), errors: [NotFoundError] },
  async (req) => {
    const found = await store.find(req.params.id);
    if (!found) throw new NotFoundError('No such note');
    return found;
  },
);

const { router, addRoute } = expressiveRouter({ oapi: { tags: ['Notes'] } });
export { router };

addRoute(
  {
    method: 'get',
    path: '/notes',
    security: [],
    response: z.array(Note),
    oapi: { operationId: 'listNotes' },
  },
  () => store.list(),
);

addRoute(
  {
    method: 'get',
    path: '/notes/:id',
    security: [],
    needs: { note },
    response: Note,
    oapi: { operationId: 'getNote' },
  },
  (req) => req.deps.note,
);

addRoute(
  {
    method: 'post',
    path: '/notes',
    security: ['token'],
    body: NewNote,
    status: 201,
    response: Note,
    oapi: { operationId: 'createNote' },
  },
  (req) => store.add({ ...req.body, author: req.auth.name }),
);

addRoute(
  {
    method: 'delete',
    path: '/notes/:id',
    security: ['token'],
    needs: { note },
    status: 204,
    oapi: { operationId: 'deleteNote' },
  },
  (req) => store.remove(req.deps.note.id),
);
