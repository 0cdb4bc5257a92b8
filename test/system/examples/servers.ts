import { fileURLToPath } from 'node:url';
import { onTestFailed, onTestFinished, vi } from 'vitest';
import { Daemon } from '../../../examples/cluster/servers/daemon.js';
import { freePorts } from '../../../examples/cluster/servers/ports.js';
import { createPostgres } from '../../../examples/cluster/servers/postgres.js';
import { createWorkspace } from '../../../examples/cluster/servers/workspace.js';

/** Waits for a check to pass, for as long as a loaded machine may need. */
export const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 100 });

/** Debian's PostgreSQL on a loopback port, with data of its own. */
export async function startPostgres() {
  const workspace = createWorkspace();
  const { daemon, url } = await createPostgres(workspace, await freePorts(1), () => {});
  await daemon.start();
  return { daemon, url, remove: () => daemon.stop().finally(workspace.remove) };
}

/** An example's entry point in a process of its own, not yet started, until the test ends. */
export async function exampleProgram(name, ready, settings = {}) {
  const port = await freePorts(1);
  const { DATABASE_URL, ORGANISER_PASSWORD, RATE_LIMIT, ...inherited } = process.env;
  const env = { ...inherited, HOST: '127.0.0.1', PORT: `${port}`, ...settings };
  const lines = [];
  const daemon = new Daemon({
    name,
    command: [process.execPath, '--import', 'tsx', `examples/${name}/main.ts`],
    ready,
    stopSignal: 'SIGTERM',
    cwd: fileURLToPath(new URL('../../..', import.meta.url)),
    env,
    log: (line) => lines.push(line),
  });
  onTestFailed(() => console.log(lines.join('\n')));
  onTestFinished(async () => void (await daemon.stop()));
  return { daemon, env, lines, url: `http://127.0.0.1:${port}` };
}

export function printedPassword(lines) {
  return /organiser@example\.com with the password (\S{20,})/.exec(lines.join('\n'))?.[1];
}
