import { readFileSync, rmSync } from 'node:fs';
import { Daemon, type Log } from './daemon.js';
import { findProgram } from './programs.js';
import type { Workspace } from './workspace.js';

/** Each as `host:port`. */
export type Addresses = Record<'address' | 'replica1' | 'replica2', string>;

/** nginx in front of the two replicas, not yet started. */
export function createNginx({ folder, user, write }: Workspace, addresses: Addresses, log: Log) {
  let config = readFileSync(new URL('../nginx.conf', import.meta.url), 'utf8');
  for (const [name, value] of Object.entries({ ...addresses, folder })) {
    config = config.replaceAll(`{{${name}}}`, () => value);
  }
  const file = write('nginx.conf', config);
  const daemon = new Daemon({
    name: 'nginx',
    command: [findProgram('nginx', 'nginx'), '-e', 'stderr', '-p', folder, '-c', file],
    ready: /start worker process \d/,
    // It finishes the requests in flight, which SIGTERM would cut.
    stopSignal: 'SIGQUIT',
    cwd: folder,
    user,
    log,
  });

  /** While `work` runs, new requests go to the other replica. */
  async function without(replica: Daemon, work: () => Promise<void>): Promise<void> {
    const marker = write(`${replica.name}.out`, '');
    await work().finally(() => rmSync(marker));
  }

  return { daemon, without };
}
