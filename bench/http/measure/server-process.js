import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { SERVER_CORE } from './cores.js';

/** Of all its threads, so the garbage collector and the compiler count too. */
function cpuSeconds(pid) {
  const nanoseconds = readdirSync(`/proc/${pid}/task`).map((thread) =>
    Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')),
  );
  return nanoseconds.reduce((sum, value) => sum + value) / 1e9;
}

function residentMiB(pid) {
  return /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** Runs `node ...args` on the server's core, and resolves when it has called `announce`. */
export async function startServer(node, args) {
  // A server idles while the others take their turns, and V8 would use that time to shrink its heap
  // and drop compiled code, which does not happen under steady load.
  const command = ['-c', SERVER_CORE, node, '--no-memory-reducer', ...args];
  const child = spawn('taskset', command, {
    stdio: ['ignore', 2, 2, 'ipc'],
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const exited = new Promise((resolve) => child.once('exit', resolve));
  const { port } = await new Promise((resolve, reject) => {
    child.once('message', resolve).once('error', reject);
    exited.then((code) => reject(new Error(`${args.join(' ')} exited with ${code}`)));
  });
  return {
    url: `http://127.0.0.1:${port}`,
    cpuSeconds: () => cpuSeconds(child.pid),
    residentMiB: () => residentMiB(child.pid),
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}
