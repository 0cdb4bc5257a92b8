import { basename, extname } from 'node:path';
import { COMPONENT_PREFIX, componentName, nameIn } from '../../schema/hoist.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { keyOfScope, type DynamicScopes, type Scope } from './dynamic-scope.js';
import { Reach, type Faults } from './faults.js';
import { inside, keyOf, specError, type Located } from './place.js';
import type { Source } from './references.js';

interface Waiting extends Located {
  name: string;
  scope: Scope;
}

/** Gives the target of each schema's reference a name, and collects them all. */
export class Definitions {
  readonly reaches = new Map<string, Reach>();
  readonly #names = new Map<string, string>();
  /** The names that are taken, each with the last number that was put after it. */
  readonly #taken = new Map([['__proto__', 1]]);
  readonly #components = new Map<string, string>();
  readonly #waiting: Waiting[] = [];

  constructor(
    private readonly source: Source,
    private readonly scopes: DynamicScopes,
    private readonly faults: Faults,
  ) {}

  /** Gives the file's own components their names, before any other schema can take one. */
  declare({ value: components, place }: Located): void {
    if (!isObject(components)) return;
    const entries = Object.entries(components).map(([name, value]) => {
      const own = { value, place: inside(place, name) };
      const ref = isObject(value) && Object.keys(value).length === 1 ? value.$ref : undefined;
      // `Pet: { $ref: pet.yaml }` is one schema, whichever way it is reached.
      const isElsewhere = typeof ref === 'string' && !ref.startsWith('#');
      const target = isElsewhere && this.faults.attempt(() => this.source.follow(ref, own.place));
      return { name, own, target: target && target.place.file !== place.file ? target : own };
    });
    const { outermost } = this.scopes;
    for (const { name, own, target } of entries) {
      const isNamed = this.#names.has(this.#keyOf(target, outermost));
      const given = this.#name(isNamed ? own : target, outermost, name);
      this.#names.set(this.#keyOf(own, outermost), given);
      this.#components.set(name, given);
    }
  }

  /** The reference to a component, by the name that the file gives it. */
  component(name: string): string | undefined {
    const given = this.#components.get(name);
    return given && COMPONENT_PREFIX + given;
  }

  refer(target: Located, scope: Scope, reach?: Reach): string {
    const name = this.#name(target, scope);
    reach?.names.add(name);
    return COMPONENT_PREFIX + name;
  }

  /** A queue and not recursion: a chain of references can be longer than the stack is deep. */
  finish(
    convert: (schema: Located, reach: Reach, scope: Scope) => JsonSchema,
  ): Record<string, JsonSchema> {
    const all: Record<string, JsonSchema> = {};
    for (const waiting of this.#waiting) {
      const reach = new Reach();
      this.reaches.set(waiting.name, reach);
      all[waiting.name] = convert(waiting, reach, waiting.scope);
    }
    const firstReachedFrom = new Map<string, string>();
    for (const { name, place } of this.#waiting) {
      let at = name;
      for (; !firstReachedFrom.has(at) && all[at]!.$ref; at = nameIn(all[at]!.$ref!))
        firstReachedFrom.set(at, name);
      if (firstReachedFrom.get(at) !== name) continue;
      const problem = 'its $ref leads in a circle, and never to a schema. Define one.';
      this.faults.add(specError(place, problem, 'SPEC_REF_DANGLING'), this.reaches.get(at));
      all[at] = {};
    }
    return all;
  }

  #keyOf(target: Located, scope: Scope): string {
    return keyOf(target.place) + keyOfScope(this.scopes.forTarget(scope, target));
  }

  #name(target: Located, scope: Scope, wanted?: string): string {
    const key = this.#keyOf(target, scope);
    const known = this.#names.get(key);
    if (known) return known;
    const { file, pointer } = target.place;
    const last = pointer.split('/').findLast((step) => !/^(\d*|schema|items)$/.test(step));
    const base = componentName(wanted ?? last ?? basename(file, extname(file))) || '_';
    let name = base;
    while (this.#taken.has(name)) {
      const suffix = this.#taken.get(base)! + 1;
      this.#taken.set(base, suffix);
      name = `${base}${suffix}`;
    }
    this.#taken.set(name, 1);
    this.#names.set(key, name);
    this.#waiting.push({ ...target, name, scope: this.scopes.forTarget(scope, target) });
    return name;
  }
}
