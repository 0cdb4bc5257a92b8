import { bootstrap, SWG, type BootstrapOptions, type Logger } from 'expressive-kit';
import type { Account } from '../model.js';
import type { Services } from '../services/index.js';

export function createToolkit(
  { accounts }: Services,
  logger: Logger,
  hooks?: BootstrapOptions['hooks'],
) {
  return bootstrap({
    logger,
    hooks,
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
