import type { Logger } from 'expressive-kit';
import pg from 'pg';
import type { Subscriber } from './database.js';

const RETRY_MS = 500;

/**
 * LISTEN belongs to one connection, so it cannot use the pool. This holds a connection of its own,
 * makes a new one whenever that ends, and resolves to the way to stop.
 */
export async function keepListening(
  config: pg.ClientConfig,
  channel: string,
  subscriber: Subscriber,
  logger: Logger,
): Promise<() => Promise<void>> {
  let current: pg.Client;
  let retry: NodeJS.Timeout | undefined;
  let stopped = false;

  async function connect(): Promise<void> {
    const client = (current = new pg.Client(config));
    client.on('error', (error) => logger.warn(`Not listening to ${channel}: ${error.message}`));
    try {
      await client.connect();
      await client.query(`LISTEN ${pg.escapeIdentifier(channel)}`);
    } catch (error) {
      await client.end();
      throw error;
    }
    // Only now, so that no message from after a gap comes before the news of that gap.
    client.on('notification', ({ payload = '' }) => subscriber.onMessage(payload));
    client.once('end', reconnect);
  }

  function reconnect(): void {
    if (!stopped) retry = setTimeout(() => connect().then(subscriber.onGap, reconnect), RETRY_MS);
  }

  await connect();
  return () => {
    stopped = true;
    clearTimeout(retry);
    return current.end();
  };
}
