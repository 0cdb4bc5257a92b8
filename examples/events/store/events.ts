import type { EventFields, Filters, Listing, VolunteerEvent } from '../model.js';
import { countRows, queryOne, type Sql } from './database.js';

const IS_UPCOMING = `(date >= (now() AT TIME ZONE 'UTC')::date)`;

const COLUMNS = `id, title, description, venue, to_char(date, 'YYYY-MM-DD') AS date,
  is_open AS "isOpen", ${IS_UPCOMING} AS "isUpcoming", created_at AS "createdAt",
  EXISTS (SELECT FROM posters WHERE event_id = events.id) AS "hasPoster"`;

/** How many of the filters $1 to $4 a row matches. One that is not given is NULL, and counts 0. */
const MATCHES = [
  'date = ANY ($1::date[])',
  'venue = ANY ($2::text[])',
  'is_open = $3',
  `${IS_UPCOMING} = $4`,
]
  .map((test) => `((${test}) IS TRUE)::integer`)
  .join(' + ');

export function eventStore(sql: Sql) {
  return {
    insert: ({ title, description, venue, date, isOpen }: EventFields) =>
      queryOne<VolunteerEvent>(
        sql,
        `INSERT INTO events (title, description, venue, date, is_open)
         VALUES ($1, $2, $3, $4, $5) RETURNING ${COLUMNS}`,
        [title, description, venue, date, isOpen],
      ),

    async find(id: number) {
      const [event] = await sql.query<VolunteerEvent>(
        `SELECT ${COLUMNS} FROM events WHERE id = $1`,
        [id],
      );
      return event;
    },

    /** Finds an event, and keeps it from being changed or deleted until the transaction ends. */
    async hold(id: number) {
      const [event] = await sql.query<VolunteerEvent>(
        `SELECT ${COLUMNS} FROM events WHERE id = $1 FOR SHARE`,
        [id],
      );
      return event;
    },

    async update(id: number, { title, description, venue, date, isOpen }: Partial<EventFields>) {
      const [event] = await sql.query<VolunteerEvent>(
        `UPDATE events SET title = coalesce($2, title), description = coalesce($3, description),
           venue = coalesce($4, venue), date = coalesce($5, date), is_open = coalesce($6, is_open)
         WHERE id = $1 RETURNING ${COLUMNS}`,
        [id, title, description, venue, date, isOpen],
      );
      return event;
    },

    async remove(id: number) {
      const removed = await sql.query('DELETE FROM events WHERE id = $1 RETURNING id', [id]);
      return removed.length > 0;
    },

    list: (): Listing<VolunteerEvent> => ({
      count: () => countRows(sql, 'events'),
      fetch: ({ limit, offset }) =>
        sql.query(`SELECT ${COLUMNS} FROM events ORDER BY events.date, id LIMIT $1 OFFSET $2`, [
          limit,
          offset,
        ]),
    }),

    /** One pass over the table. The sort keeps only the rows up to the page's end. */
    matching({ date, venue, isOpen, isUpcoming }: Filters): Listing<VolunteerEvent> {
      const values = [date, venue, isOpen, isUpcoming];
      return {
        count: () => countRows(sql, `events WHERE ${MATCHES} > 0`, values),
        fetch: ({ limit, offset }) =>
          sql.query(
            `SELECT ${COLUMNS} FROM (
               SELECT *, ${MATCHES} AS matches FROM events WHERE ${MATCHES} > 0
               ORDER BY matches DESC, date, id LIMIT $5 OFFSET $6
             ) AS events ORDER BY matches DESC, events.date, id`,
            [...values, limit, offset],
          ),
      };
    },
  };
}
