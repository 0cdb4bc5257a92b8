import * as z from 'zod';

// The API of an application with a database: each handler waits a millisecond, and most give lists.

const WAIT_MS = 1;
const FROM = Date.UTC(2024, 0, 1);
const TITLES = ['The Left Hand of Darkness', 'Kindred', 'The Dispossessed', 'Solaris'];

export const NEW_ROW = { title: TITLES[0], price: 12.5, inPrint: true, tags: ['novel', 'classic'] };

/** `cost` is in no response schema, so a contender that does not strip its result leaks it. */
const stored = (id, { title, price, inPrint, tags }) => ({
  id,
  title,
  price,
  inPrint,
  tags,
  cost: 4,
});

const ROWS = Array.from({ length: 100 }, (_, at) =>
  stored(1001 + at, {
    title: `${TITLES[at % TITLES.length]}, volume ${at + 1}`,
    price: (599 + at * 25) / 100,
    inPrint: at % 3 > 0,
    tags: ['novel', 'classic', 'translated'].slice(0, 1 + (at % 3)),
  }),
);

const LOANS = ROWS.map(({ id, title }, at) => ({
  id: 5001 + at,
  lentAt: new Date(FROM + at * 98_765_432),
  returnedAt: at % 4 === 0 ? null : new Date(FROM + at * 198_765_432),
  book: { id, title, cost: 4 },
  reader: { name: `Reader ${at + 1}`, address: { city: 'Portland', postcode: `${97201 + at}` } },
}));

export const fromDatabase = (result) =>
  new Promise((resolve) => setTimeout(resolve, WAIT_MS, result));

export function waitingRoutes(name, integerFromText) {
  const body = z.object({
    title: z.string().min(1).max(200),
    price: z.number().min(0),
    inPrint: z.boolean(),
    tags: z.array(z.string()).max(10),
  });
  const row = z.object({ id: z.int(), ...body.shape });
  const loan = z.object({
    id: z.int(),
    lentAt: z.date(),
    returnedAt: z.date().nullable(),
    book: z.object({ id: z.int(), title: z.string() }),
    reader: z.object({
      name: z.string(),
      address: z.object({ city: z.string(), postcode: z.string() }),
    }),
  });
  const params = z.object({ id: integerFromText().min(1) });
  const query = z.object({ limit: integerFromText().min(1).max(100) });
  return [
    {
      method: 'get',
      path: `/${name}`,
      query,
      response: z.object({ items: z.array(row) }),
      handle: (input) => fromDatabase({ items: ROWS.slice(0, input.query.limit) }),
    },
    {
      method: 'post',
      path: `/${name}`,
      body,
      response: row,
      handle: (input) => fromDatabase(stored(42, input.body)),
    },
    {
      method: 'get',
      path: `/${name}/:id/loans`,
      params,
      query,
      response: z.object({ items: z.array(loan) }),
      handle: (input) => fromDatabase({ items: LOANS.slice(0, input.query.limit) }),
    },
    {
      method: 'put',
      path: `/${name}/:id`,
      params,
      body,
      response: row,
      handle: (input) => fromDatabase(stored(input.params.id, input.body)),
    },
  ];
}
