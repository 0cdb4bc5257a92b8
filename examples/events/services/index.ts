import type { Store, Transaction } from '../store/index.js';
import { accountService } from './accounts.js';
import { changeService } from './changes.js';
import { eventReads, eventWrites } from './events.js';
import { posterReads, posterWrites } from './posters.js';
import { shiftReads, shiftWrites } from './shifts.js';
import { signUpReads, signUpWrites } from './sign-ups.js';

function writesIn(transaction: Transaction) {
  return {
    events: eventWrites(transaction),
    posters: posterWrites(transaction),
    shifts: shiftWrites(transaction),
    signUps: signUpWrites(transaction),
  };
}

export type Writes = ReturnType<typeof writesIn>;

export async function createServices(store: Store) {
  return {
    accounts: accountService(store),
    events: eventReads(store),
    posters: posterReads(store),
    shifts: shiftReads(store),
    signUps: signUpReads(store),
    changes: await changeService(store),
    /** The only way to the writes. Commits when `work` resolves, and rolls back when it throws. */
    transaction: (work: (writes: Writes) => Promise<void>) =>
      store.transaction((transaction) => work(writesIn(transaction))),
  };
}

export type Services = Awaited<ReturnType<typeof createServices>>;
