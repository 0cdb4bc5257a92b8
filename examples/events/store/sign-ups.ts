import type { Account, Listing } from '../model.js';
import { countRows, type Sql } from './database.js';

export function signUpStore(sql: Sql) {
  return {
    /** Whether the sign-up is new. */
    async insert(shiftId: number, accountId: number) {
      const added = await sql.query(
        `INSERT INTO sign_ups (shift_id, account_id) VALUES ($1, $2)
         ON CONFLICT DO NOTHING RETURNING shift_id`,
        [shiftId, accountId],
      );
      return added.length > 0;
    },

    /** Whether there was one. */
    async remove(shiftId: number, accountId: number) {
      const removed = await sql.query(
        'DELETE FROM sign_ups WHERE shift_id = $1 AND account_id = $2 RETURNING shift_id',
        [shiftId, accountId],
      );
      return removed.length > 0;
    },

    volunteers: (shiftId: number): Listing<Account> => ({
      count: () => countRows(sql, 'sign_ups WHERE shift_id = $1', [shiftId]),
      fetch: ({ limit, offset }) =>
        sql.query(
          `SELECT id, email, role FROM sign_ups JOIN accounts ON id = account_id
           WHERE shift_id = $1 ORDER BY id LIMIT $2 OFFSET $3`,
          [shiftId, limit, offset],
        ),
    }),
  };
}
