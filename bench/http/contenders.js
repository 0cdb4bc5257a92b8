const ours = (label, options) => ({ label, module: 'expressive-kit', ours: true, ...options });

const LISTED = {
  ours: ours('expressive-kit, app.listen'),
  'ours-serve': ours('expressive-kit, serve', { byServe: true }),
  'ours-etag': ours('expressive-kit, ETag on', { etag: true }),
  'ours-needs': ours('expressive-kit, a dependency', { needs: true }),
  'ours-1000': ours('expressive-kit, 1,000 routes', { routes: 1000 }),
  baseline: ours('expressive-kit, baseline build'),
  express: { label: 'Express by hand' },
  'fastify-zod': { label: 'Fastify with Zod' },
  'fastify-tuned': { label: 'Fastify tuned' },
  hono: { label: 'Hono with Zod' },
  'express-zod-api': { label: 'express-zod-api', minNode: 22 },
  'node-http': { label: 'node:http, no checks', unchecked: true },
};

/** By name. `module` is the file in contenders/, whose `start` gets the whole entry. */
export const CONTENDERS = Object.fromEntries(
  Object.entries(LISTED).map(([name, entry]) => [
    name,
    { name, module: name, routes: 100, minNode: 20, ...entry },
  ]),
);
