import type { Change, Notice } from '../model.js';
import { accountStore } from './accounts.js';
import { CHANNEL, logChange, loggedChanges } from './changes.js';
import type { Database, Sql } from './database.js';
import { eventStore } from './events.js';
import { migrate } from './migrations.js';
import { posterStore } from './posters.js';
import { sessionStore } from './sessions.js';
import { shiftStore } from './shifts.js';
import { signUpStore } from './sign-ups.js';

function tablesOn(sql: Sql) {
  return {
    accounts: accountStore(sql),
    sessions: sessionStore(sql),
    events: eventStore(sql),
    posters: posterStore(sql),
    shifts: shiftStore(sql),
    signUps: signUpStore(sql),
  };
}

export type Tables = ReturnType<typeof tablesOn>;

export interface Transaction extends Tables {
  /** Followers hear of the change if the transaction commits. */
  announce(change: Change): void;
}

export interface Store extends Tables {
  transaction<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result>;
  onChange(listener: (notice: Notice) => void): Promise<void>;
  loggedChanges(): Promise<Notice[]>;
  ping(): Promise<void>;
}

/** Brings the database up to date, and gives the queries over it. */
export async function openStore(database: Database): Promise<Store> {
  await migrate(database);
  return {
    ...tablesOn(database),
    transaction: (work) =>
      database.transaction(async (sql) => {
        const changes: Change[] = [];
        const result = await work({ ...tablesOn(sql), announce: (change) => changes.push(change) });
        for (const change of changes) await logChange(sql, change);
        return result;
      }),
    onChange: (listener) =>
      database.listen(CHANNEL, {
        onMessage: (payload) => listener(JSON.parse(payload)),
        onGap: () => listener({ type: 'sync' }),
      }),
    loggedChanges: () => loggedChanges(database),
    async ping() {
      await database.query('SELECT 1');
    },
  };
}
