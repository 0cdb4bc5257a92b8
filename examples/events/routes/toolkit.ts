import { bootstrap, SWG, type Logger } from 'expressive-kit';
import type { Account } from '../model.js';
import type { Services } from '../services/index.js';

export function createToolkit({ accounts }: Services, logger: Logger) {
  return bootstrap({
    logger,
    security: {
      bearer: {
        scheme: SWG.securitySchemes.BearerAuth(),
        verify: (token) => accounts.findByToken(token),
        scopes: (account: Account) => [account.role],
      },
    },
    // A route is public only where it says `security: []`.
    defaultSecurity: ['bearer'],
  });
}

export type EventsToolkit = ReturnType<typeof createToolkit>;

export const ORGANISER = [{ bearer: ['organiser'] }] as const;
