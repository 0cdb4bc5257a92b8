import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { LOAD_CORE } from './cores.js';

export const CONNECTIONS = 32;
const SCRIPT = fileURLToPath(new URL('wrk.lua', import.meta.url));

function toArguments({ method, path, headers = {}, body = '' }) {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
  return [method, path, lines.join('\n'), body];
}

/**
 * Sends `requests` in turn to a server from `startServer`, for about so many seconds. Throws
 * unless all succeed or, with a `status` of 400 or more, all are refused.
 */
export async function measureLoad(
  server,
  requests,
  { seconds, status = 200, connections = CONNECTIONS },
) {
  const wrk = [
    'wrk',
    '-t1',
    `-c${connections}`,
    `-d${Math.ceil(seconds)}s`,
    '--timeout',
    '30s',
    '-s',
    SCRIPT,
  ];
  const command = ['-c', LOAD_CORE, ...wrk, server.url, '--', ...requests.flatMap(toArguments)];
  const cpuBefore = server.cpuSeconds();
  const running = promisify(execFile)('taskset', command);
  // wrk counts in whole seconds, but reports as usual when it is interrupted.
  const timer = seconds % 1 && setTimeout(() => running.child.kill('SIGINT'), seconds * 1000);
  const { stdout } = await running.finally(() => clearTimeout(timer));
  const cpu = server.cpuSeconds() - cpuBefore;

  const counts = JSON.parse(stdout.trimEnd().split('\n').at(-1));
  if (counts.broken > 0 || counts.refused !== (status >= 400 ? counts.requests : 0)) {
    throw new Error(`Not every answer under load was a ${status}:\n${stdout}`);
  }
  return {
    perCpuSecond: counts.requests / cpu,
    perSecond: counts.requests / (counts.microseconds / 1e6),
    p99Ms: counts.p99Microseconds / 1000,
    residentMiB: server.residentMiB(),
  };
}
