import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import { routeTable, SESSIONS } from '../workload.js';

const BUILT = new URL('../../../dist/index.mjs', import.meta.url);

export async function start({ routes, port, host, fullChain, byServe, entry }) {
  const { bootstrap, SWG } = await import(entry ? pathToFileURL(entry) : BUILT);
  const bearer = { scheme: SWG.securitySchemes.BearerAuth(), verify: (key) => SESSIONS.get(key) };
  const { expressiveServer, expressiveRouter, serve } = bootstrap({
    logger: { debug() {}, info() {}, warn: console.warn, error: console.error },
    ...(fullChain && { security: { bearer }, defaultSecurity: ['bearer'] }),
  });
  const { router, addRoute } = expressiveRouter();
  for (const { handle, ...route } of routeTable(routes, () => z.int())) addRoute(route, handle);

  const builder = expressiveServer().withHelmet().withQs();
  const app = (fullChain ? builder.withMorgan('tiny') : builder).withRoutes(router).build();
  if (!fullChain) app.disable('etag');

  if (byServe) return (await serve(app, { port, hostname: host, silent: true })).server;
  const server = app.listen(port, host);
  await once(server, 'listening');
  return server;
}
