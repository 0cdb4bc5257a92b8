import type { Listing, Shift, ShiftFields, ShiftKey } from '../model.js';
import { countRows, queryOne, type Sql } from './database.js';

const COLUMNS = `id, event_id AS "eventId", name, places, taken,
  to_char(starts_at, 'HH24:MI') AS "startsAt", to_char(ends_at, 'HH24:MI') AS "endsAt"`;

const BY_KEY = `SELECT ${COLUMNS} FROM shifts WHERE event_id = $1 AND id = $2`;

export function shiftStore(sql: Sql) {
  return {
    insert: (eventId: number, { name, startsAt, endsAt, places }: ShiftFields) =>
      queryOne<Shift>(
        sql,
        `INSERT INTO shifts (event_id, name, starts_at, ends_at, places)
         VALUES ($1, $2, $3, $4, $5) RETURNING ${COLUMNS}`,
        [eventId, name, startsAt, endsAt, places],
      ),

    async find({ eventId, shiftId }: ShiftKey) {
      const [shift] = await sql.query<Shift>(BY_KEY, [eventId, shiftId]);
      return shift;
    },

    /** Finds a shift. Any other transaction that wants it waits until this one ends. */
    async lock({ eventId, shiftId }: ShiftKey) {
      const [shift] = await sql.query<Shift>(`${BY_KEY} FOR UPDATE`, [eventId, shiftId]);
      return shift;
    },

    /** Writes back a shift that this transaction has locked. */
    async save({ id, name, startsAt, endsAt, places, taken }: Shift) {
      await sql.query(
        `UPDATE shifts SET name = $2, starts_at = $3, ends_at = $4, places = $5, taken = $6
         WHERE id = $1`,
        [id, name, startsAt, endsAt, places, taken],
      );
    },

    async remove(id: number) {
      await sql.query('DELETE FROM shifts WHERE id = $1', [id]);
    },

    list: (eventId: number): Listing<Shift> => ({
      count: () => countRows(sql, 'shifts WHERE event_id = $1', [eventId]),
      fetch: ({ limit, offset }) =>
        sql.query(
          `SELECT ${COLUMNS} FROM shifts WHERE event_id = $1
           ORDER BY starts_at, id LIMIT $2 OFFSET $3`,
          [eventId, limit, offset],
        ),
    }),
  };
}
