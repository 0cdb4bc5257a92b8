import type { Account, Role } from '../model.js';
import type { Sql } from './database.js';

export function accountStore(sql: Sql) {
  return {
    /** Gives nothing when the address is taken. */
    async insert(email: string, passwordHash: string, role: Role) {
      const [account] = await sql.query<Account>(
        `INSERT INTO accounts (email, password_hash, role) VALUES ($1, $2, $3)
         ON CONFLICT (email) DO NOTHING RETURNING id, email, role`,
        [email, passwordHash, role],
      );
      return account;
    },

    async findByEmail(email: string) {
      const [account] = await sql.query<Account & { passwordHash: string }>(
        'SELECT id, email, role, password_hash AS "passwordHash" FROM accounts WHERE email = $1',
        [email],
      );
      return account;
    },

    async setPasswordHash(id: number, passwordHash: string) {
      await sql.query('UPDATE accounts SET password_hash = $2 WHERE id = $1', [id, passwordHash]);
    },
  };
}
