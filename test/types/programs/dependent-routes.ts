import * as z from 'zod';
import { ApiResponse, defineError, type RouteHandler } from 'expressive-kit';
import {
  article,
  clock,
  expressiveRouter,
  title,
  tx,
  viewer,
  type Transaction,
  type User,
} from './dependencies.js';
import { exactly, Id } from './setup.js';

const GET = { method: 'get', path: '/:id' } as const;
const { addRoute } = expressiveRouter();

addRoute(
  { ...GET, needs: { title, clock, viewer } },
  (req, _res, next) => next(req.auth.name),
  (req) => {
    exactly<{ title: string; clock: Date; viewer: User | undefined }>()(req.deps);
    exactly<User>()(req.auth);
  },
);
addRoute({ ...GET, needs: { viewer } }, (req) => exactly<User | undefined>()(req.auth));
addRoute({ ...GET, needs: { tx } }, (req) => exactly<undefined>()(req.auth));
addRoute({ ...GET, needs: { viewer }, security: ['token'] }, (req) => exactly<User>()(req.auth));
// @ts-expect-error a function is no dependency
addRoute({ ...GET, needs: { tx: () => 1 } }, () => 1);
// @ts-expect-error it is not among the needs
addRoute({ ...GET, needs: { tx } }, (req) => req.deps.article);

const shared = expressiveRouter({ needs: { tx, article } });
shared.addRoute(GET, (req) => exactly<User>()(req.auth));
shared.addRoute({ ...GET, needs: { article: title } }, (req) => {
  exactly<Transaction>()(req.deps.tx);
  exactly<string>()(req.deps.article);
});

export const read = { ...GET, needs: { article }, response: Id } as const;
export const readArticle: RouteHandler<typeof read, User> = (req) => req.deps.article;
addRoute(read, readArticle);
const withRouters: RouteHandler<typeof GET, User, { tx: typeof tx }> = (req) =>
  req.deps.tx.commit();
shared.addRoute(GET, withRouters);
// @ts-expect-error this router has no transaction to give
addRoute({ ...GET, security: ['token'] }, withRouters);

export const OutOfStock = defineError({
  status: 409,
  code: 'OUT_OF_STOCK',
  message: 'Too few',
  data: z.object({ left: z.int() }),
});
const Closed = defineError({ status: 423, code: 'CLOSED', message: 'Closed' });
const error: unknown = new OutOfStock({ left: 2 }, { cause: new Closed() });
if (error instanceof OutOfStock) {
  exactly<number>()(error.data.left);
  exactly<'OUT_OF_STOCK'>()(error.errorCode);
}
// @ts-expect-error the data is typed
void new OutOfStock({ left: 'two' });
// @ts-expect-error and needed
void new OutOfStock();

const response = { 200: Id, 302: z.void(), 409: z.object({ version: z.int() }) };
addRoute({ ...GET, response, errors: [OutOfStock, Closed] }, (_req, res) => {
  res.status(409).json({ version: 1 });
  res.status(404).json('anything');
  // @ts-expect-error a 409 is declared
  res.status(409).json({ id: 1 });
  return new ApiResponse({ version: 1 }, { status: 409 });
});
addRoute({ ...GET, response: { 409: Id }, deprecated: { since: '2030-01-01' } }, () => 'anything');
addRoute({ ...GET, response: Id, responseHeaders: Id }, () => fetch('/elsewhere'));
// @ts-expect-error a misspelt key
addRoute({ ...GET, deprecated: { since: new Date(), sunet: '2031-01-01' } }, () => 1);

const events = { created: Id, ping: z.void() };
addRoute({ ...GET, events }, async function* (req) {
  exactly<string | undefined>()(req.lastEventId);
  yield { event: 'created', data: { id: 1 }, id: 7 };
  yield { event: 'ping', retry: 100 };
});
// @ts-expect-error each name has its own data
addRoute({ ...GET, events }, async function* () {
  yield { event: 'created', data: { name: 1 } };
});
