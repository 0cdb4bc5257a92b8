import { join } from 'node:path';
import { PGlite, type Transaction } from '@electric-sql/pglite';
import type { Database, Sql } from './database.js';
import { lockFolder } from './folder-lock.js';

function sqlOn(connection: PGlite | Transaction): Sql {
  return {
    query: async <Row>(text: string, values?: unknown[]) =>
      (await connection.query<Row>(text, values)).rows,
  };
}

/** PostgreSQL inside this process, kept in `folder`, or with none in memory. */
export async function openPglite(folder?: string): Promise<Database> {
  const unlock = folder ? lockFolder(folder) : undefined;
  const pglite = await PGlite.create({ dataDir: folder && join(folder, 'postgres') });
  return {
    ...sqlOn(pglite),
    transaction: (work) => pglite.transaction((transaction) => work(sqlOn(transaction))),
    async listen(channel, { onMessage }) {
      await pglite.listen(channel, onMessage);
    },
    close: () => pglite.close().finally(unlock),
  };
}
