import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as RefParser from '@apidevtools/json-schema-ref-parser';
import { unescapeStep } from '../../schema/hoist.js';
import { isObject } from '../../startup/check-options.js';
import { loadLibrary } from '../../startup/load-library.js';
import { StartupError } from '../../startup/startup-error.js';
import { IN_MEMORY, inside, nameOfFile, specError, type Place } from './place.js';
import { readDataFile } from './read-file.js';

export interface Located {
  value: unknown;
  place: Place;
}

/** A description with the local files that it refers to. */
export interface Source {
  root: Located;
  /** What the `$ref` that stands at a place points to. */
  follow(ref: string, from: Place): Located;
}

const MAX_DETOURS = 64;

function localPath(url: URL): string | undefined {
  if (url.protocol !== 'file:' || url.host !== '') return undefined;
  // A `%` that starts no escape, or one that no path can hold, is part of the file's name.
  try {
    return fileURLToPath(url);
  } catch {
    return fileURLToPath(url.href.replaceAll('%', '%25'));
  }
}

/** A file that fails is kept as its error, which counts only if a real reference leads there. */
async function loadFiles(file: string, root: object): Promise<Map<string, unknown>> {
  const files = new Map<string, unknown>([[file, root]]);
  async function read({ url }: { url: string }): Promise<object> {
    const path = URL.canParse(url) ? localPath(new URL(url)) : undefined;
    if (path === undefined) return { content: {} };
    files.set(path, await readDataFile(path).catch((error: unknown) => error));
    return { content: files.get(path) instanceof Error ? {} : Object(files.get(path)) };
  }
  const { $RefParser } = loadLibrary<typeof RefParser>('@apidevtools/json-schema-ref-parser');
  await $RefParser.resolve(pathToFileURL(file).href, root, {
    // With its own readers off, it can fetch nothing.
    resolve: { file: false, http: false, local: { order: 1, canRead: true, read } },
    parse: {
      parsed: {
        order: 1,
        canParse: true,
        allowEmpty: true,
        parse: ({ data }: { data: { content: object } }) => data.content,
      },
    },
  } as RefParser.ParserOptions);
  return files;
}

function findAnchor({ value, place }: Located, anchor: string): Located | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (Reflect.get(value, '$anchor') === anchor) return { value, place };
  for (const [key, child] of Object.entries(value)) {
    const found = findAnchor({ value: child, place: inside(place, key) }, anchor);
    if (found) return found;
  }
  return undefined;
}

function decode(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

function copyOf(document: object, place: Place): unknown {
  try {
    return JSON.parse(JSON.stringify(document));
  } catch {
    throw specError(place, 'it is not plain JSON data. Give it with its $refs, not dereferenced.');
  }
}

export async function loadSource(given: string | URL | object): Promise<Source> {
  const isUrl =
    given instanceof URL || (typeof given === 'string' && /^[a-z]{2,}:\/\//i.test(given));
  const path = isUrl ? localPath(new URL(given as string)) : given;
  if (path === undefined) {
    throw new StartupError(
      'SPEC_REF_REMOTE',
      `${given}`,
      'nothing is fetched. Download the file, and give its path.',
    );
  }
  const file = resolve(typeof path === 'string' ? path : IN_MEMORY);
  const place = { file, pointer: '' };
  const value = typeof path === 'string' ? await readDataFile(file) : copyOf(path, place);
  const files = await loadFiles(file, Object(value));

  function follow(ref: string, from: Place, detours = 0): Located {
    const dangling = (reason: string): Error =>
      specError(from, `the $ref "${ref}" ${reason}.`, 'SPEC_REF_DANGLING');
    const mark = ref.includes('#') ? ref.indexOf('#') : ref.length;
    const address = ref.slice(0, mark).replaceAll('\\', '/');
    const base = address && pathToFileURL(from.file).href;
    const target = address
      ? URL.canParse(address, base) && localPath(new URL(address, base))
      : from.file;
    if (!target) {
      throw specError(
        from,
        `the $ref "${ref}" is remote, and nothing is fetched. Download the file, and refer to it by its path.`,
        'SPEC_REF_REMOTE',
      );
    }
    const content = files.get(target);
    if (content instanceof StartupError && content.code !== 'SPEC_UNREADABLE') throw content;
    if (content === undefined || content instanceof Error) {
      throw dangling(`needs the file ${nameOfFile(target)}, which cannot be read. Check its path`);
    }

    const fragment = decode(ref.slice(mark + 1));
    let found: Located | undefined = { value: content, place: { file: target, pointer: '' } };
    if (fragment !== '' && !fragment.startsWith('/')) found = findAnchor(found, fragment);
    for (const escaped of fragment.startsWith('/') ? fragment.split('/').slice(1) : []) {
      const step = unescapeStep(escaped);
      // A pointer may lead through another reference.
      while (
        found &&
        isObject(found.value) &&
        !(step in found.value) &&
        typeof found.value.$ref === 'string' &&
        ++detours < MAX_DETOURS
      ) {
        found = follow(found.value.$ref, found.place, detours);
      }
      const node: object = Object(found?.value);
      found =
        found && Object.hasOwn(node, step)
          ? { value: Reflect.get(node, step), place: inside(found.place, step) }
          : undefined;
    }
    if (!found) throw dangling('points to nothing. Define its target, or mend its spelling');
    return found;
  }
  return { root: { value, place }, follow };
}
