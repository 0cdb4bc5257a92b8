import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Runs a server of this folder in its own process. The whole run is given up after `minutes`. */
export async function startServer(name, minutes, execArgv = ['--expose-gc']) {
  const child = fork(new URL(name, import.meta.url), { execArgv });
  const giveUp = (reason) => {
    console.error(reason);
    process.exit(1);
  };
  process.on('exit', () => child.kill('SIGKILL'));
  child.on('exit', (code, signal) => giveUp(`The server ended early, with ${code ?? signal}`));
  setTimeout(giveUp, minutes * 60_000, `Not finished after ${minutes} minutes`);
  const [port] = await once(child, 'message');
  return {
    port,
    async ask(question) {
      child.send(question);
      return (await once(child, 'message'))[0];
    },
  };
}
