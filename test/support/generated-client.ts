import { transformSync } from 'esbuild';
import { readRuntimeFile } from '../../src/cli/client.js';
import { connect } from '../../src/client/runtime/call.js';
import { followEvents } from '../../src/client/runtime/follow-events.js';
import { writeMultipart } from '../../src/client/runtime/write-multipart.js';
import { writeClient } from '../../src/client/write-client.js';
import { loadSpec } from '../../src/spec-first/load/load-spec.js';
import { listen } from './kit.js';
import { documentOf } from './openapi.js';

/** The source that `expressive client` writes for a document or a file. */
export async function clientSource(document): Promise<string> {
  return writeClient(await loadSpec(document, () => {}), readRuntimeFile);
}

/** Runs a client's source, and gives its `createClient`. */
export function loadClient(source: string, given = {}) {
  const module: any = { exports: {} };
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  new Function('module', ...Object.keys(given), code)(module, ...Object.values(given));
  return module.exports.createClient;
}

/** The same with the modules of src/client/runtime in place of their copy, so that coverage sees them. */
export function linkClient(source: string) {
  const [tables] = source.split('// The rest is the same in every client.');
  return loadClient(tables, { connect, followEvents, writeMultipart });
}

/** A generated client of an app, which is served until the test ends. */
export async function clientOf(app, options = {}, load = linkClient) {
  const createClient = load(await clientSource(await documentOf(app)));
  return createClient({ baseUrl: await listen(app), ...options });
}

/** The compiler's options for a page's code, with all the checks that a project may add. */
export const STRICTEST = `--noEmit --strict --target es2020 --lib es2020,dom --module esnext
  --moduleResolution bundler --skipLibCheck --typeRoots none --noUnusedLocals --noUnusedParameters
  --exactOptionalPropertyTypes --noUncheckedIndexedAccess --noPropertyAccessFromIndexSignature
  --noImplicitReturns --erasableSyntaxOnly --verbatimModuleSyntax`.split(/\s+/);
