import { createHash, randomBytes } from 'node:crypto';
import { DuplicateError, InvalidCredentialsError, TokenExpiredError } from 'expressive-kit';
import type { Account } from '../model.js';
import type { Store } from '../store/index.js';
import { hashPassword, passwordFits } from './passwords.js';

const SESSION_MS = 12 * 60 * 60 * 1000;

/** Tokens are random, so there is no signing key; only hashes are kept, so a dump admits nobody. */
function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}

export function accountService(store: Store) {
  return {
    async register(email: string, password: string) {
      const account = await store.accounts.insert(email, await hashPassword(password), 'volunteer');
      if (!account) throw new DuplicateError('That address has an account already');
      return account;
    },

    /** No route leads here: organisers are made by whoever runs the server. Gives nothing if the address is taken. */
    async addOrganiser(email: string, password: string) {
      return store.accounts.insert(email, await hashPassword(password), 'organiser');
    },

    /** A password that is really new also logs the account out everywhere. */
    async setPassword(email: string, password: string) {
      const account = await store.accounts.findByEmail(email);
      if (!account || (await passwordFits(password, account.passwordHash))) return;
      const passwordHash = await hashPassword(password);
      await store.transaction(async ({ accounts, sessions }) => {
        await accounts.setPasswordHash(account.id, passwordHash);
        await sessions.removeAll(account.id);
      });
    },

    async checkPassword(email: string, password: string): Promise<Account> {
      const account = await store.accounts.findByEmail(email);
      const fits = await passwordFits(password, account?.passwordHash);
      if (!account || !fits) throw new InvalidCredentialsError('Wrong address or password');
      return { id: account.id, email: account.email, role: account.role };
    },

    async startSession(accountId: number) {
      const token = randomBytes(32).toString('base64url');
      const expiresAt = new Date(Date.now() + SESSION_MS);
      await store.sessions.removeExpired(accountId);
      await store.sessions.insert(hashToken(token), accountId, expiresAt);
      return { token, expiresAt };
    },

    async findByToken(token: string): Promise<Account | undefined> {
      const session = await store.sessions.find(hashToken(token));
      if (session && session.expiresAt < new Date()) throw new TokenExpiredError();
      return session;
    },

    endSessions: (accountId: number) => store.sessions.removeAll(accountId),
  };
}
