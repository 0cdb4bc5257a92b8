import type { Store as RateLimitStore } from 'express-rate-limit';
import type { BootstrapOptions, Logger } from 'expressive-kit';
import { accountRoutes } from './routes/accounts.js';
import { changeRoutes } from './routes/changes.js';
import { eventRoutes } from './routes/events.js';
import { defineNeeds } from './routes/needs.js';
import { posterRoutes } from './routes/posters.js';
import { shiftRoutes } from './routes/shifts.js';
import { signUpRoutes } from './routes/sign-ups.js';
import { createToolkit } from './routes/toolkit.js';
import { createServices } from './services/index.js';
import type { Database } from './store/database.js';
import { openStore } from './store/index.js';

export interface Dependencies {
  database: Database;
  logger: Logger;
  /** Told how each request ended, as for metrics. */
  hooks?: BootstrapOptions['hooks'];
  /** For each client address. Default 600. */
  requestsPerMinute?: number;
  /** Where the requests are counted. Default: in this process. */
  rateLimitStore?: RateLimitStore;
  /** What readiness depends on, besides the database. */
  checks?: Record<string, () => unknown>;
  /** How many proxies stand in front, and so are believed about the client's address. */
  proxies?: number;
}

/** Migrates the database and builds the app over it. It reads no environment, and opens no port. */
export async function createApp(dependencies: Dependencies) {
  const {
    database,
    logger,
    requestsPerMinute = 600,
    rateLimitStore,
    checks,
    proxies = 0,
  } = dependencies;
  const store = await openStore(database);
  const services = await createServices(store);
  const toolkit = createToolkit(services, logger, dependencies.hooks);
  const needs = defineNeeds(toolkit, services);

  const config = toolkit
    .swaggerBuilder()
    .withInfo({
      title: 'Volunteer events',
      version: '1.0.0',
      description: 'Organisers publish events and their shifts; volunteers sign up for them.',
    })
    .build();

  const app = toolkit
    .expressiveServer()
    .with((app) => app.set('trust proxy', proxies))
    .withRequestId()
    .withHelmet()
    .withHealth({ checks: { database: store.ping, ...checks } })
    .withMorgan()
    .withSwagger({ config })
    .withRateLimit({
      windowMs: 60_000,
      limit: requestsPerMinute,
      store: rateLimitStore,
      // Without its counters the API is still of use, so it serves on with no limit.
      passOnStoreError: true,
    })
    .withRoutes(
      accountRoutes(toolkit, services),
      eventRoutes(toolkit, services, needs),
      posterRoutes(toolkit, services, needs),
      shiftRoutes(toolkit, services, needs),
      signUpRoutes(toolkit, services, needs),
      changeRoutes(toolkit, services),
    )
    .build();

  return { app, services, serve: toolkit.serve };
}
