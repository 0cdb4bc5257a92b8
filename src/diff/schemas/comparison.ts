import type { Flow } from '../flow.js';
import type { Home } from '../read/definitions.js';
import type { Form } from '../read/form.js';
import type { Shape } from '../read/shape.js';
import type { Level, Pair } from '../types.js';

export interface Finding {
  level: Level;
  /** The sentence, less its subject. */
  predicate: string;
  /** The field that it is about, if not the value itself. */
  step?: string;
  home?: Home | undefined;
}

/** A part of a value, to be compared in its turn. */
export interface Link {
  step?: string;
  /** Tells this form of a union from the others: `"type" is "card"`. */
  variant?: string | undefined;
  /** The one that finds least counts, and of equals the first. */
  candidates(): Iterable<Comparison>;
  /** Stands for all that the candidate finds, whose details would mislead. */
  summary?(level: Level): Finding;
}

/** What differs between two schemas themselves, and which of their parts may differ. */
export interface Comparison {
  findings: Finding[];
  links: Link[];
}

/** Each pair is compared once. Links call these only when they are followed. */
export interface Comparer {
  flow: Flow;
  shapes(pair: Pair<Shape>): Comparison;
  forms(pair: Pair<Form>): Comparison;
}

export function linkTo(comparer: Comparer, pair: Pair<Shape>, step?: string): Link[] {
  if (pair[0].isAny && pair[1].isAny) return [];
  return [{ step, candidates: () => [comparer.shapes(pair)] }];
}

export function join(...parts: Partial<Comparison>[]): Comparison {
  return {
    findings: parts.flatMap(({ findings = [] }) => findings),
    links: parts.flatMap(({ links = [] }) => links),
  };
}
