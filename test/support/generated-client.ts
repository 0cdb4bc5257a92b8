import { transformSync } from 'esbuild';
import { readRuntimeFile } from '../../src/cli/client.js';
import { writeClient } from '../../src/client/write-client.js';
import { loadSpec } from '../../src/spec-first/load/load-spec.js';
import { listen } from './kit.js';
import { documentOf } from './openapi.js';

/** The source that `expressive client` writes for a document or a file. */
export async function clientSource(document): Promise<string> {
  return writeClient(await loadSpec(document, () => {}), readRuntimeFile);
}

/** Runs a client's source, and gives its `createClient`. */
export function loadClient(source: string) {
  const module: any = { exports: {} };
  new Function('module', transformSync(source, { loader: 'ts', format: 'cjs' }).code)(module);
  return module.exports.createClient;
}

/** A generated client of an app, which is served until the test ends. */
export async function clientOf(app, options = {}) {
  const createClient = loadClient(await clientSource(await documentOf(app)));
  return createClient({ baseUrl: await listen(app), ...options });
}

/** The compiler's options for a page's code, with all the checks that a project may add. */
export const STRICTEST = `--noEmit --strict --target es2020 --lib es2020,dom --module esnext
  --moduleResolution bundler --skipLibCheck --typeRoots none --noUnusedLocals --noUnusedParameters
  --exactOptionalPropertyTypes --noUncheckedIndexedAccess --noPropertyAccessFromIndexSignature
  --noImplicitReturns --erasableSyntaxOnly --verbatimModuleSyntax`.split(/\s+/);
