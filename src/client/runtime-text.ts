const ALWAYS = ['plan', 'values', 'revive', 'write-field', 'write-request', 'read-reply', 'call'];

/** Gives the source of a file in `runtime/`, by its name without the ending. */
export type ReadRuntimeFile = (name: string) => string;

export interface Runtime {
  /** The types that every client exports. */
  types: string;
  code: string;
}

/** The files of `runtime/` as parts of one module: the same code that the test client runs. */
export function joinRuntime(read: ReadRuntimeFile, extras: readonly string[]): Runtime {
  const partOf = (name: string): string =>
    read(name)
      .replaceAll('\r\n', '\n')
      .replace(/^import [^;]*;\n/gm, '')
      .trim();
  const code = [...ALWAYS, ...extras].map(partOf).join('\n\n');
  return { types: partOf('types'), code: code.replace(/^export /gm, '') };
}
