import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { eventually } from '../support/wire.js';

/**
 * Starts `fixtures/server.ts` with a 128 MB heap. The options are those of `serve`, and `protocol`,
 * `tls` and `servers`. The caller kills it.
 */
export async function startServer(options = {}) {
  // These change how the toolkit treats signals and errors.
  const { CI, NODE_ENV, ENV, ...env } = process.env;
  const program = fileURLToPath(new URL('fixtures/server.ts', import.meta.url));
  const execArgv = ['--max-old-space-size=128', '--expose-gc', '--import', 'tsx'];
  const child = fork(program, [JSON.stringify(options)], { env, execArgv, silent: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const ended = once(child, 'close').then(([code, signal]) => code ?? signal);
  const failed = ended.then(() => Promise.reject(new Error(`It ended early: ${output}`)));
  const [urls] = await Promise.race([once(child, 'message'), failed]);

  const get = async (path) => ((await (await fetch(urls[0] + path)).json()) as any).result;
  const state = () => get('/state');
  return {
    url: urls[0],
    urls,
    ended,
    state,
    bufferedBytes: () => get('/buffered'),
    output: () => output,
    kill: (signal: NodeJS.Signals = 'SIGKILL') => void child.kill(signal),
    release: () => child.send('release'),
    logged: (text) => eventually(() => expect(output).toContain(text)),
    reaches: (expected) => eventually(async () => expect(await state()).toMatchObject(expected)),
  };
}
