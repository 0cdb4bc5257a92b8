import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { run } from '../../src/cli/run.js';
import { ROOT } from './running-program.js';

/** Runs the command in this process, and gives its exit code and what it printed. */
export async function expressive(...args) {
  // The worker is TypeScript here.
  vi.stubEnv('NODE_OPTIONS', `--import ${import.meta.resolve('tsx')}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const printed = { out: '', err: '' };
  const code = await run(args, {
    out: (text) => (printed.out += text),
    err: (text) => (printed.err += text),
    worker: join(ROOT, 'src/cli/spec-worker.ts'),
  });
  return { code, ...printed };
}
