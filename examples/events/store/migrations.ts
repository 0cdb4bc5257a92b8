import { countRows, type Database } from './database.js';

/** Each entry runs once, in order. Add to the end; never edit one that has run somewhere. */
const MIGRATIONS = [
  [
    `CREATE TABLE accounts (
       id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
       email text NOT NULL UNIQUE,
       password_hash text NOT NULL,
       role text NOT NULL CHECK (role IN ('volunteer', 'organiser'))
     )`,
    `CREATE TABLE sessions (
       token_hash text PRIMARY KEY,
       account_id integer NOT NULL REFERENCES accounts ON DELETE CASCADE,
       expires_at timestamptz NOT NULL
     )`,
    'CREATE INDEX ON sessions (account_id)',
  ],
  [
    `CREATE TABLE events (
       id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
       title text NOT NULL,
       description text NOT NULL,
       venue text NOT NULL,
       date date NOT NULL,
       is_open boolean NOT NULL,
       created_at timestamptz NOT NULL DEFAULT now(),
       UNIQUE (date, venue, title)
     )`,
    `CREATE TABLE posters (
       event_id integer PRIMARY KEY REFERENCES events ON DELETE CASCADE,
       media_type text NOT NULL,
       bytes bytea NOT NULL
     )`,
    `CREATE TABLE shifts (
       id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
       event_id integer NOT NULL REFERENCES events ON DELETE CASCADE,
       name text NOT NULL,
       starts_at time NOT NULL,
       ends_at time NOT NULL CHECK (ends_at > starts_at),
       places integer NOT NULL,
       taken integer NOT NULL DEFAULT 0 CHECK (taken BETWEEN 0 AND places)
     )`,
    'CREATE INDEX ON shifts (event_id)',
    `CREATE TABLE sign_ups (
       shift_id integer REFERENCES shifts ON DELETE CASCADE,
       account_id integer REFERENCES accounts,
       PRIMARY KEY (shift_id, account_id)
     )`,
  ],
  [
    `CREATE TABLE changes (
       position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
       notice jsonb NOT NULL
     )`,
    // So that a follower has an id to resume from, even before the first change.
    `INSERT INTO changes (notice) VALUES (jsonb_build_object('type', 'sync', 'id', gen_random_uuid()))`,
  ],
];

export function migrate(database: Database): Promise<void> {
  return database.transaction(async (sql) => {
    // Replicas start together: the second waits here, and then finds nothing left to do.
    await sql.query(`SELECT pg_advisory_xact_lock(hashtext('migrations'))`);
    await sql.query('CREATE TABLE IF NOT EXISTS migrations (version integer PRIMARY KEY)');
    let version = await countRows(sql, 'migrations');
    for (const statements of MIGRATIONS.slice(version)) {
      for (const statement of statements) await sql.query(statement);
      await sql.query('INSERT INTO migrations VALUES ($1)', [++version]);
    }
  });
}
