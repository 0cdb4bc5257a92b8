import type { Account } from '../model.js';
import type { Sql } from './database.js';

export function sessionStore(sql: Sql) {
  return {
    async insert(tokenHash: string, accountId: number, expiresAt: Date) {
      await sql.query(
        'INSERT INTO sessions (token_hash, account_id, expires_at) VALUES ($1, $2, $3)',
        [tokenHash, accountId, expiresAt],
      );
    },

    async find(tokenHash: string) {
      const [session] = await sql.query<Account & { expiresAt: Date }>(
        `SELECT id, email, role, expires_at AS "expiresAt"
         FROM sessions JOIN accounts ON id = account_id WHERE token_hash = $1`,
        [tokenHash],
      );
      return session;
    },

    async removeExpired(accountId: number) {
      await sql.query('DELETE FROM sessions WHERE account_id = $1 AND expires_at < now()', [
        accountId,
      ]);
    },

    async removeAll(accountId: number) {
      await sql.query('DELETE FROM sessions WHERE account_id = $1', [accountId]);
    },
  };
}
