import { isObject } from '../startup/check-options.js';
import { childOf, matches } from './inspect-shape.js';
import type { Shape } from './shape.js';
import { ROUNDED } from './spell.js';

/** How values arrive: as JSON, as text, or ready. */
export interface Reading {
  /**
   * Converts one level of a value for a shape that is no union. `narrow` takes only a type's own
   * spelling, so that a union gives `1` to its number before its boolean.
   */
  read(shape: Shape, raw: unknown, narrow?: boolean): unknown;
  /** Whether the value of an optional field counts as not given. Only text has such values. */
  isBlank?(shape: Shape, raw: unknown): boolean;
  /** Whether it may come from an HTML form, which sends a blank for each field that was left out. */
  isForm?: boolean;
  /** Finishes a value that no schema describes, or the user's code reads. By default it stays as it is. */
  untyped?(raw: unknown, shape: Shape | undefined): unknown;
  /** How the values inside a list or an object are read, if not in the same way. */
  inside?: Reading | undefined;
}

/** A value inside another that is to be read in its own way, as JSON inside a form. */
export class Embedded {
  constructor(
    readonly value: unknown,
    readonly reading: Reading,
  ) {}
}

export const AS_IS: Reading = { read: (_shape, raw) => raw };

/** Enough to tell real alternatives apart. Unbounded, nested unions would take exponential time. */
const LOOKAHEAD = 3;

function within(size: number, minimum: unknown, maximum: unknown): boolean {
  return !(size < (minimum as number) || size > (maximum as number));
}

function hasKind({ kind }: Shape, value: unknown): boolean {
  switch (kind) {
    case 'any':
      return true;
    case 'integer':
      return Number.isInteger(value);
    case 'null':
      return value === null;
    case 'date':
      return value instanceof Date;
    case 'file':
      return value instanceof Blob;
    case 'array':
      return Array.isArray(value);
    case 'object':
      return isObject(value);
    default:
      return typeof value === kind;
  }
}

function keepsRules({ rules, values }: Shape, value: unknown): boolean {
  if (typeof value === 'object' && value !== null) {
    return !Array.isArray(value) || within(value.length, rules.minItems, rules.maxItems);
  }
  if (values && !values.includes(typeof value === 'bigint' ? `${value}` : value)) return false;
  if (typeof value === 'string') {
    return within(value.length, rules.minLength, rules.maxLength) && matches(rules.pattern, value);
  }
  if (typeof value !== 'number') return true;
  const outside =
    value <= (rules.exclusiveMinimum as number) || value >= (rules.exclusiveMaximum as number);
  return !outside && within(value, rules.minimum, rules.maximum);
}

/** A quick opinion on whether a value suits a shape. It picks alternatives; it never validates. */
export function fits(
  shape: Shape,
  raw: unknown,
  reading: Reading,
  depth = LOOKAHEAD,
  narrow = false,
): boolean {
  if (shape.raw) return true;
  if (shape.kind === 'union')
    return shape.options.some((option) => fits(option, raw, reading, depth, narrow));
  const value = reading.read(shape, raw, narrow);
  if (value instanceof Embedded) return fits(shape, value.value, value.reading, depth, narrow);
  if (!hasKind(shape, value) || !keepsRules(shape, value)) return false;
  if (depth === 0) return true;

  const childFits = (key: string | number, item: unknown): boolean => {
    const child = childOf(shape, key);
    if (!child) return shape.rules.additionalProperties !== false;
    const optional = typeof key === 'string' && !shape.required.has(key);
    if (optional && (item === undefined || reading.isBlank?.(child, item))) return true;
    return fits(child, item, reading.inside ?? reading, depth - 1, narrow);
  };
  if (shape.kind === 'array')
    return (value as unknown[]).every((item, index) => childFits(index, item));
  if (shape.kind !== 'object') return true;
  const fields = value as Record<string, unknown>;
  for (const name of shape.required) if (fields[name] === undefined) return false;
  return Object.keys(fields).every((name) => childFits(name, fields[name]));
}

/** Whether an object's literal fields, its discriminator among them, agree with a shape. */
function tagsAgree(shape: Shape, raw: unknown, reading: Reading): boolean {
  if (!isObject(raw)) return true;
  return [...(shape.properties ?? [])].every(
    ([name, field]) => field.values?.length !== 1 || fits(field, raw[name], reading, 0),
  );
}

/** A format with no pattern, such as a URL, refuses most text in a way that `fits` cannot see. */
function isVague({ kind, rules }: Shape): boolean {
  return kind === 'string' && rules.format !== undefined && rules.pattern === undefined;
}

/** Whether a value is of a shape's type, or would be but for its size. */
function isMeantFor(shape: Shape, raw: unknown, reading: Reading): boolean {
  const value = reading.read(shape, raw);
  if (value instanceof Embedded) return isMeantFor(shape, value.value, value.reading);
  return hasKind(shape, value) || Object.is(value, ROUNDED);
}

/** The first option that suits a value, or else the nearest, so that the errors make sense. */
export function chooseOption(
  { options }: Shape,
  raw: unknown,
  reading: Reading,
): Shape | undefined {
  const ofItsKind = options.filter((option) => fits(option, raw, reading, 0));
  if (ofItsKind.length === 1) return ofItsKind[0];
  return (
    ofItsKind.find((option) => !isVague(option) && fits(option, raw, reading, LOOKAHEAD, true)) ??
    ofItsKind.find(isVague) ??
    ofItsKind.find((option) => fits(option, raw, reading)) ??
    ofItsKind.find((option) => tagsAgree(option, raw, reading)) ??
    ofItsKind[0] ??
    options.find((option) => option.kind === 'union' || isMeantFor(option, raw, reading))
  );
}
