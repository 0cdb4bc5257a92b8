export interface Sql {
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
}

export interface Subscriber {
  onMessage(payload: string): void;
  /** The connection was lost and is back: what was sent in between will not arrive. */
  onGap(): void;
}

/** All that the store asks of PostgreSQL, so that PGlite and a server are interchangeable. */
export interface Database extends Sql {
  /** Commits when `work` resolves, and rolls back when it throws. */
  transaction<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
  /** Passes on what any connection commits with NOTIFY, until the database is closed. */
  listen(channel: string, subscriber: Subscriber): Promise<void>;
  close(): Promise<void>;
}

/** For a statement that always gives one row, such as an INSERT or a count. */
export async function queryOne<Row>(sql: Sql, text: string, values?: unknown[]): Promise<Row> {
  const [row] = await sql.query<Row>(text, values);
  if (!row) throw new Error(`No row came of: ${text}`);
  return row;
}

export async function countRows(sql: Sql, from: string, values?: unknown[]): Promise<number> {
  const text = `SELECT count(*)::integer AS total FROM ${from}`;
  return (await queryOne<{ total: number }>(sql, text, values)).total;
}
