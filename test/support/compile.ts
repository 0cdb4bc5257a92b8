import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const repositoryRoot = fileURLToPath(new URL('../..', import.meta.url));

/** Runs the `tsc` of a TypeScript package, named by its folder, from the repository's root. */
export async function compile(args: string[], typescript = 'node_modules/typescript') {
  const child = spawn(process.execPath, [`${typescript}/bin/tsc`, '--pretty', 'false', ...args], {
    cwd: repositoryRoot,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const [code] = await once(child, 'close');
  return { code, output };
}
