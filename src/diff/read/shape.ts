import type { Written } from '../types.js';
import { Definitions, type Home } from './definitions.js';
import { draftForms } from './draft.js';
import type { Form, Opaque } from './form.js';
import { refine } from './refine.js';
import { termsOf, type Term } from './terms.js';
import { asWritten, keywordsOf, stated } from './written.js';

/** The values that fit all of some schemas, however those are written. It is worked out on first use. */
export class Shape {
  #terms: Term[] | undefined;
  #drafts: Form[] | undefined;
  #forms: Form[] | undefined;

  constructor(
    private readonly sources: readonly Written[],
    private readonly shapes: Shapes,
  ) {}

  /** Whether nothing at all is asked of a value. */
  get isAny(): boolean {
    return this.sources.length === 0;
  }

  get isNever(): boolean {
    return this.drafts.length === 0;
  }

  get home(): Home | undefined {
    return this.shapes.definitions.homeOf(this.sources[0]);
  }

  get drafts(): readonly Form[] {
    return (this.#drafts ??= this.#ways().flatMap((term) => draftForms(term, this.shapes)));
  }

  /** A value fits the shape if it fits one of these. */
  get forms(): readonly Form[] {
    return (this.#forms ??= refine(this.drafts, this.shapes));
  }

  /** An annotation, such as `readOnly` or `default`, wherever in the schema it stands. */
  note(keyword: string): unknown {
    return this.#ways().flatMap(({ parts }) => stated([...parts], keyword))[0];
  }

  and(schema: Written): Shape {
    return this.shapes.of(...this.sources, schema);
  }

  #ways(): Term[] {
    return (this.#terms ??= termsOf(this.sources, this.shapes.definitions));
  }
}

/** The shapes of one description. The same schemas give the same shape, which is what ends recursion. */
export class Shapes {
  readonly definitions: Definitions;
  readonly text: Written = { type: 'string' };
  readonly #ids = new Map<Written, number>();
  readonly #made = new Map<string, Shape>();

  constructor(definitions: Readonly<Record<string, unknown>>) {
    this.definitions = new Definitions(definitions);
  }

  of(...schemas: unknown[]): Shape {
    const resolved = schemas.map((schema) => this.definitions.resolve(asWritten(schema)));
    const sources = [...new Set(resolved)].filter((schema) => keywordsOf(schema).length > 0);
    for (const source of sources) if (!this.#ids.has(source)) this.#ids.set(source, this.#ids.size);
    const key = `${sources.map((source) => this.#ids.get(source)).sort()}`;
    if (!this.#made.has(key)) this.#made.set(key, new Shape(sources, this));
    return this.#made.get(key)!;
  }

  union(keyword: string, branches: readonly Written[]): Opaque {
    const shapes = branches.map((branch) => this.of(branch));
    return { keyword, data: `${shapes.length}`, shapes, ordered: false };
  }
}
