import { readFileSync } from 'node:fs';

const ALWAYS = ['plan', 'values', 'revive', 'write-field', 'write-request', 'read-reply', 'call'];

/** The build copies the folder to the side of the command. */
function read(name: string): string {
  return readFileSync(new URL(`runtime/${name}.ts`, import.meta.url), 'utf8')
    .replaceAll('\r\n', '\n')
    .replace(/^import [^;]*;\n/gm, '')
    .trim();
}

export interface Runtime {
  /** The types that every client exports. */
  types: string;
  code: string;
}

/** The files of `runtime/` as parts of one module: the same code that the test client runs. */
export function readRuntime(extras: readonly string[]): Runtime {
  const code = [...ALWAYS, ...extras].map(read).join('\n\n');
  return { types: read('types'), code: code.replace(/^export /gm, '') };
}
