import { spawn, type ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';

const START_MS = 120_000;
const STOP_MS = 30_000;
const KEPT_LINES = 30;

export type Log = (line: string) => void;

export interface DaemonOptions {
  name: string;
  command: string[];
  /** The line by which the program says that it serves. */
  ready: RegExp;
  /** The signal on which it shuts down in good order. */
  stopSignal: NodeJS.Signals;
  log: Log;
  cwd: string;
  env?: NodeJS.ProcessEnv;
  /** Arguments of setpriv that choose the user. */
  user?: string[];
}

/** A server program as a child of this process. It can be stopped and started again. */
export class Daemon {
  readonly #options: DaemonOptions;
  #running: { child: ChildProcess; ended: Promise<number | null> } | undefined;

  constructor(options: DaemonOptions) {
    this.#options = options;
  }

  get name(): string {
    return this.#options.name;
  }

  get pid(): number | undefined {
    return this.#running?.child.pid;
  }

  /** Resolves once the program serves. Does nothing if it runs already. */
  async start(): Promise<void> {
    if (this.#running) return;
    const { name, command, ready, stopSignal, log, cwd, env, user = [] } = this.#options;
    // `--pdeathsig` stops it even if this process is killed outright. `detached` keeps a
    // terminal's Ctrl-C from it, so that the servers can be stopped in order.
    const child = spawn('setpriv', [...user, '--pdeathsig', stopSignal, ...command], {
      cwd,
      env,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const lines: string[] = [];
    child.on('error', (error) => lines.push(error.message));
    const ended = new Promise<number | null>((resolve) =>
      child.on('close', (code, signal) => {
        this.#running = undefined;
        log(`${name} | ended with ${signal ?? `exit code ${code}`}`);
        resolve(code);
      }),
    );
    this.#running = { child, ended };

    const deadline = setTimeout(() => child.kill('SIGKILL'), START_MS);
    await new Promise<void>((resolve, reject) => {
      for (const input of [child.stdout, child.stderr]) {
        createInterface({ input }).on('line', (line) => {
          if (lines.push(line) > KEPT_LINES) lines.shift();
          log(`${name} | ${line}`);
          if (ready.test(line)) resolve();
        });
      }
      void ended.then(() => reject(new Error([`${name} did not start:`, ...lines].join('\n'))));
    }).finally(() => clearTimeout(deadline));
  }

  /** Resolves to the exit code once the program has ended: `null` if a signal ended it. */
  async stop(signal = this.#options.stopSignal): Promise<number | null | undefined> {
    if (!this.#running) return undefined;
    const { child, ended } = this.#running;
    const deadline = setTimeout(() => child.kill('SIGKILL'), STOP_MS);
    child.kill(signal);
    return ended.finally(() => clearTimeout(deadline));
  }
}
