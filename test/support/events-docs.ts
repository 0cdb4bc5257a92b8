import { getOpenApiDocument } from 'expressive-kit';
import { createApp } from '../../examples/events/app.js';
import { addSampleData } from '../../examples/events/sample-data.js';
import { openPglite } from '../../examples/events/store/pglite.js';
import { createKit, recordingLogger } from './kit.js';

/** The events example, with Scalar at /scalar beside its own page, and an organiser's token. */
export async function eventsWithBothPages() {
  const database = await openPglite();
  const { logger } = recordingLogger();
  const { app, services, serve } = await createApp({ database, logger, requestsPerMinute: 1e6 });
  await addSampleData(services);
  const credentials = { email: 'organiser@example.com', password: 'only for this test' };
  await services.accounts.addOrganiser(credentials.email, credentials.password);
  const { id } = await services.accounts.checkPassword(credentials.email, credentials.password);
  const outer = createKit()
    .expressiveServer()
    .withHelmet()
    .withSwagger({
      path: '/scalar',
      ui: { provider: 'scalar', defaultOpenAllTags: true },
      transform: () => getOpenApiDocument(app),
    })
    .withRoutes(app)
    .build();
  const server = await serve(outer, { port: 0, hostname: '127.0.0.1', silent: true });
  return {
    url: server.url,
    document: getOpenApiDocument(app),
    newToken: async () => (await services.accounts.startSession(id)).token,
    async close() {
      await server.close();
      await database.close();
    },
  };
}
