import type { Written } from '../types.js';
import type { Definitions } from './definitions.js';
import { asWritten, entriesIn, listIn } from './written.js';

export interface Union {
  keyword: 'anyOf' | 'oneOf';
  branches: Written[];
}

/** One way through a schema's unions: a value fits it if it fits the own keywords of every part. */
export interface Term {
  parts: Set<Written>;
  /** The branch taken in each `oneOf`. */
  picks: { of: Written; branch: number }[];
  /** The values that a discriminator gives its field on this way. */
  pins: { field: string; values: string[] }[];
  /** Unions that were not entered, for there were too many ways. */
  closed: Union[];
}

/** Unions inside `allOf` multiply. Once this many branches have been taken again, a union is left closed. */
const MAX_REPEATS = 128;

function pinsOf(schema: Written, branch: Written, definitions: Definitions): Term['pins'] {
  const discriminator = asWritten(schema.discriminator);
  const field = discriminator.propertyName;
  const target = definitions.resolve(branch);
  const home = definitions.homeOf(target);
  // A branch that is written in place has no name to be known by.
  const isNamed = home && definitions.target(home.name) === target;
  if (typeof field !== 'string' || !isNamed) return [];
  const mapped = entriesIn(discriminator, 'mapping')
    .filter(([, reference]) => definitions.resolve(definitions.target(reference)) === target)
    .map(([value]) => value);
  return [{ field, values: mapped.length > 0 ? mapped : [home.name] }];
}

function unionsOf(schema: Written, definitions: Definitions): Union[] {
  const listed = (['anyOf', 'oneOf'] as const)
    .filter((keyword) => Array.isArray(schema[keyword]))
    .map((keyword) => ({ keyword, branches: listIn(schema, keyword) }));
  if (listed.length > 0 || !schema.discriminator) return listed;
  const heirs = definitions.heirsOf(schema);
  return heirs.length > 0 ? [{ keyword: 'anyOf', branches: [schema, ...heirs] }] : [];
}

/** Multiplies out the references, `allOf`s and unions of some schemas that must all hold. */
export function termsOf(schemas: readonly Written[], definitions: Definitions): Term[] {
  const entered = new Set<Written>();
  let repeats = 0;

  function choose(term: Term, schema: Written, union: Union): Term[] {
    const isTaken = (branch: Written): boolean =>
      branch !== schema && term.parts.has(definitions.resolve(branch));
    // A subtype that extends its parent has made the parent's choice.
    const isExclusive = union.keyword === 'oneOf' && !schema.discriminator;
    if (!isExclusive && union.branches.some(isTaken)) return [term];
    if (entered.has(schema)) {
      if (repeats >= MAX_REPEATS) return [{ ...term, closed: [...term.closed, union] }];
      repeats += union.branches.length;
    }
    entered.add(schema);
    return union.branches.flatMap((branch, at) =>
      add(branch, {
        parts: new Set(term.parts),
        picks: isExclusive ? [...term.picks, { of: schema, branch: at }] : term.picks,
        pins: [...term.pins, ...pinsOf(schema, branch, definitions)],
        closed: term.closed,
      }),
    );
  }

  function addAll(parts: readonly Written[], term: Term): Term[] {
    return parts.reduce((terms, part) => terms.flatMap((each) => add(part, each)), [term]);
  }

  function add(schema: Written, term: Term): Term[] {
    if (term.parts.has(schema)) return [term];
    term.parts.add(schema);
    const referred = schema.$ref === undefined ? [] : [definitions.target(schema.$ref)];
    return unionsOf(schema, definitions).reduce(
      (terms, union) => terms.flatMap((each) => choose(each, schema, union)),
      addAll([...referred, ...listIn(schema, 'allOf')], term),
    );
  }

  return addAll(schemas, { parts: new Set(), picks: [], pins: [], closed: [] });
}
