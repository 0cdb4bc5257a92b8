import { createHash } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { bootstrap } from 'expressive-kit';
import * as z from 'zod';

const { expressiveServer, expressiveRouter, serve } = bootstrap({
  logger: { ...console, debug() {} },
});
const { router, addRoute } = expressiveRouter();
const body = z.object({ file: z.file() });

// Each reads all of its file, and answers with a digest that the client checks.
addRoute({ method: 'post', path: '/memory', body }, async ({ body: { file } }) => {
  const bytes = new Uint8Array(await file.arrayBuffer());
  await delay(50); // as for a call to an object store
  return createHash('md5').update(bytes).digest('hex');
});
const limits = { fileBytes: 2 ** 33, uploadBytes: 2 ** 33 };
addRoute({ method: 'post', path: '/disk', body, uploads: 'disk', limits }, async (req) => {
  const hash = createHash('md5');
  for await (const chunk of req.body.file.stream()) hash.update(chunk);
  return hash.digest('hex');
});

const app = expressiveServer().withRoutes(router).build();
const options = { port: 0, hostname: '127.0.0.1', gracefulShutdown: false, silent: true };
process.on('message', () => process.send(process.resourceUsage().maxRSS * 1024));
process.on('disconnect', () => process.exit());
process.send((await serve(app, options)).port);
