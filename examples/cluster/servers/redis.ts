import { randomBytes } from 'node:crypto';
import { Daemon, type Log } from './daemon.js';
import { LOOPBACK } from './ports.js';
import { findProgram } from './programs.js';
import type { Workspace } from './workspace.js';

/** A new Redis with a password of its own, not yet started. It saves nothing: counters last a minute. */
export function createRedis({ folder, user, write }: Workspace, port: number, log: Log) {
  const password = randomBytes(24).toString('hex');
  const config = [`bind ${LOOPBACK}`, `port ${port}`, `requirepass ${password}`, 'save ""'];
  const daemon = new Daemon({
    name: 'redis',
    command: [findProgram('redis-server', 'redis-server'), write('redis.conf', config.join('\n'))],
    ready: /Ready to accept connections/,
    stopSignal: 'SIGTERM',
    cwd: folder,
    user,
    log,
  });
  return { daemon, url: `redis://:${password}@${LOOPBACK}:${port}` };
}
