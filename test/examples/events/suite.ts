import { afterAll, beforeAll, describe } from 'vitest';
import { createApp } from '../../../examples/events/app.js';
import { recordingLogger } from '../../support/kit.js';
import { documentOf } from '../../support/openapi.js';
import { documentedFetch } from '../documented-fetch.js';
import { accountCases } from './cases/accounts.js';
import { changeCases } from './cases/changes.js';
import { eventCases } from './cases/events.js';
import { filterCases } from './cases/filter.js';
import { posterCases } from './cases/posters.js';
import { shiftCases } from './cases/shifts.js';
import { signUpCases } from './cases/sign-ups.js';
import { clientFor, logIn, newCredentials, newVolunteer } from './client.js';
import { resumingCases } from './resuming.js';

/** Serves the example over a database for the calling file, and runs every case against it. */
export function eventsSuite(openDatabase) {
  const api: any = {};
  let database, server;

  beforeAll(async () => {
    const { logger, logs } = recordingLogger();
    database = await openDatabase(logger);
    const { app, services, serve } = await createApp({ database, logger, requestsPerMinute: 1e6 });
    server = await serve(app, { port: 0, hostname: '127.0.0.1' });
    const document = await documentOf(app);
    const fetch = documentedFetch(document);
    const as = (token) => clientFor(server.url, token, fetch);
    const anyone = as(undefined);
    const credentials = newCredentials();
    await services.accounts.addOrganiser(credentials.email, credentials.password);
    const [organiser, ...volunteers] = (
      await Promise.all([logIn(anyone, credentials), newVolunteer(anyone), newVolunteer(anyone)])
    ).map(as);
    Object.assign(api, { anyone, organiser, volunteers, as, sql: database.query });
    Object.assign(api, { app, database, services, document, logs });
  });

  afterAll(async () => {
    await server?.close();
    await database?.close();
  });

  describe('accounts', () => accountCases(api));
  describe('events', () => eventCases(api));
  describe('the filter', () => filterCases(api));
  describe('posters', () => posterCases(api));
  describe('shifts', () => shiftCases(api));
  describe('sign-ups', () => signUpCases(api));
  describe('the stream of changes', () => changeCases(api));
  describe('a follower that resumes', () => resumingCases(api));
  return api;
}
