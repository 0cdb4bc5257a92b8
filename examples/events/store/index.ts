import type { Change } from '../model.js';
import { accountStore } from './accounts.js';
import type { Database, Sql } from './database.js';
import { eventStore } from './events.js';
import { migrate } from './migrations.js';
import { posterStore } from './posters.js';
import { sessionStore } from './sessions.js';
import { shiftStore } from './shifts.js';
import { signUpStore } from './sign-ups.js';

const CHANNEL = 'changes';

function tablesOn(sql: Sql) {
  return {
    accounts: accountStore(sql),
    sessions: sessionStore(sql),
    events: eventStore(sql),
    posters: posterStore(sql),
    shifts: shiftStore(sql),
    signUps: signUpStore(sql),
    /** Every replica hears of the change when the transaction commits, and none if it rolls back. */
    async announce(change: Change) {
      await sql.query('SELECT pg_notify($1, $2)', [CHANNEL, JSON.stringify(change)]);
    },
  };
}

export type Tables = ReturnType<typeof tablesOn>;

export interface Store extends Tables {
  transaction<Result>(work: (tables: Tables) => Promise<Result>): Promise<Result>;
  onChange(listener: (change: Change) => void): Promise<void>;
  ping(): Promise<void>;
}

/** Brings the database up to date, and gives the queries over it. */
export async function openStore(database: Database): Promise<Store> {
  await migrate(database);
  return {
    ...tablesOn(database),
    transaction: (work) => database.transaction((sql) => work(tablesOn(sql))),
    onChange: (listener) =>
      database.listen(CHANNEL, {
        onMessage: (payload) => listener(JSON.parse(payload)),
        onGap: () => listener({ type: 'sync' }),
      }),
    async ping() {
      await database.query('SELECT 1');
    },
  };
}
