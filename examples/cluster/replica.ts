import { once } from 'node:events';
import { getEnvVar } from 'expressive-kit';
import { start } from '../events/start.js';
import { openPostgres } from '../events/store/postgres.js';
import { hooks, metricsServer } from './metrics.js';
import { openRateLimitStore } from './rate-limit-store.js';

// One replica is the events example, with all that it must share moved out of the process.
const logger = console;
const database = openPostgres(getEnvVar('DATABASE_URL'), logger);
const redis = await openRateLimitStore(getEnvVar('REDIS_URL'), logger);

await start(
  {
    database,
    logger,
    hooks,
    rateLimitStore: redis.store,
    checks: { redis: redis.ping },
    proxies: 1,
  },
  () => Promise.all([database.close(), redis.close()]),
);
// Unreferenced, so that it keeps no replica alive that has stopped serving.
metricsServer.listen(Number(getEnvVar('METRICS_PORT')), getEnvVar('HOST')).unref();
metricsServer.on('connection', (socket) => socket.unref());
await once(metricsServer, 'listening');
logger.info('The replica is ready');
