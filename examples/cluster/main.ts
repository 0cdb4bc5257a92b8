import { getEnvVar } from 'expressive-kit';
import * as z from 'zod';
import { ORGANISER_EMAIL, randomPassword } from '../events/start.js';
import { startCluster, type Cluster } from './cluster.js';

const Settings = z.object({ PORT: z.coerce.number().int().min(0).max(65_535) });
const { PORT } = Settings.parse({ PORT: getEnvVar('PORT', '3000') });
const chosen = process.env.ORGANISER_PASSWORD;
const password = chosen || randomPassword();

function describe({ url, daemons, replicas }: Cluster): void {
  console.log(`
The cluster serves ${url}, and its documentation at ${url}/api-docs
Log in as ${ORGANISER_EMAIL} with ${chosen ? 'ORGANISER_PASSWORD' : `the password ${password}`}
Processes: ${daemons.map(({ name, pid }) => `${name} ${pid}`).join(', ')}
Metrics: ${replicas.map(({ metricsUrl }) => metricsUrl).join(' and ')}
To start what is down and restart the replicas in turn: kill -USR2 ${process.pid}
To stop: Ctrl-C, or kill ${process.pid}
`);
}

const starting = startCluster({
  port: PORT,
  env: { ORGANISER_PASSWORD: password },
  log: console.log,
});

// Signals take turns, so that a stop during the start or a restart leaves nothing behind.
let turn = starting.then(describe);
let stopping = false;

function next(task: (cluster: Cluster) => Promise<void>): void {
  if (!stopping) turn = turn.then(async () => task(await starting).catch(console.error));
}

process.on('SIGUSR2', () =>
  next((cluster) => cluster.restartReplicas().then(() => describe(cluster))),
);

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => {
    next((cluster) => cluster.stop().then(() => console.log('The cluster has stopped')));
    stopping = true;
  });
}
