import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { restore } from '../../openapi/versions.js';
import { unescapeStep } from '../../schema/hoist.js';
import { isObject } from '../../startup/check-options.js';
import { StartupError } from '../../startup/startup-error.js';
import { metaSchemaAt } from '../check/meta-schema.js';
import { IN_MEMORY, inside, nameOfFile, specError, type Located, type Place } from './place.js';
import { readDataFile } from './read-file.js';
import { Resources, resolveUri, type Anchor, type Resource } from './resources.js';

const MAX_DETOURS = 64;
/** Where a schema starts in a description: a component, or one that is written in place. */
const OUTERMOST_SCHEMA = /^\/(components\/schemas|definitions)\/[^/]+|^.*?\/schema(?=\/|$)/;

function localPath(url: URL): string | undefined {
  if (url.protocol !== 'file:' || url.host !== '') return undefined;
  // A `%` that starts no escape, or one that no path can hold, is part of the file's name.
  try {
    return fileURLToPath(url);
  } catch {
    return fileURLToPath(url.href.replaceAll('%', '%25'));
  }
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

/** Components with no `$id` of their own do use one name, and each then means its own anchor. */
function nearest(anchors: readonly Anchor[], name: string, from: Place): Anchor | undefined {
  const steps = from.pointer.split('/');
  const shared = ({ place }: Anchor): number =>
    `${place.pointer}/\0`.split('/').findIndex((step, at) => step !== steps[at]);
  return anchors.filter((each) => each.name === name).sort((a, b) => shared(b) - shared(a))[0];
}

function isDescription({ value }: Located): boolean {
  return isObject(value) && ('openapi' in value || 'swagger' in value);
}

/** A description with the local files that it refers to, each read when a reference leads there. */
export class Source {
  readonly root: Located;
  readonly resources = new Resources();
  /** Each file that was asked for, with its error if it cannot be read. */
  readonly files = new Map<string, StartupError | undefined>();

  constructor(given: string | URL | object) {
    const isUrl =
      given instanceof URL || (typeof given === 'string' && /^[a-z]{2,}:\/\//i.test(given));
    const path = isUrl ? localPath(new URL(given as string)) : given;
    if (path === undefined) {
      const problem = 'nothing is fetched. Download the file, and give its path.';
      throw new StartupError('SPEC_REF_REMOTE', `${given}`, problem);
    }
    const file = resolve(typeof path === 'string' ? path : IN_MEMORY);
    const place = { file, pointer: '' };
    const written = typeof path === 'string' ? readDataFile(file) : copyOf(path, place);
    const value = isObject(written) ? restore(written) : written;
    this.root = { value, place };
    this.files.set(file, undefined);
    this.resources.add(file, value);
  }

  /** What the `$ref` that stands at a place points to: under the nearest `$id`, or else in the file. */
  follow(ref: string, from: Place, detours = 0): Located {
    const mark = ref.includes('#') ? ref.indexOf('#') : ref.length;
    const address = ref.slice(0, mark).replaceAll('\\', '/');
    const fragment = decode(ref.slice(mark + 1));
    const bases = new Set([this.resources.around(from), this.resources.file(from.file)!]);
    let fault: StartupError | undefined;
    for (const base of bases) {
      const resource = address ? this.#open(address, base, ref, from) : base;
      fault = resource instanceof StartupError ? resource : undefined;
      const found = fault ? undefined : this.#find(resource as Resource, fragment, from, detours);
      if (found && !(ref === '#' && isDescription(found))) return found;
    }
    // A schema that was pasted in from a file of its own still takes `#` for itself.
    const outermost = address ? undefined : this.outermostSchema(from);
    const found = outermost && this.#find(outermost, fragment, from, detours);
    if (found) return found;
    const problem = `the $ref "${ref}" points to nothing. Define its target, or mend its spelling.`;
    throw fault ?? specError(from, problem, 'SPEC_REF_DANGLING');
  }

  at({ file, pointer }: Place): Located | undefined {
    return this.#descend(this.resources.file(file)!, pointer, MAX_DETOURS);
  }

  outermostSchema({ file, pointer }: Place): Located | undefined {
    const start = OUTERMOST_SCHEMA.exec(pointer)?.[0];
    return start === undefined ? undefined : this.at({ file, pointer: start });
  }

  #open(address: string, base: Resource, ref: string, from: Place): Resource | StartupError {
    const uri = resolveUri(address, base.uri);
    const known = uri && (this.resources.named(uri) ?? this.#builtIn(uri));
    if (known) return known;
    const file = uri && localPath(new URL(uri));
    if (!file) {
      const problem = `the $ref "${ref}" is remote, and nothing is fetched. Download the file, and refer to it by its path.`;
      return specError(from, problem, 'SPEC_REF_REMOTE');
    }
    if (!this.files.has(file)) this.files.set(file, this.#read(file));
    const error = this.files.get(file);
    if (error?.code !== 'SPEC_UNREADABLE') return error ?? this.resources.file(file)!;
    const problem = `the $ref "${ref}" needs the file ${nameOfFile(file)}, which cannot be read. Check its path.`;
    return specError(from, problem, 'SPEC_REF_DANGLING');
  }

  #read(file: string): StartupError | undefined {
    try {
      return void this.resources.add(file, readDataFile(file));
    } catch (error) {
      if (error instanceof StartupError) return error;
      throw error;
    }
  }

  #builtIn(uri: string): Resource | undefined {
    const schema = metaSchemaAt(uri);
    if (schema) this.resources.add(uri, schema, uri);
    return this.resources.named(uri);
  }

  #find(start: Located, fragment: string, from: Place, detours: number): Located | undefined {
    if (fragment === '' || fragment.startsWith('/')) return this.#descend(start, fragment, detours);
    const own = nearest(this.resources.anchorsIn(start), fragment, from);
    if (own || start.place.pointer !== '') return own;
    return nearest(this.resources.anchorsInFile(start.place.file), fragment, from);
  }

  #descend(start: Located, pointer: string, detours: number): Located | undefined {
    let { value, place } = start;
    for (const step of pointer.split('/').slice(1).map(unescapeStep)) {
      // A pointer may lead through another reference.
      while (isObject(value) && !(step in value) && typeof value.$ref === 'string') {
        if (++detours >= MAX_DETOURS) return undefined;
        ({ value, place } = this.follow(value.$ref, place, detours));
      }
      if (!Object.hasOwn(Object(value), step)) return undefined;
      [value, place] = [Reflect.get(Object(value), step), inside(place, step)];
    }
    return { value, place };
  }
}
