import { envelopes } from 'expressive-kit';
import { asyncHandler, paginate, responseHelpers } from 'expressive-kit/plain';
import fc from 'fast-check';
import request from 'supertest';
import { describe, expect, it, vi } from 'vitest';
import { APPS, numbers, throwing } from './apps.js';

const storeOf = (items) => ({
  count: async () => items.length,
  fetch: async ({ offset, limit }) => items.slice(offset, offset + limit),
});

const PAGERS = [
  ['res.list', (items) => (req, res) => res.list(items, { paginate: true, ...req.query })],
  ['paginate', (items) => asyncHandler((req) => paginate({ ...req.query, ...storeOf(items) }))],
] as const;

describe.each(APPS)('paging on %s', (_name, create) => {
  const serve = (handler, options?) =>
    request(create((app) => app.get('/', responseHelpers(options), handler)).app);

  describe.each(PAGERS)('with %s', (_pager, handlerFor) => {
    const get = async (query, count = 250) =>
      (
        await serve(handlerFor(numbers(count)))
          .get(`/?${query}`)
          .expect(200)
      ).body;

    it('gives a page with its meta', async () => {
      expect(await get('page=2&limit=3', 7)).toEqual({
        status: 'ok',
        result: [4, 5, 6],
        meta: {
          page: 2,
          limit: 3,
          totalDocs: 7,
          totalPages: 3,
          hasNextPage: true,
          hasPrevPage: true,
          nextPage: 3,
          prevPage: 1,
        },
      });
    });

    it.each(['', 'abc', '0', '-1', '1.5', '1e2', '0x10', 'Infinity', '2&page=3&limit=3'])(
      'takes the defaults for the junk %j',
      async (junk) => {
        const body = await get(`page=${junk}&limit=${junk}`);
        expect(body).toMatchObject({ result: numbers(10), meta: { page: 1, limit: 10 } });
      },
    );

    it.each(['101', '9'.repeat(400)])('clamps a limit that is too large (%#)', async (limit) => {
      expect(await get(`limit=${limit}`)).toMatchObject({
        result: numbers(100),
        meta: { limit: 100 },
      });
    });

    it.each(['26', '9'.repeat(400)])('gives true totals past the end (%#)', async (page) => {
      const { result, meta } = await get(`page=${page}`);
      expect(result).toEqual([]);
      expect(meta).toMatchObject({
        totalDocs: 250,
        totalPages: 25,
        hasNextPage: false,
        nextPage: null,
      });
      expect(Number.isSafeInteger(meta.page)).toBe(true);
    });

    it('has no pages when there are no items', async () => {
      expect(await get('', 0)).toMatchObject({ result: [], meta: { totalDocs: 0, totalPages: 0 } });
    });
  });

  it('sends a list that is not paged whole, as its only page', async () => {
    const { body } = await serve((_req, res) => res.list(numbers(1000))).get('/');
    expect(body.result).toHaveLength(1000);
    expect(body.meta).toMatchObject({ page: 1, limit: 1000, totalDocs: 1000, totalPages: 1 });
    expect(body.meta).not.toHaveProperty('truncated');
  });

  it('cuts a longer one, and says so', async () => {
    const { body } = await serve((_req, res) => res.list(numbers(1001))).get('/');
    expect(body.result).toEqual(numbers(1000));
    expect(body.meta).toMatchObject({ truncated: true, totalDocs: 1001, hasNextPage: false });
  });

  it('says so in headers where the envelope has no meta', async () => {
    const options = { envelope: envelopes.bare(), nonPaginatedMaxItems: 2 };
    await serve((_req, res) => res.list(numbers(3), { paginate: false, page: 2 }), options)
      .get('/')
      .expect(200, [1, 2])
      .expect('X-Truncated', 'true')
      .expect('X-Total-Count', '3');
  });

  it('pages a list when page or limit is named, though the query has neither', async () => {
    const options = { pagination: { limit: 2, maxLimit: 3 } };
    const get = async (list) =>
      (await serve((_req, res) => res.list(numbers(9), list), options).get('/')).body.result;
    expect(await get({ page: undefined })).toEqual([1, 2]);
    expect(await get({ limit: 50 })).toEqual([1, 2, 3]);
  });

  it('transforms only the items of the page', async () => {
    const transform = vi.fn((n) => n * 10);
    const list = (_req, res) => res.list(numbers(9), { page: 2, limit: 2, transform }, 'Here');
    expect((await serve(list).get('/')).body).toMatchObject({ result: [30, 40], message: 'Here' });
    expect(transform).toHaveBeenCalledTimes(2);
  });

  it('answers 500 for a list that is none', async () => {
    await serve((_req, res) => res.list('text'))
      .get('/')
      .expect(500);
  });
});

describe('paginate', () => {
  const fetch = () => [1];

  it.each([[7], ['7'], [7n]])('takes the count %o, or a function that gives it', async (total) => {
    for (const count of [total, () => total]) {
      expect((await paginate({ count, fetch })).meta).toMatchObject({ totalDocs: 7 });
    }
  });

  it.each([[undefined], [NaN], [-1], [[7]], [{ count: 7 }]])('refuses the count %o', (total) =>
    expect(paginate({ count: () => total as any, fetch })).rejects.toThrow(/not a whole number/),
  );

  it('rejects when the store fails, or gives no list', async () => {
    await expect(paginate({ count: 1, fetch: throwing(new Error('down')) })).rejects.toThrow(
      'down',
    );
    await expect(paginate({ count: 1, fetch: () => ({ rows: [] }) as any })).rejects.toThrow(
      /list/,
    );
  });

  it('asks the store for a clamped range, and for none past the end', async () => {
    const fetch = vi.fn(() => []);
    await paginate({ page: 3, limit: 500, maxLimit: 200, count: 401, fetch });
    await paginate({ page: 3, limit: 500, maxLimit: 200, count: 400, fetch });
    expect(fetch.mock.calls).toEqual([[{ offset: 400, limit: 200, page: 3 }]]);
  });

  it('gives each item once to a client that follows nextPage', async () => {
    const walk = fc.asyncProperty(fc.nat(300), fc.anything(), async (count, limit) => {
      const seen = [];
      for (let page = 1; page !== null;) {
        const { result, meta } = await paginate({ page, limit, ...storeOf(numbers(count)) });
        seen.push(...result);
        page = (meta as any).nextPage;
      }
      expect(seen).toEqual(numbers(count));
    });
    await fc.assert(walk, { seed: 11 });
  });
});
