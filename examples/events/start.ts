import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { createApp, type Dependencies } from './app.js';
import { Password } from './routes/accounts.js';
import { addSampleData } from './sample-data.js';
import type { Services } from './services/index.js';

export const ORGANISER_EMAIL = 'organiser@example.com';

const Settings = z.object({
  ORGANISER_PASSWORD: Password.optional(),
  RATE_LIMIT: z.coerce.number().int().positive().optional(),
});

export function randomPassword(): string {
  return randomBytes(18).toString('base64url');
}

/** The start that creates the organiser is the first, however many replicas start together. */
async function prepareData(services: Services, chosen: string | undefined): Promise<void> {
  const password = chosen ?? randomPassword();
  // To the terminal and not to the logger, whose lines are kept.
  const tell = (how: string) => console.log(`Log in as ${ORGANISER_EMAIL} with ${how}`);
  if (await services.accounts.addOrganiser(ORGANISER_EMAIL, password)) {
    if (!chosen) tell(`the password ${password} (shown this once)`);
    await addSampleData(services);
  } else if (chosen) {
    await services.accounts.setPassword(ORGANISER_EMAIL, chosen);
  } else {
    tell('the password of the first start, or set ORGANISER_PASSWORD to replace it');
  }
}

/** Serves the API until a signal comes, then calls `release` to close what the caller opened. */
export async function start(dependencies: Dependencies, release: () => Promise<unknown>) {
  try {
    const settings = Settings.parse({
      ORGANISER_PASSWORD: process.env.ORGANISER_PASSWORD || undefined,
      RATE_LIMIT: process.env.RATE_LIMIT || undefined,
    });
    const { app, services, serve } = await createApp({
      requestsPerMinute: settings.RATE_LIMIT,
      ...dependencies,
    });
    await prepareData(services, settings.ORGANISER_PASSWORD);
    return await serve(app, { gracefulShutdown: 10, onShutdown: release });
  } catch (error) {
    await release();
    throw error;
  }
}
