import { createHash } from 'node:crypto';
import { unescape } from 'node:querystring';
import { mapSchema } from './map-schema.js';
import type { Described, JsonSchema } from './types.js';

export const COMPONENT_PREFIX = '#/components/schemas/';

const DEFINITION = /^#\/(?:\$defs|definitions)\/([^/]+)$/;
/** `Address`, or `__shared#/$defs/schema0`: how Zod refers to other entries of a registry. */
const REGISTRY_REFERENCE = /^(?:[^#/:]+#\/\$defs\/)?([^#/:]+)$/;

/** OpenAPI allows only these characters in a component's name. */
export function componentName(name: string): string {
  return name.replace(/[^\w.-]/g, '_');
}

/** The name in a `#/components/schemas/…` reference. */
export function nameIn(ref: string): string {
  return ref.slice(COMPONENT_PREFIX.length);
}

export function referenceTo(name: string): JsonSchema {
  return { $ref: COMPONENT_PREFIX + componentName(name) };
}

export function escapeStep(key: string): string {
  return key.replaceAll('~', '~0').replaceAll('/', '~1');
}

/** One step of a JSON pointer, as the key that it names. */
export function unescapeStep(step: string): string {
  return step.replaceAll('~1', '/').replaceAll('~0', '~');
}

/** A pointer should be percent-encoded, but Zod writes an id as it is. */
function stepInto(node: unknown, step: string): unknown {
  if (typeof node !== 'object' || node === null) return undefined;
  const key = [step, unescape(step)].map(unescapeStep).find((name) => Object.hasOwn(node, name));
  return key === undefined ? undefined : Reflect.get(node, key);
}

/** What a `#/…` reference names inside `root`. */
export function followPointer(root: unknown, pointer: string): unknown {
  return pointer.split('/').slice(1).reduce(stepInto, root);
}

export interface HoistOptions {
  /** For a recursive root. */
  rootName?: string | undefined;
  /** Whether the names under `$defs` are the user's, and not made up by a library. */
  keepNames: boolean;
}

/**
 * Turns a standalone JSON Schema into one that can live in a document: each target of a local
 * reference becomes a component. One with no name is called after a hash of the whole schema, so
 * that its name is the same in every process and depends on no other route.
 */
export function hoist(source: JsonSchema, { rootName, keepNames }: HoistOptions): Described {
  const names = new Map<string, string>();
  const definitions: Record<string, JsonSchema> = {};
  const rootPointer = Object.keys(source).every((key) => key.startsWith('$')) ? source.$ref : '#';
  let anonymous = 0;

  function nameFor(pointer: string): string {
    const own = unescapeStep(DEFINITION.exec(pointer)?.[1] ?? '');
    if (keepNames && own && !own.startsWith('__schema')) return componentName(own);
    if (rootName && pointer === rootPointer) return componentName(rootName);
    const hash = createHash('sha256').update(`${anonymous++}${JSON.stringify(source)}`);
    return `Recursive_${hash.digest('hex').slice(0, 8)}`;
  }

  function relocate(ref: string): string {
    if (!ref.startsWith('#')) {
      const entry = /\.(json|ya?ml)$/i.test(ref) ? undefined : REGISTRY_REFERENCE.exec(ref)?.[1];
      return entry ? COMPONENT_PREFIX + componentName(entry) : ref;
    }
    const target = ref.startsWith('#/components/') ? undefined : followPointer(source, ref);
    if (target === undefined) return ref;
    let name = names.get(ref);
    if (name === undefined) {
      names.set(ref, (name = nameFor(ref)));
      definitions[name] = clean(target as JsonSchema);
    }
    return COMPONENT_PREFIX + name;
  }

  function clean(schema: JsonSchema): JsonSchema {
    const { $defs, definitions: older, ...rest } = schema;
    return mapSchema(typeof schema === 'object' ? rest : schema, ({ $schema, $id, id, ...node }) =>
      typeof node.$ref === 'string' ? { ...node, $ref: relocate(node.$ref) } : node,
    );
  }

  const schema = clean(source);
  const recursiveRoot = names.get('#');
  return { schema: recursiveRoot ? referenceTo(recursiveRoot) : schema, definitions };
}
