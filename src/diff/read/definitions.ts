import type { Written } from '../types.js';
import { ITEM, OTHER_FIELDS } from '../words.js';
import { asWritten, entriesIn, keywordsOf, listIn, nameIn } from './written.js';

/** Where a schema is written: in which named one, and how deep. */
export interface Home {
  name: string;
  steps: readonly string[];
}

export function within(home: Home | undefined, step: string): Home | undefined {
  return home && { name: home.name, steps: [...home.steps, step] };
}

/** The named schemas of one description. */
export class Definitions {
  readonly #byName = new Map<string, Written>();
  readonly #homes = new Map<Written, Home>();
  readonly #heirs = new Map<Written, Written[]>();

  constructor(given: Readonly<Record<string, unknown>>) {
    for (const [name, schema] of Object.entries(given)) {
      this.#byName.set(name, asWritten(schema));
      this.#house(schema, { name, steps: [] });
    }
    for (const schema of this.#byName.values()) {
      for (const parent of listIn(schema, 'allOf').map((part) => this.resolve(part))) {
        if (!this.#heirs.has(parent)) this.#heirs.set(parent, []);
        this.#heirs.get(parent)!.push(schema);
      }
    }
  }

  target(reference: unknown): Written {
    return asWritten(this.#byName.get(nameIn(reference)));
  }

  /** Follows references for as long as nothing that counts stands beside them. */
  resolve(schema: Written): Written {
    let at = schema;
    for (let hops = this.#byName.size; hops > 0 && `${keywordsOf(at)}` === '$ref'; hops--)
      at = this.target(at.$ref);
    return at;
  }

  homeOf(schema: Written | undefined): Home | undefined {
    return schema && this.#homes.get(schema);
  }

  /** The named schemas that extend one through `allOf`, at any remove. */
  heirsOf(parent: Written): Written[] {
    const found = new Set(this.#heirs.get(parent));
    for (const heir of found) for (const next of this.#heirs.get(heir) ?? []) found.add(next);
    return [...found];
  }

  #house(given: unknown, home: Home): void {
    if (typeof given !== 'object' || given === null) return;
    const schema = given as Written;
    this.#homes.set(schema, home);
    for (const keyword of ['allOf', 'anyOf', 'oneOf']) {
      const parts = schema[keyword];
      if (Array.isArray(parts)) for (const part of parts) this.#house(part, home);
    }
    for (const [name, field] of entriesIn(schema, 'properties'))
      this.#house(field, within(home, name)!);
    this.#house(schema.items, within(home, ITEM)!);
    this.#house(schema.additionalProperties, within(home, OTHER_FIELDS)!);
  }
}
