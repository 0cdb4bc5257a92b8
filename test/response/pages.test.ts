import { ApiResponse, envelopes, paginated } from 'expressive-kit';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { oneRoute } from '../support/one-route.js';

const User = z.object({ id: z.int() });
const response = paginated(User);
const users = [1, 2].map((id) => ({ id, passwordHash: 'SECRET' }));
const figures = { page: 2, limit: 2, totalDocs: 5 };
const page = () => ApiResponse.paginated(users, figures);

it.each([User, User.refine(async () => true)])(
  'strips each item and adds the meta',
  async (item) => {
    const { body } = await oneRoute({ response: paginated(item) }, page).call();
    expect(body).toEqual({
      status: 'ok',
      result: [{ id: 1 }, { id: 2 }],
      meta: {
        ...figures,
        totalPages: 3,
        hasNextPage: true,
        hasPrevPage: true,
        nextPage: 3,
        prevPage: 1,
      },
    });
  },
);

it('puts the meta in headers where the envelope has no place for it', async () => {
  const first = () => ApiResponse.paginated(users, { ...figures, page: 1 });
  const { body, headers } = await oneRoute({ response, envelope: envelopes.bare() }, first).call();
  expect(body).toEqual([{ id: 1 }, { id: 2 }]);
  expect(headers).toMatchObject({ 'x-page': '1', 'x-total-count': '5', 'x-next-page': '2' });
  expect(headers['x-prev-page']).toBeUndefined();
});

it("does not let the rows in a paging library's result out through the meta", async () => {
  const found = { ...figures, docs: users };
  const { text } = await oneRoute({ response }, () => ApiResponse.paginated(found.docs, found))
    .call()
    .expect(200);
  expect(text).not.toContain('SECRET');
});

it('keeps meta that was added on purpose', async () => {
  const { body } = await oneRoute({ response }, () => page().withMeta({ facets: { a: 1 } })).call();
  expect(body.meta).toMatchObject({ page: 2, facets: { a: 1 } });
});

it('strips the items under a status that is no success', async () => {
  const { body } = await oneRoute({ response }, () => page().withStatus(300))
    .call()
    .expect(300);
  expect(body.result).toEqual([{ id: 1 }, { id: 2 }]);
});

it.each([
  ['a list with no meta', () => users, /meta\.page is missing.*ApiResponse\.paginated/],
  ['no list', () => page().withResult(users[0]), /expected a list/],
  ['a bad item', () => page().withResult([users[0], {}]), /result\.1\.id/],
  ['a count that is text', () => page().withMeta({ totalDocs: '5' }), /meta\.totalDocs/],
])('%s is a 500 that the log explains', async (_name, handler, explanation) => {
  const { call, logs } = oneRoute({ response }, handler);
  expect((await call().expect(500)).text).not.toContain('SECRET');
  expect(logs.error).toEqual([expect.stringMatching(explanation)]);
});
