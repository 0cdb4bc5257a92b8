import * as z from 'zod';
import { bootstrap, DuplicateError, NotFoundError } from 'expressive-kit';

const { expressiveServer, expressiveRouter, swaggerBuilder, serve } = bootstrap({
  logger: console,
});

const Book = z
  .object({
    id: z.int(),
    title: z.string().min(1).meta({ example: 'Emma' }),
    author: z.string().min(1).meta({ example: 'Jane Austen' }),
    addedAt: z.date(),
  })
  .meta({ id: 'Book' });
const NewBook = Book.pick({ title: true, author: true }).meta({ id: 'NewBook' });
const params = z.object({ id: z.int().positive() });

const shelf = new Map<number, z.infer<typeof Book>>([
  [1, { id: 1, title: 'Frankenstein', author: 'Mary Shelley', addedAt: new Date() }],
  [2, { id: 2, title: 'Persuasion', author: 'Jane Austen', addedAt: new Date() }],
]);
let lastId = shelf.size;

const { router, addRoute } = expressiveRouter({ oapi: { tags: ['Books'] } });

addRoute(
  {
    method: 'get',
    path: '/books',
    // Query text is converted by what the schema says, so `limit` arrives as a number.
    query: z.object({ author: z.string().optional(), limit: z.int().min(1).max(100).default(20) }),
    response: z.array(Book),
    oapi: { summary: 'List the books' },
  },
  (req) => {
    const { author, limit } = req.query;
    return [...shelf.values()].filter((book) => !author || book.author === author).slice(0, limit);
  },
);

addRoute(
  {
    method: 'post',
    path: '/books',
    body: NewBook,
    response: Book,
    status: 201,
    errors: [DuplicateError],
    oapi: { summary: 'Add a book' },
  },
  (req) => {
    const { title, author } = req.body;
    if ([...shelf.values()].some((book) => book.title === title && book.author === author)) {
      throw new DuplicateError('That book is on the shelf already');
    }
    const book = { id: ++lastId, title, author, addedAt: new Date() };
    shelf.set(book.id, book);
    return book;
  },
);

addRoute(
  {
    method: 'get',
    path: '/books/:id',
    params,
    response: Book,
    errors: [NotFoundError],
    oapi: { summary: 'Read one book' },
  },
  (req) => {
    const book = shelf.get(req.params.id);
    if (!book) throw new NotFoundError('No such book');
    return book;
  },
);

addRoute(
  {
    method: 'delete',
    path: '/books/:id',
    params,
    status: 204,
    errors: [NotFoundError],
    oapi: { summary: 'Remove a book' },
  },
  (req) => {
    if (!shelf.delete(req.params.id)) throw new NotFoundError('No such book');
  },
);

const config = swaggerBuilder().withInfo({ title: 'Library', version: '1.0.0' }).build();
const app = expressiveServer()
  .withHelmet()
  .withQs()
  .withMorgan()
  .withRoutes(router)
  .withSwagger({ config })
  .build();

// With no port or host given, `serve` reads PORT and HOST.
const { url } = await serve(app);
console.log(`Docs at ${url}/api-docs`);
