import { createReadStream } from 'node:fs';
import type { Response } from 'express';
import { ApiErrorResponse, ApiResponse, NotFoundError, paginated } from 'expressive-kit';
import * as z from 'zod';
import { addRoute, Book, book, Id } from './setup.js';

const route = { method: 'get', path: '/', response: Book } as const;

addRoute(route, () => book);
addRoute(route, async () => book);
addRoute(route, () => ({ ...book, passwordHash: 'stripped at run time' }));
addRoute({ method: 'get', path: '/', response: Book }, () => ({
  id: 1,
  state: 'draft',
  authors: [{ name: 'Ada', roles: ['writer'] }],
  addedAt: new Date(),
}));
addRoute({ method: 'get', path: '/', response: Book, errors: [NotFoundError] }, async (req) => {
  if (req.query.missing) throw new NotFoundError();
  if (req.query.draft) return { ...book, state: 'draft' };
  return { ...book, state: 'published', authors: [{ name: 'Ada', roles: ['editor'] }] };
});
addRoute({ method: 'get', path: '/', response: z.array(Book) }, async () => [
  { ...book, state: 'draft' },
]);
addRoute({ method: 'get', path: '/', response: z.object({ state: z.enum(['a', 'b']) }) }, () =>
  Promise.resolve({ state: 'a' }),
);
addRoute({ method: 'get', path: '/', response: z.literal('pong') }, async () => 'pong');
addRoute({ method: 'get', path: '/', response: z.tuple([z.int(), z.string()]) }, () => [1, 'a']);
addRoute({ method: 'get', path: '/', response: Id.nullable() }, () => null);
addRoute({ method: 'get', path: '/', response: z.json() }, () => ({ a: [1, { b: null }] }));
addRoute({ method: 'get', path: '/', response: z.unknown() }, () => book);
addRoute({ method: 'get', path: '/', response: z.record(z.string(), Id) }, () => ({
  a: { id: 1 },
}));

// @ts-expect-error: a field of the wrong type
addRoute(route, () => ({ ...book, id: '1' }));
// @ts-expect-error: a field is missing
addRoute(route, async () => ({ id: 1 }));
// @ts-expect-error: not one of the enum
addRoute(route, () => ({ ...book, state: 'lost' }));
// @ts-expect-error: not one of the enum, further down
addRoute(route, () => ({ ...book, authors: [{ name: 'Ada', roles: ['cook'] }] }));
// @ts-expect-error: a date is given as a Date
addRoute(route, () => ({ ...book, addedAt: '2020-01-01' }));
// @ts-expect-error: null is not declared
addRoute(route, () => null);
// @ts-expect-error: text is no book
addRoute(route, () => 'book');
// @ts-expect-error: text is no book, not even later
addRoute(route, async () => 'book');
// @ts-expect-error: a list is no book
addRoute(route, async (_req) => [book]);
declare function notify(res: Response): void;
addRoute(route, (_req, res) => notify(res));
addRoute({ method: 'get', path: '/', response: z.array(Book) }, () =>
  [1, 2].map((id) => ({ ...book, id, state: 'draft' })),
);

addRoute(route, () => ApiResponse.ok({ ...book, state: 'draft' }, 'Found'));
addRoute(route, async () => new ApiResponse(book).withHeaders({ ETag: '"1"' }).withMeta({ a: 1 }));
addRoute(route, (req) => (req.query.plain ? book : ApiResponse.ok(book)));
addRoute(route, () => ApiResponse.ok(1).withResult(book));
// @ts-expect-error: a wrong result inside an ApiResponse
addRoute(route, async () => ApiResponse.ok({ id: 'one' }));

addRoute(route, (_req, res) => res.json(book));
addRoute(route, (_req, res) => res.send(book));
addRoute(route, (_req, res) => res.set('X-Shelf', '1').json({ ...book, state: 'draft' }));
addRoute(route, (_req, res) => res.json(ApiResponse.ok(book)));
addRoute(route, (_req, res) => res.type('csv').send('id\n1'));
addRoute(route, (_req, res) => res.redirect('/elsewhere'));
addRoute(route, (_req, res) => res.status(404).json({ anything: true }));
addRoute(route, (_req, res) => res.status(404).json(new ApiErrorResponse('Gone', 'GONE')));
addRoute(route, (_req, res) => setTimeout(() => res.json(book), 1));
addRoute(route, (_req, _res, next) => next());
addRoute(route, async (req, _res, next) => (req.query.skip ? next('route') : book));
addRoute(route, async (req, res) => {
  if (req.query.moved) return res.redirect('/elsewhere');
  return book;
});
addRoute(route, async (_req, res) => {
  res.json(book);
});
addRoute(route, () => {
  throw new NotFoundError();
});
// @ts-expect-error: res.json is checked too
addRoute(route, (_req, res) => res.json({ id: 'one' }));
// @ts-expect-error: and so is res.send
addRoute(route, (_req, res) => res.send({ id: 'one' }));
// @ts-expect-error: and so is res.json after a success status
addRoute(route, (_req, res) => res.status(200).json({ id: 'one' }));

const Job = z.object({ job: z.string() });
const two = { method: 'post', path: '/', response: { 200: Book, 202: Job } } as const;
addRoute(two, (req) => (req.query.now ? book : ApiResponse.accepted({ job: 'a' })));
addRoute(two, (_req, res) => res.status(202).json({ job: 'a' }));
// @ts-expect-error: neither of the two
addRoute(two, () => ({ job: 1 }));
addRoute({ method: 'get', path: '/', response: { 200: Id, 204: z.void() } }, (req) =>
  req.query.empty ? ApiResponse.noContent() : { id: 1 },
);

addRoute({ method: 'delete', path: '/', status: 204 }, async () => {});
addRoute({ method: 'delete', path: '/', status: 204 }, () => ApiResponse.noContent());
addRoute({ method: 'delete', path: '/', status: 204 }, (_req, res) => res.end());
// @ts-expect-error: a 204 has no body
addRoute({ method: 'delete', path: '/', status: 204 }, () => book);

const pages = { method: 'get', path: '/', response: paginated(Book) } as const;
const figures = { page: 1, limit: 10, totalDocs: 1 };
addRoute(pages, async () => ApiResponse.paginated([book], figures));
addRoute(pages, () => ApiResponse.paginated([{ ...book, state: 'draft' }], figures));
addRoute(pages, () => ApiResponse.paginated([], figures));
// @ts-expect-error: a page needs its meta
addRoute(pages, () => [book]);
// @ts-expect-error: a wrong item
addRoute(pages, () => ApiResponse.paginated([{ id: 1 }], figures));

const download = { method: 'get', path: '/', response: z.file().mime('text/csv') } as const;
addRoute(download, () => 'id\n1');
addRoute(download, () => Buffer.from('id'));
addRoute(download, async () => new File(['id'], 'books.csv'));
addRoute(download, () => createReadStream('books.csv'));
addRoute(download, () => new ApiResponse(Buffer.from('id'), { headers: { ETag: '"1"' } }));
addRoute(download, (_req, res) => res.sendFile('/books.csv'));
// @ts-expect-error: a download is no JSON
addRoute(download, () => book);

const Instant = z.codec(z.iso.datetime(), z.date(), {
  decode: (text) => new Date(text),
  encode: (date) => date.toISOString(),
});
addRoute({ method: 'get', path: '/', response: Instant }, () => new Date());
// @ts-expect-error: the handler gives a codec's output side
addRoute({ method: 'get', path: '/', response: Instant }, () => '2020-01-01T00:00:00Z');

const Category = z.object({
  name: z.string(),
  get children() {
    return z.array(Category);
  },
});
const tree = { method: 'get', path: '/', response: Category } as const;
addRoute(tree, () => ({ name: 'a', children: [{ name: 'b', children: [] }] }));
// @ts-expect-error: a wrong field in a recursive schema
addRoute(tree, () => ({ name: 'a', children: [{ name: 1, children: [] }] }));

addRoute({ method: 'get', path: '/' }, () => ({ anything: true }));
addRoute({ method: 'get', path: '/' }, async (_req, res) => res.status(201).json(0));
