import type { Home } from './definitions.js';
import type { Shape } from './shape.js';
import type { Term } from './terms.js';

export const KINDS = ['string', 'number', 'boolean', 'array', 'object', 'null'] as const;

export type Kind = (typeof KINDS)[number];

export interface Bound {
  value: number;
  exclusive: boolean;
}

/** A rule whose effect is not worked out. It is known only to be the same as another, or not. */
export interface Opaque {
  keyword: string;
  /** What it says besides its schemas. */
  data: string;
  shapes: Shape[];
  ordered: boolean;
}

export interface Field {
  shape: Shape;
  required: boolean;
  /** False for a name that only `required` has. */
  listed: boolean;
  home: Home | undefined;
  requiredAt: Home | undefined;
}

export interface Rules {
  /** The only values allowed, by their canonical JSON. */
  values?: ReadonlyMap<string, unknown> | undefined;
  /** Of a number's value, a string's length, or the count of items or fields. */
  min: Bound;
  max: Bound;
  /** An integer is a multiple of 1. */
  steps: number[];
  patterns: string[];
  formats: string[];
  mediaTypes: string[];
}

export interface Items {
  prefix: Shape[];
  rest: Shape;
  unique: boolean;
}

export interface Fields {
  named: ReadonlyMap<string, Field>;
  patterned: ReadonlyMap<string, Shape>;
  rest: Shape;
  names: Shape;
  /** A field, and another that it may not come without. */
  needs: [string, string][];
  /** A built-in envelope lists only what it always holds, though it may add a message or meta. */
  isEnvelope: boolean;
  /** Kept by `tagsOf`. */
  tags?: [string, unknown][] | undefined;
  /** What a field of this name must fit, whether it is listed or not. */
  shapeOf(name: string): Shape;
}

/** The values of one kind that one way through a schema allows. */
export interface Form extends Rules, Pick<Term, 'picks' | 'pins'> {
  kind: Kind;
  home: Home | undefined;
  opaque: Opaque[];
  items?: Items;
  fields?: Fields;
  /** For a string that holds JSON. */
  content?: Shape;
}

export function kindOf(value: unknown): Kind {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : (typeof value as Kind);
}

/** Whether a form is a plain list of values, and nothing more. */
export function isListed({ values, items, fields, opaque }: Form): boolean {
  return values !== undefined && !items && !fields && opaque.length === 0;
}
