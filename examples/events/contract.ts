import { createApp } from './app.js';
import { openPglite } from './store/pglite.js';

/** The app over an empty database in memory, for the `expressive` command to read. */
export default async function contract() {
  const { app } = await createApp({ database: await openPglite(), logger: console });
  return app;
}
