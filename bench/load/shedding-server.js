import { setTimeout as delay } from 'node:timers/promises';
import { bootstrap } from 'expressive-kit';

const { expressiveServer, expressiveRouter, serve } = bootstrap({
  logger: { ...console, warn() {}, debug() {} },
});

function compute() {
  for (const end = performance.now() + 5; performance.now() < end;);
  return 'done';
}

/** As a database pool of 10 connections, whose queries take 20 ms. */
const slots = Array(10).fill(Promise.resolve());
let next = 0;
function query() {
  const at = next++ % slots.length;
  return (slots[at] = slots[at].then(() => delay(20, 'done')));
}

function appFor(handler, shedding) {
  const { router, addRoute } = expressiveRouter();
  addRoute({ method: 'get', path: '/' }, handler);
  const chain = expressiveServer().withRoutes('/open', router).withLoadShedding(shedding);
  return chain.withRoutes('/shedding', router).build();
}

const app = expressiveServer()
  .withRoutes('/cpu', appFor(compute, { maxEventLoopDelayMs: 25 }))
  .withRoutes('/pool', appFor(query, { maxInFlight: 30 }))
  .build();
const options = { port: 0, hostname: '127.0.0.1', gracefulShutdown: false, silent: true };
process.on('disconnect', () => process.exit());
process.send((await serve(app, options)).port);
