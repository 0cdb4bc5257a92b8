import { bootstrap, SWG, type Route, type RouteHandler, type RouteRequest } from 'expressive-kit';
import * as z from 'zod';
import { addRoute, Book, book, exactly, Id } from './setup.js';

const route = { method: 'put', path: '/:id', params: Id, body: Book, response: Book } as const;

const update: RouteHandler<typeof route> = async (req) => {
  exactly<number>()(req.params.id);
  return { ...req.body, state: 'published' };
};
addRoute(route, update);

async function replace(req: RouteRequest<typeof route>) {
  exactly<Date>()(req.body.addedAt);
  return req.body;
}
addRoute(route, replace);

// @ts-expect-error: a wrong result
export const wrong: RouteHandler<typeof route> = () => ({ id: 'one' });
// @ts-expect-error: the handler reads a body that this route does not have
addRoute({ method: 'put', path: '/:id', params: Id, body: Id, response: Book }, replace);
// @ts-expect-error: the handler gives another result than this route's
addRoute({ ...route, response: z.string() }, update);

const checked = { method: 'get', path: '/:id', params: Id, response: Book } satisfies Route;
const read: RouteHandler<typeof checked> = (req) => ({ ...book, id: req.params.id });
addRoute(checked, read);

const byParts: RouteHandler<{ params: typeof Id; response: typeof Book }> = (req) => ({
  ...book,
  id: req.params.id,
});
addRoute(route, byParts);

const anyRoute: RouteHandler = (req) => req.path;
addRoute({ method: 'get', path: '/' }, anyRoute);
addRoute({ method: 'get', path: '/:id' }, (req: RouteRequest) => req.signal.aborted);
declare const table: Route[];
for (const entry of table) addRoute(entry, (req) => req.path);

const feed = { method: 'get', path: '/', events: Id } as const;
const stream: RouteHandler<typeof feed> = async function* () {
  yield { id: 1 };
};
addRoute(feed, stream);

type User = { name: string };
declare const verify: (token: string) => User | undefined;
const secured = bootstrap({
  logger: console,
  security: { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify } },
}).expressiveRouter();
const me = { method: 'get', path: '/me', security: ['bearer'], response: z.string() } as const;
const whoAmI: RouteHandler<typeof me, User> = (req) => req.auth.name;
secured.addRoute(me, whoAmI);
// @ts-expect-error: a public route has no caller
secured.addRoute({ ...me, security: [] }, whoAmI);
