import { existsSync, readFileSync } from 'node:fs';
import type * as Modules from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import libraries from './libraries.cjs';
import { loadLibrary } from './load-library.js';

/** By folder, since a package's `exports` may hide the files that it has for browsers. */
function findFrom(importer: string, name: string, file: string): string | undefined {
  const { createRequire } = loadLibrary<typeof Modules>('node:module');
  const folders = createRequire(importer).resolve.paths(name) ?? [];
  return folders.map((folder) => join(folder, name, file)).find((path) => existsSync(path));
}

/** The path of a file of an optional peer: installed beside the toolkit, or else beside the app. */
export function findPeerFile(name: string, file: string): string | undefined {
  return [libraries.filename, process.argv[1], 'package.json']
    .map((importer) => importer && findFrom(resolve(importer), name, file))
    .find(Boolean);
}

/** From the installed package, which users can update; or in a bundle, from the build's copy. */
export function readSwaggerUiFile(file: string): Buffer {
  const { filename = '' } = libraries;
  // Bun's bundler leaves a bare name there.
  const path = isAbsolute(filename) && findFrom(filename, 'swagger-ui-dist', file);
  if (path) return readFileSync(path);
  const copy = loadLibrary<Record<string, string>>('./swagger-ui-copy.cjs');
  return gunzipSync(Buffer.from(copy[file]!, 'base64'));
}
