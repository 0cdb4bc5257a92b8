import { once } from 'node:events';
import type { Logger } from 'expressive-kit';
import { RedisStore, type RedisReply } from 'rate-limit-redis';
import { createClient } from 'redis';

const RETRY_MS = 500;
/** Every request waits for its count, so a Redis that hangs must be given up on. */
const COUNT_MS = 2000;

class ImpatientStore extends RedisStore {
  override increment(key: string) {
    let timer: NodeJS.Timeout;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error('Redis did not answer in time')), COUNT_MS);
    });
    return Promise.race([super.increment(key), late]).finally(() => clearTimeout(timer));
  }
}

/** The rate limit's counters in Redis, over a connection that restores itself. */
export async function openRateLimitStore(url: string, logger: Logger) {
  const client = createClient({
    url,
    // While Redis is away a command fails at once, where by default it would wait for its return.
    disableOfflineQueue: true,
    commandsQueueMaxLength: 10_000,
    socket: { reconnectStrategy: RETRY_MS },
  });
  const report = (error: Error) => logger.warn(`No connection to Redis: ${error.message}`);
  client.on('error', report);
  client.connect().catch(report);
  // The first attempt is awaited, but its failure does not keep the replica from starting.
  await once(client, 'ready', { signal: AbortSignal.timeout(COUNT_MS) }).catch(() => {});

  return {
    store: new ImpatientStore({
      sendCommand: (...command: string[]) => client.sendCommand<RedisReply>(command),
    }),
    ping: () => client.ping(),
    close: () => client.destroy(),
  };
}
