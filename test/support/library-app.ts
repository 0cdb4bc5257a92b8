import {
  ApiResponse,
  bootstrap,
  ConflictError,
  NotFoundError,
  paginated,
  SWG,
} from 'expressive-kit';
import * as z from 'zod';
import { recordingLogger } from './kit.js';

const Genre = z.object({
  name: z.string(),
  get parents() {
    return z.array(Genre);
  },
});
const Book = z
  .object({
    id: z.int(),
    title: z.string().min(1),
    state: z.enum(['draft', 'published']).default('draft'),
    addedAt: z.date(),
    serial: z.bigint().nullable(),
    genre: Genre.optional(),
  })
  .meta({ id: 'Book' });
const Search = z.object({
  tags: z.array(z.string()).optional(),
  filter: z.object({ author: z.string(), since: z.int().optional() }).optional(),
});

const book = {
  id: 1,
  title: 'Emma',
  state: 'published' as const,
  addedAt: new Date(0),
  serial: 2n ** 64n,
  genre: { name: 'Comedy', parents: [{ name: 'Fiction', parents: [] }] },
  cost: 'SECRET',
};

/**
 * An app with one route of each kind. The tokens `admin` and `reader` are known. `extend` adds to
 * the server's chain, and `before` runs ahead of each handler.
 */
export function libraryApp(
  options = {},
  extend = (server) => server,
  before = (_req, _res, next): unknown => next(),
) {
  const { expressiveRouter, expressiveServer, swaggerBuilder } = bootstrap({
    logger: recordingLogger().logger,
    security: {
      bearer: {
        scheme: SWG.securitySchemes.BearerAuth(),
        verify: (token) => ['admin', 'reader'].includes(token) && { role: token },
        scopes: (caller) => [caller.role],
      },
    },
    ...options,
  });
  const { router, addRoute: declare } = expressiveRouter({ oapi: { tags: ['Books'] } });
  const addRoute = (route, handler) => declare(route, before, handler);
  const params = z.object({ id: z.int() });

  addRoute({ method: 'get', path: '/books', response: paginated(Book) }, () =>
    ApiResponse.paginated([book], { page: 1, limit: 1, totalDocs: 2 }, 'One of two'),
  );
  addRoute({ method: 'get', path: '/search', query: Search, response: Search }, (req) => req.query);
  addRoute(
    { method: 'get', path: '/me', security: ['bearer'], response: z.string() },
    (req) => req.auth.role,
  );
  addRoute(
    { method: 'get', path: '/books/:id', params, response: Book, errors: [NotFoundError] },
    (req) => {
      if (req.params.id !== book.id) throw new NotFoundError('No such book');
      return book;
    },
  );
  addRoute(
    {
      method: 'put',
      path: '/books/:id',
      params,
      body: Book,
      security: [{ bearer: ['admin'] }],
      response: { 200: Book, 202: z.object({ job: z.uuid() }) },
      errors: [ConflictError],
      limits: { bodyBytes: 1000 },
    },
    (req) => {
      if (req.body.id !== req.params.id) throw new ConflictError().setData({ id: req.body.id });
      return req.body.genre ? ApiResponse.accepted({ job: crypto.randomUUID() }) : req.body;
    },
  );
  addRoute({ method: 'delete', path: '/books/:id', params, status: 204 }, () => {});
  addRoute(
    {
      method: 'post',
      path: '/covers',
      body: z.object({ caption: z.string(), cover: z.file().mime('image/png') }),
      status: 201,
      response: z.object({ caption: z.string(), name: z.string(), size: z.int() }),
      limits: { uploadBytes: 1000 },
    },
    ({ body: { caption, cover } }) => ({ caption, name: cover.name, size: cover.size }),
  );
  addRoute(
    { method: 'get', path: '/export', response: z.file().mime('text/csv') },
    () => 'id\n1\n',
  );
  addRoute({ method: 'get', path: '/changes', events: Book }, async function* () {
    yield book;
  });
  addRoute({ method: 'post', path: '/ping' }, () => 'pong');

  const config = swaggerBuilder().withInfo({ title: 'Library', version: '1.0.0' }).build();
  return extend(expressiveServer().withHelmet())
    .withRoutes('/v1', router)
    .withSwagger({ config })
    .build();
}
