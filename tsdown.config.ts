import { defineConfig } from 'tsdown';

const shared = { platform: 'node', target: 'node20.19', fixedExtension: true } as const;
const library = { index: 'src/index.ts', plain: 'src/plain/index.ts' };
const command = { cli: 'src/cli/main.ts', 'spec-worker': 'src/cli/spec-worker.ts' };

export default defineConfig([
  { ...shared, entry: library, format: ['esm', 'cjs'], dts: true, checks: { legacyCjs: false } },
  // Built apart, so that the library's chunks are not split further for the command's sake.
  { ...shared, entry: command, format: 'esm', dts: false, outDir: 'dist/command' },
]);
