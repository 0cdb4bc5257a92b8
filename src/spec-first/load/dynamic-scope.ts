import { subschemaKind } from '../../schema/map-schema.js';
import { isObject } from '../../startup/check-options.js';
import { Faults } from './faults.js';
import { inside, keyOf, type Located, type Place } from './place.js';
import type { Source } from './references.js';
import { RECURSIVE, type Anchor } from './resources.js';

/** The outermost dynamic anchor of each name, on the way to a schema. */
export type Scope = ReadonlyMap<string, Located>;

const EMPTY: Scope = new Map();

function isRecursiveAnchor(at: Located | undefined): boolean {
  return isObject(at?.value) && at.value.$recursiveAnchor === true;
}

function* childrenOf({ value, place }: Located): Generator<Located> {
  for (const [key, child] of Object.entries(Object(value))) {
    const kind = Array.isArray(value) ? 'nested' : subschemaKind(key);
    const at = inside(place, key);
    if (kind === 'nested') yield { value: child, place: at };
    if (kind !== 'named') continue;
    for (const [name, item] of Object.entries(Object(child)))
      yield { value: item, place: inside(at, name) };
  }
}

/**
 * What a `$dynamicRef` means depends only on the way by which it is reached, so it is settled when
 * the file is read: a schema that holds one gets a definition for each scope that leads to it.
 */
export class DynamicScopes {
  /** That of a description itself, which is outside all its schemas. */
  readonly outermost: Scope;
  readonly #isDynamic = new Map<string, boolean>();

  constructor(private readonly source: Source) {
    const anchors = source.resources.anchorsIn(source.root).filter(({ isDynamic }) => isDynamic);
    const counts = new Map<string, number>();
    for (const { name } of anchors) counts.set(name, (counts.get(name) ?? 0) + 1);
    const unique = anchors.filter(({ name }) => counts.get(name) === 1);
    this.outermost = new Map(unique.map((anchor) => [anchor.name, anchor]));
  }

  /** The scope inside a schema. Where a file uses a name twice with no `$id`, each schema brings its own. */
  enter(scope: Scope, { place }: Located): Scope {
    const { resources, root } = this.source;
    const resource = resources.around(place);
    const isBrought = (anchor: Anchor): boolean =>
      resource.value !== root.value || `${anchor.place.pointer}/`.startsWith(`${place.pointer}/`);
    const brought = resources
      .anchorsIn(resource)
      .filter((anchor) => anchor.isDynamic && isBrought(anchor))
      .map((anchor): [string, Located] => [anchor.name, anchor]);
    if (isRecursiveAnchor(resource)) brought.push([RECURSIVE, resource]);
    return brought.length > 0 ? new Map([...brought, ...scope]) : scope;
  }

  /** The scope in which a reference's target is read. Most schemas are the same in all. */
  forTarget(scope: Scope, target: Located): Scope {
    const inner = this.enter(scope, target);
    return inner.size > 0 && this.#leadsToDynamicRef(target) ? inner : EMPTY;
  }

  dynamicTarget(ref: string, from: Place, scope: Scope): Located {
    const target = this.source.follow(ref, from);
    const name = ref.split('#')[1];
    const isDynamic = name && isObject(target.value) && target.value.$dynamicAnchor === name;
    return (isDynamic && scope.get(name)) || target;
  }

  /** `$recursiveRef` is of draft 2019-09. With no `$id`, files mean the schema that has the anchor. */
  recursiveTarget(ref: string, from: Place, scope: Scope): Located {
    const resource = this.source.resources.around(from);
    if (ref !== '#') return this.source.follow(ref, from);
    if (isRecursiveAnchor(resource)) return scope.get(RECURSIVE) ?? resource;
    for (let { pointer } = from; pointer !== resource.place.pointer;) {
      const around = this.source.at({ file: from.file, pointer });
      if (isRecursiveAnchor(around)) return around!;
      pointer = pointer.slice(0, pointer.lastIndexOf('/'));
    }
    return this.source.follow(ref, from);
  }

  #leadsToDynamicRef(start: Located): boolean {
    const reached = new Map([[keyOf(start.place), start]]);
    // Whoever imports a broken reference reports it.
    const unreported = new Faults();
    for (const [key, located] of reached) {
      const known = this.#isDynamic.get(key);
      if (known === false) continue;
      const { $ref, $dynamicRef, $recursiveRef } = Object(located.value);
      if (known || $dynamicRef || $recursiveRef) {
        this.#isDynamic.set(keyOf(start.place), true);
        return true;
      }
      const target =
        typeof $ref === 'string' &&
        unreported.attempt(() => this.source.follow($ref, located.place));
      for (const next of [...childrenOf(located), ...(target ? [target] : [])])
        if (typeof next.value === 'object') reached.set(keyOf(next.place), next);
    }
    for (const key of reached.keys()) this.#isDynamic.set(key, false);
    return false;
  }
}

export function keyOfScope(scope: Scope): string {
  return [...scope]
    .map(([name, { place }]) => ` ${name} ${keyOf(place)}`)
    .sort()
    .join('');
}
