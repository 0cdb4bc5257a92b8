import type { Store } from '../store/index.js';
import { accountService } from './accounts.js';
import { changeService } from './changes.js';
import { eventService } from './events.js';
import { posterService } from './posters.js';
import { shiftService } from './shifts.js';
import { signUpService } from './sign-ups.js';

export async function createServices(store: Store) {
  return {
    accounts: accountService(store),
    events: eventService(store),
    posters: posterService(store),
    shifts: shiftService(store),
    signUps: signUpService(store),
    changes: await changeService(store),
  };
}

export type Services = Awaited<ReturnType<typeof createServices>>;
