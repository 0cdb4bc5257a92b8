import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { defineConfig, type Rolldown } from 'tsdown';

const require = createRequire(import.meta.url);
const read = (name: string): string => readFileSync(require.resolve(name), 'utf8');

/** Leaves libraries.cjs a file of its own, which the built code imports from `folder`. */
function librariesIn(folder: string): Rolldown.Plugin {
  return {
    name: 'libraries',
    resolveId: (id) =>
      id.endsWith('/libraries.cjs') ? { id: `${folder}/libraries.cjs`, external: true } : null,
  };
}

const commonJsFiles: Rolldown.Plugin = {
  name: 'commonjs-files',
  generateBundle({ format }) {
    if (format !== 'es') return;
    const copy = JSON.stringify(require('./src/startup/swagger-ui-copy.cjs'));
    const notice = `/*! Swagger UI, under the Apache License 2.0.\n${read('swagger-ui-dist/NOTICE')}*/`;
    const files = {
      'libraries.cjs': read('./src/startup/libraries.cjs'),
      'swagger-ui-copy.cjs': `${notice}\nmodule.exports = ${copy};\n`,
      'swagger-ui-copy.LICENSE.txt': ['LICENSE', 'swagger-ui-bundle.js.LICENSE.txt']
        .map((file) => read(`swagger-ui-dist/${file}`))
        .join('\n'),
    };
    for (const [fileName, source] of Object.entries(files)) {
      this.emitFile({ type: 'asset', fileName, source });
    }
  },
};

const shared = { platform: 'node', target: 'node20.19', fixedExtension: true } as const;
const library = {
  index: 'src/index.ts',
  plain: 'src/plain/index.ts',
  testing: 'src/testing/index.ts',
};
const command = { cli: 'src/cli/main.ts', 'spec-worker': 'src/cli/spec-worker.ts' };

export default defineConfig([
  {
    ...shared,
    entry: library,
    format: ['esm', 'cjs'],
    dts: true,
    checks: { legacyCjs: false },
    plugins: [librariesIn('.'), commonJsFiles],
  },
  // Built apart, so that the library's chunks are not split further for the command's sake.
  {
    ...shared,
    entry: command,
    format: 'esm',
    dts: false,
    outDir: 'dist/command',
    copy: [
      // `expressive client` writes these files into each client, as they are.
      { from: 'src/client/runtime', to: 'dist/client' },
      // `expressive new` writes these into each project.
      { from: 'examples/starter', to: 'dist' },
    ],
    plugins: [librariesIn('..')],
  },
]);
