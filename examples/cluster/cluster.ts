import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Daemon, type Log } from './servers/daemon.js';
import { createNginx } from './servers/nginx.js';
import { freePorts, isFree, LOOPBACK } from './servers/ports.js';
import { createPostgres } from './servers/postgres.js';
import { createRedis } from './servers/redis.js';
import { createWorkspace, type Workspace } from './servers/workspace.js';

/** For what nginx has just sent to a replica to arrive, before that replica stops listening. */
const SETTLE_MS = 1000;

export interface ClusterOptions {
  /** nginx's port. With none, or 0, it takes a free one. */
  port?: number;
  /** Added to the replicas' environment. */
  env: NodeJS.ProcessEnv;
  log: Log;
}

/** It serves the API on `port`, and its metrics on the next one. */
function createReplica(name: string, port: number, env: NodeJS.ProcessEnv, log: Log) {
  const daemon = new Daemon({
    name,
    command: [process.execPath, '--import', 'tsx', 'replica.ts'],
    ready: /The replica is ready/,
    stopSignal: 'SIGTERM',
    cwd: fileURLToPath(new URL('.', import.meta.url)),
    env: { ...process.env, ...env, HOST: LOOPBACK, PORT: `${port}`, METRICS_PORT: `${port + 1}` },
    log,
  });
  return {
    daemon,
    address: `${LOOPBACK}:${port}`,
    metricsUrl: `http://${LOOPBACK}:${port + 1}/metrics`,
  };
}

async function assemble(workspace: Workspace, { port, env, log }: ClusterOptions) {
  const first = await freePorts(7);
  const postgres = await createPostgres(workspace, first, log);
  const redis = createRedis(workspace, first + 1, log);
  const shared = { ...env, DATABASE_URL: postgres.url, REDIS_URL: redis.url };
  const one = createReplica('replica-1', first + 2, shared, log);
  const two = createReplica('replica-2', first + 4, shared, log);
  const address = `${LOOPBACK}:${port || first + 6}`;
  const nginx = createNginx(
    workspace,
    { address, replica1: one.address, replica2: two.address },
    log,
  );

  /** Each tier needs those before it. */
  const tiers = [[postgres.daemon, redis.daemon], [one.daemon, two.daemon], [nginx.daemon]];

  /** Starts whatever is not running. */
  async function start(): Promise<void> {
    for (const tier of tiers) await Promise.all(tier.map((daemon) => daemon.start()));
  }

  return {
    url: `http://${address}`,
    replicas: [one, two],
    postgres: postgres.daemon,
    redis: redis.daemon,
    daemons: tiers.flat(),
    start,

    /** Replaces one replica at a time, so that the other always serves. */
    async restartReplicas(): Promise<void> {
      await start();
      for (const { daemon } of [one, two]) {
        await nginx.without(daemon, async () => {
          await delay(SETTLE_MS);
          await daemon.stop();
          await daemon.start();
        });
      }
    },

    /** Lets the requests in flight finish, stops everything, and deletes the data. */
    async stop(): Promise<void> {
      // Together, since nginx waits for the event streams, which end when the replicas stop.
      await Promise.all([nginx, one, two].map(({ daemon }) => daemon.stop()));
      await Promise.all([postgres, redis].map(({ daemon }) => daemon.stop()));
      workspace.remove();
    },
  };
}

export type Cluster = Awaited<ReturnType<typeof assemble>>;

/** Starts nginx, two replicas, PostgreSQL and Redis. If one of them fails to, nothing is left behind. */
export async function startCluster(options: ClusterOptions): Promise<Cluster> {
  if (options.port && !(await isFree(options.port))) {
    throw new Error(`Cannot listen on ${LOOPBACK}:${options.port}. Set PORT to a free port.`);
  }
  const workspace = createWorkspace();
  let cluster: Cluster | undefined;
  try {
    cluster = await assemble(workspace, options);
    await cluster.start();
    return cluster;
  } catch (error) {
    await cluster?.stop();
    workspace.remove();
    throw error;
  }
}
