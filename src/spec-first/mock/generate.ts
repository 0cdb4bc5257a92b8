import { AS_IS, fits } from '../../schema/fits.js';
import { childOf, mayBe } from '../../schema/inspect-shape.js';
import type { Kind, Shape } from '../../schema/shape.js';
import type { JsonSchema } from '../../schema/types.js';
import { isObject } from '../../startup/check-options.js';
import { isBarred } from '../check/prune.js';
import type { SchemaSet } from '../check/schema-set.js';
import { isLooseMoment, numbersFor, textsFor } from './scalars.js';
import { apartFrom } from './set-apart.js';

/** Optional lists and objects are made down to this depth, or the deepest that stays within `ROOM` values. */
const MAX_DEPTH = 8;
const ROOM = 500;
/** For all the tries at one value. */
const MAX_STEPS = 20_000;
/** How many candidates a place gets. */
const MAX_TRIES = 24;

/** Where in the whole a value is being made. */
interface Spot {
  depth: number;
  /** Which of a list's items it is in, where they must differ. */
  nth: number;
  /** What an example further up has here. */
  hints: unknown[];
  /** Whether the validator has its say. That is slow, and so is kept for what has failed without. */
  isCareful: boolean;
}

/** The examples that a schema gives of itself. */
export function examplesIn({ example, examples }: JsonSchema): unknown[] {
  return [example, ...(Array.isArray(examples) ? examples : [])].filter((one) => one !== undefined);
}

function kindsOf({ kind, rules }: Shape): Kind[] {
  if (kind !== 'any') return [kind];
  const has = (words: RegExp): boolean => Object.keys(rules).some((name) => words.test(name));
  if (has(/^(minimum|maximum|multipleOf)/) || /^(int\d+|float|double)$/.test(`${rules.format}`))
    return ['integer'];
  return has(/^(format|pattern|m..Length)$/)
    ? ['string']
    : ['object', 'string', 'integer', 'array', 'null'];
}

/** Makes a value for one shape, field by field: a wrong example costs only its own field. */
class Generation {
  /** The objects that are being made, by their fields: a shape's own identity depends on the way to it. */
  readonly #open = new Set<unknown>();
  steps = 0;
  isCut = false;

  constructor(
    private readonly schemas: SchemaSet,
    private readonly usesExamples: boolean,
    private readonly maxDepth: number,
  ) {}

  value(shape: Shape, spot: Spot): unknown {
    const takes = (value: unknown): boolean => this.schemas.takes(shape, 'response', value);
    const hasty = spot.isCareful ? this.value(shape, { ...spot, isCareful: false }) : undefined;
    if (hasty !== undefined && takes(hasty)) return hasty;
    const isScalar = !mayBe(shape, 'object') && !mayBe(shape, 'array');
    let skipped = isScalar && shape.kind !== 'union' ? spot.nth : 0;
    let tries = MAX_TRIES + skipped;
    let first: unknown;
    for (const value of ++this.steps > MAX_STEPS ? [] : this.#candidates(shape, spot)) {
      if (value !== undefined && (spot.isCareful ? takes(value) : fits(shape, value, AS_IS, 0))) {
        if (skipped-- === 0) return value;
        first ??= value;
      }
      if (--tries === 0) break;
    }
    return first;
  }

  *#candidates(shape: Shape, spot: Spot): Generator<unknown> {
    const { rules, values, properties } = shape;
    const stated = this.usesExamples ? [...examplesIn(rules), rules.default] : [];
    const hints = [...new Set([...spot.hints, ...stated])].filter(
      (hint) => hint !== undefined && !isLooseMoment(rules, hint),
    );
    // The example may be that of one part of an `allOf`, and lack the others' fields.
    const isComposed = (properties?.size ?? 0) > Object.keys(rules.properties ?? {}).length;
    if (shape.kind !== 'union' && !isComposed)
      yield* hints.filter((hint) => spot.nth === 0 || typeof hint !== 'object');
    if (values) return yield* values.filter((value) => !hints.some((hint) => hint === value));
    const inner = { ...spot, hints };
    for (const kind of kindsOf(shape)) {
      if (kind === 'union') yield* this.#options(shape, inner);
      if (kind === 'object') yield* this.#objects(shape, inner);
      if (kind === 'array') yield* this.#arrays(shape, inner);
      if (kind === 'string' || kind === 'file') yield* textsFor(rules);
      if (kind === 'integer' || kind === 'number') yield* numbersFor(rules, kind === 'integer');
      if (kind === 'boolean') yield* [true, false];
      if (kind === 'null') yield null;
    }
  }

  *#options({ options }: Shape, spot: Spot): Generator<unknown> {
    const isDeep = spot.depth >= this.maxDepth;
    const rank = (option: Shape): number => {
      if (spot.hints.some((hint) => hint !== null && fits(option, hint, AS_IS, 1))) return 0;
      if (option.kind === 'null') return 2;
      return isDeep && mayBe(option, 'object') ? 3 : 1;
    };
    const ranked = options
      .map((option) => ({ option, rank: rank(option) }))
      .sort((a, b) => a.rank - b.rank);
    this.isCut ||= ranked.some((each) => each.rank === 3);
    for (const { option } of ranked) yield this.value(option, spot);
    if (!spot.isCareful) return;
    // The options of a `oneOf` may overlap, and then a value has to be set apart from the others.
    for (const { option } of ranked) {
      yield this.value(option, { ...spot, nth: spot.nth + 1, isCareful: false });
      yield apartFrom(options, option, this.value(option, { ...spot, isCareful: false }));
    }
  }

  #child(shape: Shape | undefined, key: string | number, spot: Spot): unknown {
    const hints = spot.hints.filter(
      (hint) => typeof hint === 'object' && Object.hasOwn(Object(hint), key),
    );
    const own = hints.map((hint) => Reflect.get(hint as object, key));
    return this.value(shape ?? this.schemas.joined([]), {
      ...spot,
      depth: spot.depth + 1,
      hints: own,
    });
  }

  /** Whether there is room for a value that could be left out. */
  #hasRoom(shape: Shape | undefined, { depth }: Spot): boolean {
    if (!shape || depth < this.maxDepth || !(mayBe(shape, 'object') || mayBe(shape, 'array')))
      return true;
    this.isCut = true;
    return false;
  }

  *#arrays(shape: Shape, spot: Spot): Generator<unknown> {
    const {
      minItems = 0,
      maxItems = Infinity,
      minContains = 1,
    } = shape.rules as Record<string, number>;
    const { contains, uniqueItems } = shape.rules;
    const least = Math.max(minItems, contains ? shape.prefix.length + minContains : 0);
    const hinted = spot.hints.find(Array.isArray)?.length;
    const usual = this.#hasRoom(shape.rest, spot) ? Math.max(shape.prefix.length, hinted ?? 1) : 0;
    const rest = contains
      ? this.schemas.joined([contains as JsonSchema, ...(shape.rest?.sources ?? [])])
      : shape.rest;
    for (const length of new Set([Math.min(Math.max(least, usual), maxItems), least])) {
      const items: unknown[] = [];
      for (let at = 0; at < length && items.length === at; at++) {
        const item = this.#child(shape.prefix[at] ?? rest, at, {
          ...spot,
          nth: uniqueItems ? at : spot.nth,
        });
        if (item !== undefined) items.push(item);
      }
      if (items.length >= least) yield items;
    }
  }

  *#objects(shape: Shape, spot: Spot): Generator<unknown> {
    if (spot.hints.some((hint) => !isObject(hint)))
      spot = { ...spot, hints: spot.hints.filter(isObject) };
    const identity = shape.rules.properties ?? shape;
    if (this.#open.has(identity)) return;
    // Where a condition holds, its branch has a say in the fields.
    const branches = (): Shape[] =>
      shape.conditional.map(({ sources }) => this.schemas.joined([...sources, ...shape.sources]));
    for (const each of [shape, ...(spot.isCareful ? branches() : [])]) {
      this.#open.add(identity);
      const fields = this.#fields(each, spot);
      this.#open.delete(identity);
      if (!fields) return;
      yield Object.fromEntries(fields);
      const needed = fields.filter(([name]) => each.required.has(name));
      const others = fields.filter(([name]) => !each.required.has(name));
      const more = Number(each.rules.minProperties ?? 0) - needed.length;
      yield Object.fromEntries([...needed, ...others.slice(0, Math.max(more, 0))]);
      if (shape.conditional.length === 0)
        for (const one of others) yield Object.fromEntries([...needed, one]);
    }
  }

  #fields(shape: Shape, spot: Spot): [string, unknown][] | undefined {
    const { properties = new Map<string, Shape>(), rest, rules, patterned } = shape;
    const required = new Set([...shape.required, ...(rules.required ?? [])]);
    const names = new Set([...properties.keys(), ...required]);
    const wanted = Math.min(
      Number(rules.minProperties ?? (rest && rest.kind !== 'any' ? 1 : 0)),
      MAX_STEPS,
    );
    const naming = {
      ...(patterned[0] && { pattern: patterned[0][0] }),
      ...Object(rules.propertyNames),
    };
    for (let nth = 0, left = wanted - names.size; nth < left; nth++) {
      const isFree = Object.keys(naming).every((keyword) => keyword === 'type');
      const name =
        isFree ||
        this.value(this.schemas.joined([{ ...naming, type: 'string' }]), {
          ...spot,
          nth,
          hints: [],
        });
      names.add(typeof name === 'string' ? name : `property${nth + 1}`);
    }
    const fields: [string, unknown][] = [];
    for (const name of names) {
      const field = childOf(shape, name);
      const isNeeded = required.has(name) || fields.length < Number(rules.minProperties ?? 0);
      if (field && isBarred(field, 'response') && !required.has(name)) continue;
      const value =
        isNeeded || this.#hasRoom(field, spot) ? this.#child(field, name, spot) : undefined;
      if (value !== undefined) fields.push([name, value]);
      else if (required.has(name)) return undefined;
    }
    return fields;
  }
}

/** A value that a result's shape takes, the same each time. Nothing, if none is found. */
export function generate(shape: Shape, schemas: SchemaSet, usesExamples: boolean): unknown {
  const spot = { depth: 0, nth: 0, hints: [], isCareful: false };
  let depth = 1;
  for (; depth < MAX_DEPTH; depth++) {
    const deeper = new Generation(schemas, usesExamples, depth + 1);
    deeper.value(shape, spot);
    if (deeper.steps > ROOM) break;
    if (!deeper.isCut) depth = MAX_DEPTH;
  }
  for (const maxDepth of [depth, 0]) {
    const value = new Generation(schemas, usesExamples, maxDepth).value(shape, {
      ...spot,
      isCareful: true,
    });
    if (value !== undefined) return value;
  }
  return undefined;
}
