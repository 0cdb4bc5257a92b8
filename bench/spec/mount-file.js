import { bootstrap } from 'expressive-kit';

// Mounts one file in a process of its own, and prints what that took.

const [file] = process.argv.slice(2);
const quiet = { info() {}, warn() {}, error() {}, debug() {} };

async function mount(description) {
  const { expressiveServer, routerFromSpec } = bootstrap({ logger: quiet });
  const router = await routerFromSpec(description, {}, { mock: true });
  return { router, app: expressiveServer().withRoutes(router).build() };
}

function usage() {
  const { user, system } = process.cpuUsage();
  globalThis.gc();
  return { ms: (user + system) / 1000, bytes: process.memoryUsage().heapUsed };
}

// Loads the libraries, which cost the same for any file.
await mount({ openapi: '3.1.0', components: { schemas: { A: {} } } });
const before = usage();
const { router } = await mount(file);
const after = usage();
console.log(
  JSON.stringify({
    ms: after.ms - before.ms,
    bytes: after.bytes - before.bytes,
    peak: process.resourceUsage().maxRSS * 1024,
    operations: router.stack.length,
  }),
);
