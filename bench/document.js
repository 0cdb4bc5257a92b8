// Does the document's cost grow in step with the routes? `--rounds 1` gives a quick trial.
import { once } from 'node:events';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { parseArgs } from 'node:util';
import { bootstrap, getOpenApiDocument, NotFoundError, paginated, SWG } from 'expressive-kit';
import * as z from 'zod';

const TARGET = 12;
const STALL_TARGET_MS = 100;
const FEW = 100;
const MANY = 1000;
const ROUTES_PER_RESOURCE = 4;

const { values } = parseArgs({ options: { rounds: { type: 'string', default: '9' } } });
const rounds = Number(values.rounds);

/** Each resource has components of its own, which differ by side, and one that all share. */
function addResource(addRoute, n, Owner) {
  const Thing = z
    .object({ id: z.int(), name: z.string(), size: z.int().default(1), at: z.date(), owner: Owner })
    .meta({ id: `Thing${n}` });
  const list = `/things${n}`;
  const one = { path: `${list}/:id`, params: z.object({ id: z.int() }), errors: [NotFoundError] };
  const query = z.object({ page: z.int().default(1), tags: z.array(z.string()).optional() });
  const handler = () => {};
  addRoute({ method: 'get', path: list, query, response: paginated(Thing) }, handler);
  addRoute({ method: 'post', path: list, body: Thing, status: 201, response: Thing }, handler);
  addRoute({ method: 'get', ...one, response: Thing }, handler);
  addRoute({ method: 'delete', ...one, status: 204, security: ['bearer'] }, handler);
}

/** Schemas are converted as routes are declared, so the time runs from there to the document. */
function measure(count) {
  z.globalRegistry.clear();
  const start = performance.now();
  const { expressiveRouter, expressiveServer } = bootstrap({
    logger: { ...console, debug() {} },
    security: { bearer: { scheme: SWG.securitySchemes.BearerAuth(), verify: () => false } },
  });
  const { router, addRoute } = expressiveRouter();
  const Owner = z.object({ id: z.int(), name: z.string() }).meta({ id: 'Owner' });
  for (let n = 0; n < count / ROUTES_PER_RESOURCE; n++) addResource(addRoute, n, Owner);
  const app = expressiveServer().withRoutes('/v1', router).withSwagger().build();
  const built = performance.now();
  const { paths } = getOpenApiDocument(app);
  const end = performance.now();
  const operations = Object.values(paths).flatMap(Object.keys).length;
  if (operations !== count) throw new Error(`${operations} operations for ${count} routes`);
  return { app, whole: end - start, document: end - built };
}

/** A batch of small apps pays for its garbage as one large app does. */
function meanOf(count) {
  const runs = Array.from({ length: MANY / count }, () => ({ ...measure(count), app: undefined }));
  const mean = (key) => runs.reduce((sum, run) => sum + run[key], 0) / runs.length;
  return { whole: mean('whole'), document: mean('document') };
}

/** The longest that the first request for the YAML keeps other work waiting. */
async function yamlStall() {
  const server = measure(MANY).app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  await (await fetch(`${url}/none`)).text();
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  await (await fetch(`${url}/none`)).text();
  await (await fetch(`${url}/api-docs/openapi.yaml`)).text();
  delays.disable();
  server.close();
  return delays.max / 1e6;
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

const stall = await yamlStall();
const isSmooth = stall <= STALL_TARGET_MS;
console.log(
  `The first openapi.yaml of ${MANY} routes: longest stall ${stall.toFixed(0)} ms, ` +
    `target at most ${STALL_TARGET_MS}: ${isSmooth ? 'met' : 'MISSED'}`,
);
if (!isSmooth) process.exitCode = 1;

const samples = Array.from({ length: rounds }, () => [meanOf(FEW), meanOf(MANY)]);
for (const [key, label] of [
  ['document', 'getOpenApiDocument()'],
  ['whole', 'Declaring, build() and the document'],
]) {
  const [few, many] = [0, 1].map((size) => median(samples.map((pair) => pair[size][key])));
  const ratio = many / few;
  console.log(
    `${label}: ${few.toFixed(1)} ms for ${FEW} routes, ${many.toFixed(1)} ms for ${MANY}. ` +
      `Ratio ${ratio.toFixed(1)}, target at most ${TARGET}: ${ratio <= TARGET ? 'met' : 'MISSED'}`,
  );
  if (ratio > TARGET) process.exitCode = 1;
}
