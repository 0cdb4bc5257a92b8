import * as z from 'zod';
import { bootstrap, NotFoundError, SWG } from 'expressive-kit';
import { exactly, Id } from './setup.js';

export interface User {
  name: string;
}
export interface Transaction {
  commit(): Promise<void>;
}
declare const begin: () => Promise<Transaction>;

export const { defineDependency, expressiveRouter } = bootstrap({
  logger: console,
  security: {
    token: { scheme: SWG.securitySchemes.BearerAuth(), verify: (name): User => ({ name }) },
    key: { scheme: SWG.securitySchemes.BearerAuth(), verify: (key) => ({ key }) },
  },
});

export const tx = defineDependency({}, async function* () {
  const transaction = await begin();
  yield transaction;
  await transaction.commit();
});

export const clock = defineDependency({}, function* (req) {
  req.log.info(req.operation.path);
  yield new Date();
});

export const viewer = defineDependency({ security: ['token', {}] }, (req) => req.auth);

export const article = defineDependency(
  {
    params: Id,
    headers: z.object({ 'if-match': z.string() }),
    security: ['token'],
    errors: [NotFoundError],
    needs: { tx },
  },
  async (req) => {
    exactly<number>()(req.params.id);
    exactly<string>()(req.valid('headers')['if-match']);
    exactly<User>()(req.auth);
    exactly<Transaction>()(req.deps.tx);
    return { id: req.params.id, title: req.auth.name };
  },
);

export const title = defineDependency({ needs: { article } }, (req) => {
  exactly<User>()(req.auth);
  return req.deps.article.title;
});

// @ts-expect-error a dependency has no body
defineDependency({ body: Id }, () => 1);
// @ts-expect-error an unknown scheme
defineDependency({ security: ['tokn'] }, () => 1);
// @ts-expect-error it needs nothing
defineDependency({}, (req) => req.deps.tx);
