import * as z from 'zod';
import { waitingRoutes } from './waiting-workload.js';

// The API that every contender serves: four routes for each resource, each with schemas of its own.

export const TOKEN = 'benchmark-token';
export const SESSIONS = new Map([[TOKEN, { id: 1 }]]);

export const NEW_BOOK = {
  title: 'The Left Hand of Darkness',
  pages: 304,
  inPrint: true,
  tags: ['novel', 'classic'],
  author: { name: 'Ursula K. Le Guin', born: 1929 },
};

/** `cost` is in no response schema, so a contender that does not check its result leaks it. */
const stored = (id, book = NEW_BOOK) => ({ id, ...book, cost: 4 });
/** About 100 KB as JSON. */
const SHELF = Array.from({ length: 680 }, (_, at) => stored(at + 1));

function resourceRoutes(name, integerFromText) {
  const body = z.object({
    title: z.string().min(1).max(200),
    pages: z.int().min(1),
    inPrint: z.boolean(),
    tags: z.array(z.string()).max(10),
    author: z.object({ name: z.string(), born: z.int() }),
  });
  const book = z.object({ id: z.int(), ...body.shape });
  const params = z.object({ id: integerFromText().min(1) });
  const query = z.object({ edition: integerFromText().min(1), format: z.enum(['full', 'short']) });
  return [
    {
      method: 'get',
      path: `/${name}`,
      response: z.object({ items: z.array(book) }),
      handle: () => ({ items: SHELF }),
    },
    {
      method: 'post',
      path: `/${name}`,
      body,
      response: book,
      handle: (input) => stored(42, input.body),
    },
    {
      method: 'get',
      path: `/${name}/:id`,
      params,
      query,
      response: book,
      handle: (input) => stored(input.params.id),
    },
    {
      method: 'put',
      path: `/${name}/:id`,
      params,
      body,
      response: book,
      handle: (input) => stored(input.params.id, input.body),
    },
  ];
}

/** Most frameworks leave it to the schema to turn a URL's text into a number. */
export function routeTable({ routes, waits }, integerFromText = () => z.coerce.number().int()) {
  return Array.from({ length: routes / 4 }, (_, at) =>
    (waits ? waitingRoutes : resourceRoutes)(`shelf${at}`, integerFromText),
  ).flat();
}

export const envelope = (result) => ({ status: 'ok', result });
export const envelopeSchema = (result) => z.object({ status: z.literal('ok'), result });

/** Five resources spread evenly, so a router that tries routes in turn pays its average cost. */
export function loadedResources(routes) {
  return [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => `/shelf${Math.floor((share * routes) / 4)}`);
}
