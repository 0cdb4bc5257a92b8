import { DatabaseError, type Logger } from 'expressive-kit';
import pg from 'pg';
import type { Database, Sql } from './database.js';
import { keepListening } from './postgres-listener.js';

/** SQLSTATE classes: a broken connection, a lack of resources, a server that stops or starts. */
const OUTAGE = /^(08|53|57)/;

/** An outage becomes a 503. What the server says about a statement stays as it is. */
function rethrow(cause: unknown): never {
  if (cause instanceof pg.DatabaseError && !OUTAGE.test(cause.code ?? '')) throw cause;
  throw new DatabaseError(undefined, { cause });
}

function sqlOn(connection: pg.Pool | pg.PoolClient): Sql {
  return {
    query: (text, values) => connection.query(text, values).then(({ rows }) => rows, rethrow),
  };
}

/** A PostgreSQL server, through a pool that replaces broken connections as it needs them. */
export function openPostgres(url: string, logger: Logger): Database {
  const config: pg.ClientConfig = {
    connectionString: url,
    keepAlive: true,
    connectionTimeoutMillis: 10_000,
    query_timeout: 20_000,
    // A replica that hangs must not keep its row locks.
    idle_in_transaction_session_timeout: 20_000,
  };
  const pool = new pg.Pool(config);
  // An 'error' event with no listener ends the process. The pool emits one for an idle
  // connection; one in use emits its own, and its query fails with the same news.
  pool.on('error', (error) => logger.warn(`Lost a database connection: ${error.message}`));
  pool.on('connect', (client) => client.on('error', () => {}));
  const listeners: (() => Promise<void>)[] = [];

  return {
    ...sqlOn(pool),
    async transaction(work) {
      const client = await pool.connect().catch(rethrow);
      const sql = sqlOn(client);
      let broken = false;
      try {
        await sql.query('BEGIN');
        const result = await work(sql);
        await sql.query('COMMIT');
        return result;
      } catch (error) {
        await sql.query('ROLLBACK').catch(() => (broken = true));
        throw error;
      } finally {
        client.release(broken);
      }
    },
    async listen(channel, subscriber) {
      listeners.push(await keepListening(config, channel, subscriber, logger).catch(rethrow));
    },
    async close() {
      await Promise.all([pool.end(), ...listeners.map((stop) => stop())]);
    },
  };
}
