import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

async function unusedPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as any;
  await once(server.close(), 'close');
  return port;
}

/** Runs a TypeScript program as a user would. */
export function runProgram(file: string, cwd = ROOT) {
  return runServer(cwd, process.execPath, '--import', 'tsx', file);
}

/** Runs a command, on a loopback port of its own, until the test ends. */
export async function runServer(cwd: string, command: string, ...args: string[]) {
  const port = await unusedPort();
  // These four change how the toolkit treats signals and errors.
  const { CI, NODE_ENV, ENV, VITEST, ...inherited } = process.env;
  const env = { ...inherited, PORT: `${port}`, HOST: '127.0.0.1' };
  const child = spawn(command, args, { cwd, env });
  onTestFinished(() => void child.kill('SIGKILL'));

  let output = '';
  let running = true;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const ended = once(child, 'close').then(([code, signal]) => {
    running = false;
    return { code, signal };
  });
  const url = `http://127.0.0.1:${port}`;

  return {
    url,
    ended,
    output: () => output,
    /** The status of its first answer, or nothing if it ends without having listened. */
    async firstAnswer(path = '/') {
      while (running) {
        try {
          const response = await fetch(url + path, { redirect: 'manual' });
          await response.body?.cancel();
          return response.status;
        } catch {
          await pause(50);
        }
      }
      return undefined;
    },
    stop() {
      child.kill('SIGTERM');
      return ended;
    },
  };
}
