import { randomUUID } from 'node:crypto';
import type { Change, Notice } from '../model.js';
import type { Sql } from './database.js';

export const CHANNEL = 'changes';

/** How far back a follower can resume. */
export const KEPT_CHANGES = 1000;

/**
 * Logs a change. Every replica hears of it when the transaction commits, and none if it rolls back.
 * All other writers wait from here until the commit, so the transaction must take no further lock.
 */
export async function logChange(sql: Sql, change: Change): Promise<void> {
  // So the log is in the order of the commits, and nothing turns up behind a follower's last id.
  await sql.query(`SELECT pg_advisory_xact_lock(hashtext('changes'))`);
  // Random, so that an id from another database is never taken for one of this log.
  const notice: Notice = { ...change, id: randomUUID() };
  await sql.query(
    `WITH added AS (INSERT INTO changes (notice) VALUES ($1::text::jsonb) RETURNING position),
       pruned AS (DELETE FROM changes WHERE position <= (SELECT position FROM added) - $2)
     SELECT pg_notify($3, $1)`,
    [JSON.stringify(notice), KEPT_CHANGES, CHANNEL],
  );
}

/** Oldest first. */
export async function loggedChanges(sql: Sql): Promise<Notice[]> {
  const rows = await sql.query<{ notice: Notice }>('SELECT notice FROM changes ORDER BY position');
  return rows.map(({ notice }) => notice);
}
