import { pathToFileURL } from 'node:url';
import { unescapeStep } from '../../schema/hoist.js';
import { subschemaKind } from '../../schema/map-schema.js';
import { isObject } from '../../startup/check-options.js';
import { inside, keyOf, type Located, type Place } from './place.js';

/** A schema with an `$id`, or else a whole file: what a reference inside it is relative to. */
export interface Resource extends Located {
  uri: string;
}

export interface Anchor extends Located {
  name: string;
  isDynamic: boolean;
}

/** `$recursiveAnchor` is a dynamic anchor with no name. */
export const RECURSIVE = '';

/** What an object is. Nothing says that of a file that a reference leads to. */
type Kind = 'unknown' | 'names' | 'schema' | 'schemas';

const DATA = /^(examples?|default|enum|const|x-.*)$/;
/** OpenAPI's maps whose keys are names, and so may look like any keyword. */
const NAME_MAPS = new Set(['responses', 'parameters', 'headers', 'requestBodies']);

/** Nothing, for data: an `$id` there names no schema. */
function kindUnder(kind: Kind, key: string, parent: unknown): Kind | undefined {
  if (kind === 'names') return 'unknown';
  if (kind === 'schemas' || (kind === 'schema' && Array.isArray(parent))) return 'schema';
  const held = subschemaKind(key);
  if (held) return held === 'named' ? 'schemas' : 'schema';
  if (kind === 'schema' || DATA.test(key)) return undefined;
  if (key === 'schema' || key === 'schemas') return key;
  return NAME_MAPS.has(key) ? 'names' : 'unknown';
}

export function resolveUri(address: string, base: string): string | undefined {
  return URL.canParse(address, base) ? new URL(address, base).href.replace(/#.*/, '') : undefined;
}

function enter(outer: Resource, { value, place }: Located): Resource {
  const id = isObject(value) && (value.$id ?? value.$self);
  if (typeof id !== 'string' || id.startsWith('#')) return outer;
  return { value, place, uri: resolveUri(id, outer.uri) ?? outer.uri };
}

function anchorsOn(value: Record<string, unknown>, place: Place): Anchor[] {
  const { $anchor, $dynamicAnchor, $id } = value;
  const older = typeof $id === 'string' && $id.startsWith('#') && $id.slice(1);
  return [$anchor, older, $dynamicAnchor].flatMap((name, at) =>
    typeof name === 'string' ? { value, place, name, isDynamic: at === 2 } : [],
  );
}

/** Knows the `$id`s and anchors of the files that have been read. */
export class Resources {
  readonly #files = new Map<string, Resource>();
  readonly #byUri = new Map<string, Resource>();
  readonly #anchors = new Map<string, Anchor[]>();
  readonly #filesWithIds = new Set<string>();

  add(file: string, value: unknown, uri = pathToFileURL(file).href): void {
    const root = { value, place: { file, pointer: '' }, uri };
    this.#files.set(file, root);
    this.#index(root, root, 'unknown');
  }

  file(file: string): Resource | undefined {
    return this.#files.get(file);
  }

  named(uri: string): Resource | undefined {
    return this.#byUri.get(uri);
  }

  /** The innermost one that holds a place. */
  around({ file, pointer }: Place): Resource {
    const root = this.#files.get(file)!;
    if (!this.#filesWithIds.has(file)) return root;
    let resource = enter(root, root);
    let at: Located = root;
    for (const step of pointer.split('/').slice(1).map(unescapeStep)) {
      at = { value: Reflect.get(Object(at.value), step), place: inside(at.place, step) };
      resource = enter(resource, at);
    }
    return resource;
  }

  anchorsIn({ place }: Located): readonly Anchor[] {
    return this.#anchors.get(keyOf(place)) ?? [];
  }

  anchorsInFile(file: string): Anchor[] {
    return [...this.#anchors.values()].flat().filter(({ place }) => place.file === file);
  }

  #index(located: Located, outer: Resource, kind: Kind): void {
    const { value, place } = located;
    const resource = kind === 'names' || kind === 'schemas' ? outer : enter(outer, located);
    if (resource !== outer) {
      this.#filesWithIds.add(place.file);
      if (!this.#byUri.has(resource.uri)) this.#byUri.set(resource.uri, resource);
    }
    if (isObject(value) && (value.$anchor ?? value.$dynamicAnchor ?? value.$id)) {
      const key = keyOf(resource.place);
      if (!this.#anchors.has(key)) this.#anchors.set(key, []);
      this.#anchors.get(key)!.push(...anchorsOn(value, place));
    }
    for (const [key, child] of Object.entries(Object(value))) {
      const inner = typeof child === 'object' && child !== null && kindUnder(kind, key, value);
      if (inner) this.#index({ value: child, place: inside(place, key) }, resource, inner);
    }
  }
}
