import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { Daemon, type Log } from './daemon.js';
import { LOOPBACK } from './ports.js';
import { findProgram } from './programs.js';
import type { Workspace } from './workspace.js';

/** A new PostgreSQL server with a password of its own, not yet started. */
export async function createPostgres({ folder, user, write }: Workspace, port: number, log: Log) {
  const password = randomBytes(24).toString('hex');
  const initdb = [
    findProgram('initdb', 'postgresql'),
    '--pgdata=postgres',
    '--username=events',
    `--pwfile=${write('postgres-password', password)}`,
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    '--no-locale',
    '--no-sync',
  ];
  await promisify(execFile)('setpriv', [...user, ...initdb], { cwd: folder });

  const daemon = new Daemon({
    name: 'postgres',
    command: [
      findProgram('postgres', 'postgresql'),
      ...['-D', 'postgres', '-h', LOOPBACK, '-p', String(port)],
      '--unix_socket_directories=',
    ],
    ready: /ready to accept connections/,
    // On SIGTERM it would wait for every client to leave.
    stopSignal: 'SIGINT',
    cwd: folder,
    user,
    log,
  });
  return { daemon, url: `postgres://events:${password}@${LOOPBACK}:${port}/postgres` };
}
