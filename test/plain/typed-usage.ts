// Compiled, never run. Each line is one that a user writes with no cast, or one that must not compile.
import express, { type NextFunction, type Request, type Response } from 'express';
import { ApiResponse, bootstrap, paginated, type RouteRequest } from 'expressive-kit';
import {
  asyncHandler,
  asyncRouter,
  createResponder,
  errorHandler,
  makeRouteUtils,
  notFound,
  paginate,
  proxyWrapper,
  responseHelpers,
  validator,
  wrapRoute,
  wrapRouter,
  type Outcome,
} from 'expressive-kit/plain';
import mongoose from 'mongoose';
import * as z from 'zod';

const Book = z.object({ id: z.int(), title: z.string() });
const books = [{ id: 1, title: 'Emma' }];
const Model = mongoose.model('Book', new mongoose.Schema({ title: String }));
const app = wrapRouter(express()).use(responseHelpers());

app.post('/books/:id', validator.body(Book), (req, res) => {
  req.params.id.toUpperCase();
  req.valid<typeof Book>('body').title.toUpperCase();
  req.valid<{ id: number }>('body').id.toFixed();
  req.valid('all').body.anything();
  // @ts-expect-error The schema has no such field.
  void req.valid<typeof Book>('body').author;
  // @ts-expect-error There is no such part.
  req.valid('bdy');
  res.status(202).success(books, 'Books', { transform: (book) => book.title, silent: true });
  res.created(books[0], undefined, { transform: (book) => book.id }).end();
  res.deleted();
  res.list(books, { page: req.query.page, transform: (book, index) => book.id + index });
  // @ts-expect-error The items have no such field.
  res.list(books, { transform: (book) => book.author });
  void res.paginateQuery(Model, {
    sort: '-title',
    populate: ['a'],
    transform: (book) => book.title,
  });
  return res.paginateAggregate(Model, { pipeline: [{ $match: {} }] }, 'Books');
});

const apart = asyncHandler(async (req, res) => res.success(req.query.page));
const typed = asyncHandler((req: Request<{ id: string }>) => req.params.id);
app.get('/apart', apart).get('/typed/:id', validator.query(Book), typed);
app.get(
  '/inline/:id',
  asyncHandler((req, res) => res.success(req.params.id)),
);
app.get(
  '/both',
  validator.query(Book),
  asyncHandler(async (req) => req.valid<typeof Book>('query').id),
);
app.use(asyncHandler(async (req, _res, next) => (req.get('x') ? next() : 'none')));
app.use(
  asyncHandler((error: Error, _req: Request, _res: Response, _next: NextFunction) => error.message),
);
app.use(asyncRouter({ strict: true }).get('/:id', (req) => req.params.id));

class Books {
  size = 0;
  constructor(readonly name: string) {}
  list(): ApiResponse {
    return ApiResponse.ok(this.name);
  }
  read(req: Request<{ id: string }>, res: Response): unknown {
    return res.success(req.params.id);
  }
}
const controller = proxyWrapper(Books, 'shelf');
app.get('/list', controller.list).get('/read/:id', proxyWrapper(new Books('shelf')).read);
// @ts-expect-error It is read-only.
controller.size = 1;
// @ts-expect-error The constructor takes a string.
proxyWrapper(Books, 1);

const find = async (id: string): Promise<Outcome<string>> => ({ status: true, data: id });
const utils = makeRouteUtils({ logger: (error: Error, tag) => console.error(tag.trim(), error) });
app.get(
  '/outcome/:id',
  utils.wrapRoute((req) => find(req.path), { tag: 'find' }),
);
app.get(
  '/apart',
  wrapRoute(() => ({ status: false, http: 404 })),
);
app.get('/responder/:id', (req, res) => createResponder(res)(() => find(req.params.id)));
app.use(notFound(), errorHandler({ logger: console, errorMappers: [(error) => error.issues] }));

const { addRoute } = bootstrap({ logger: console }).expressiveRouter();
const route = {
  method: 'put',
  path: '/books/:id',
  params: z.object({ id: z.int() }),
  body: Book,
  response: Book,
} as const;
addRoute(route, (req, res) => {
  req.valid('params').id.toFixed();
  req.valid('all').body.title.toUpperCase();
  // @ts-expect-error A declared route's own types still hold.
  void req.valid('body').author;
  return res.updated(req.body);
});
addRoute(route, validator.headers(Book), responseHelpers(), (req) => req.body);
addRoute(
  route,
  asyncHandler((req: RouteRequest<typeof route>) => req.body),
);
addRoute({ method: 'get', path: '/apart', response: Book }, apart);
addRoute({ method: 'get', path: '/list' }, controller.list);
addRoute(
  { method: 'get', path: '/outcome' },
  wrapRoute(() => find('a')),
);
addRoute({ method: 'get', path: '/query', response: paginated(Book) }, (_req, res) =>
  res.paginateQuery(Model),
);
addRoute({ method: 'get', path: '/page', response: paginated(Book) }, (req) =>
  paginate({
    ...req.query,
    count: () => Model.countDocuments(),
    fetch: ({ offset }) => books.slice(offset),
  }),
);
