import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';

/** A command that serves until it is stopped. */
const SERVES = /^npm run dev$| node dist\/main\.js$/;

async function unusedPort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as any;
  await once(server.close(), 'close');
  return port;
}

/** The reader's two terminals: one holds the server, and the other runs all else. */
export async function openTerminal(folder: string, tools: string[]) {
  const port = await unusedPort();
  // A reader has none of these, nor the checkout's tools that `npm run` puts on the PATH.
  const { CI, NODE_ENV, ENV, VITEST, NODE_PATH, FORCE_COLOR, DATA_DIR, PATH, ...rest } =
    process.env;
  const path = PATH.split(delimiter).filter((entry) => !entry.endsWith('node_modules/.bin'));
  const env = {
    ...rest,
    PATH: [...tools, ...path].join(delimiter),
    PORT: `${port}`,
    HOST: 'localhost',
    NO_COLOR: '1',
    // What Node prints when its output is a terminal.
    NODE_OPTIONS: '--test-reporter=spec',
    SCARF_ANALYTICS: 'false',
    npm_config_audit: 'false',
    npm_config_prefer_offline: 'true',
    npm_config_update_notifier: 'false',
  };
  let cwd = folder;
  let serveCommand: string;
  let server: ReturnType<typeof start>;

  // In a process group of its own, so that a signal reaches all of it, as Ctrl+C does.
  function start(command: string) {
    const child = spawn('sh', ['-c', command], { cwd, env, detached: true, stdio: 'pipe' });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text) => (output += text));
    const ended = once(child, 'close').then(([code]) => ({ code, output }));
    return { child, ended, output: () => output };
  }

  async function startServer() {
    const { child, ended, output } = (server = start(serveCommand));
    const outcome = new Promise((resolve) => {
      child.stdout.on('data', () => output().includes('Listening on') && resolve(true));
      // `tsx watch` outlives a program that fails, whose last words are Node's version.
      child.stderr.on('data', () => /^Node\.js v/m.test(output()) && resolve(false));
      void ended.then(() => resolve(false));
    });
    if (!(await outcome)) throw new Error(`${serveCommand} did not start:\n${output()}`);
  }

  async function stopServer() {
    if (!server) return;
    const { child, ended } = server;
    server = undefined;
    if (child.exitCode === null) process.kill(-child.pid, 'SIGINT');
    await ended;
  }

  /** After a change to its files the server starts again only when it is next called. */
  async function run(command: string): Promise<{ code: number; output: string }> {
    const [, folder] = /^cd (\S+)$/.exec(command) ?? [];
    const [, name, value] = /^(\w+)=(\S+)$/.exec(command) ?? [];
    if (folder) cwd = join(cwd, folder);
    else if (name) env[name] = value;
    else if (SERVES.test(command)) {
      await stopServer();
      serveCommand = command;
      await startServer();
    } else {
      if (!server && /^(curl|npx tsx) /.test(command)) await startServer();
      // curl shows its progress only where its output is no terminal.
      return start(command.replace(/^curl /, 'curl --no-progress-meter ')).ended;
    }
    return { code: 0, output: '' };
  }

  return { port, run, stopServer, pathOf: (file: string) => join(cwd, file) };
}
