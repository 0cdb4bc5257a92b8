import { ApiResponse, envelopes, paginated } from 'expressive-kit';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { randomResults } from '../schema/random-results.js';
import { createKit, listen } from '../support/kit.js';

const Row = z.object({ id: z.int(), name: z.string(), at: z.date() });
const ROW = { secret: 1, at: new Date(0), name: 'first', id: 1 };
const SHOWN = { id: 1, name: 'first', at: new Date(0) };
const PAGE = { page: 1, limit: 2, totalDocs: 3 };

/** Asks each route twice: with ?watch a wrapper of `res.json` keeps the one pass away. */
async function twice(declare, options = {}) {
  const kit = createKit(options);
  declare((route, handler) => kit.addRoute({ method: 'get', ...route }, handler));
  const seen: any[] = [];
  const watch = (req, res, next) => {
    const { json } = res;
    if (req.query.watch) res.json = (body) => (seen.push(body), json.call(res, body));
    next();
  };
  const app = kit.expressiveServer().with((given) => given.use(watch));
  const url = await listen(app.withRoutes(kit.router).build());
  async function ask(path, init?) {
    const response = await fetch(url + path, init);
    const { date: _date, ...headers } = Object.fromEntries(response.headers);
    return { status: response.status, headers, text: await response.text() };
  }
  async function same(path, init?) {
    const answer = await ask(path, init);
    expect(answer, path).toEqual(await ask(`${path}?watch=1`, init));
    return answer;
  }
  return { same, seen };
}

test('random results get the same bytes, or the same refusal, with one pass and without', async () => {
  const next = randomResults(29);
  const paths: string[] = [];
  const { same } = await twice((get) => {
    for (let run = 0; run < 80; run++) {
      const { schema, value } = next();
      const result = ApiResponse.ok(value());
      get({ path: `/r${run}`, response: schema }, () => result);
      paths.push(`/r${run}`);
    }
  });
  const statuses = new Set();
  for (const path of paths) statuses.add((await same(path)).status);
  expect(statuses).toEqual(new Set([200, 500]));
});

const REPLIES = {
  plain: [Row, () => ROW],
  wide: [Row, () => ({ ...ROW, name: 'é名😀' })],
  long: [z.array(Row), () => Array.from({ length: 6000 }, () => ROW)],
  byJson: [Row, (_req, res) => res.json(ROW)],
  bySend: [Row, (_req, res) => res.send(ROW)],
  message: [Row, () => ApiResponse.ok(ROW, 'Voilà').withMeta({ count: 5n })],
  slot: [Row, () => ApiResponse.ok(ROW, '\0result\0')],
  typed: [Row, () => ApiResponse.ok(ROW).withHeaders({ 'Content-Type': 'application/hal+json' })],
  page: [paginated(Row), () => ApiResponse.paginated([ROW, ROW], PAGE)],
  noMeta: [paginated(Row), () => [ROW]],
  lastIsBad: [z.array(Row), () => [ROW, { ...ROW, id: 'x' }]],
  throws: [Row, () => Object.defineProperty({ ...ROW }, 'name', { get: () => JSON.parse('{') })],
};

test.each([
  ['standard', envelopes.standard()],
  ['bare', envelopes.bare()],
  ['flagged', envelopes.flagged({ keys: { dataKey: 'd"é', metaKey: '0' }, labels: { page: 'p' } })],
  ["a user's", { ...envelopes.standard(), success: ({ result }) => ({ id: result.id }) }],
])('each way of answering is the same in the %s envelope', async (_name, envelope) => {
  const { same } = await twice(
    (get) => {
      for (const [name, [response, handler]] of Object.entries(REPLIES))
        get({ path: `/${name}`, response }, handler);
    },
    { envelope },
  );
  for (const name of Object.keys(REPLIES)) {
    const { status, text } = await same(`/${name}`);
    expect(status, name).toBe(['noMeta', 'lastIsBad', 'throws'].includes(name) ? 500 : 200);
    expect(text).not.toContain('secret');
  }
  const { headers } = await same('/plain', { method: 'HEAD' });
  const cached = { 'if-none-match': headers.etag, 'cache-control': 'max-age=0' };
  expect((await same('/plain', { headers: cached })).status).toBe(304);
});

test('a wrapper of res.json sees the body as an object, with its dates', async () => {
  const { same, seen } = await twice((get) => get({ path: '/row', response: Row }, () => ROW));
  await same('/row');
  expect(seen).toEqual([{ status: 'ok', result: SHOWN }]);
});
