import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import { routeTable, SESSIONS } from '../workload.js';

const BUILT = new URL('../../../dist/index.mjs', import.meta.url);
const TENANT = { id: 1 };

export async function start({ routes, waits, port, host, fullChain, byServe, etag, needs, entry }) {
  const { bootstrap, SWG } = await import(entry ? pathToFileURL(entry) : BUILT);
  const bearer = { scheme: SWG.securitySchemes.BearerAuth(), verify: (key) => SESSIONS.get(key) };
  const { expressiveServer, expressiveRouter, defineDependency, serve } = bootstrap({
    logger: { debug() {}, info() {}, warn: console.warn, error: console.error },
    ...(fullChain && { security: { bearer }, defaultSecurity: ['bearer'] }),
  });
  const { router, addRoute } = expressiveRouter();
  const more = needs && { needs: { tenant: defineDependency({}, () => TENANT) } };
  for (const { handle, ...route } of routeTable({ routes, waits }, () => z.int()))
    addRoute({ ...route, ...more }, handle);

  const builder = expressiveServer().withHelmet().withQs();
  const app = (fullChain ? builder.withMorgan('tiny') : builder).withRoutes(router).build();
  if (!fullChain && !etag) app.disable('etag');

  if (byServe) return (await serve(app, { port, hostname: host, silent: true })).server;
  const server = app.listen(port, host);
  await once(server, 'listening');
  return server;
}
