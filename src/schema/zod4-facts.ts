import { isDeepStrictEqual } from 'node:util';
import type { $ZodDefaultDef, $ZodLazy, $ZodType, $ZodTypes } from 'zod/v4/core';
import { NO_JSON_FORM } from './types.js';

export const CHILD_KEYS = new Set([
  'catchall',
  'element',
  'in',
  'innerType',
  'items',
  'keyType',
  'left',
  'options',
  'out',
  'rest',
  'right',
  'valueType',
]);
const NOT_ON_THE_WIRE = new Set(['function', 'map', 'promise', 'set', 'symbol']);
const CHECKS_WITH_USER_CODE = new Set(['custom', 'properties', 'property']);

export interface ZodFacts {
  /** The schema, and all that it holds. */
  parts: ReadonlySet<$ZodType>;
  hasCodec: boolean;
  hasTransform: boolean;
  /** Any function of the user's may return a promise. */
  hasUserCode: boolean;
  isRecursive: boolean;
}

export function isZod4(value: unknown): value is $ZodType {
  return (value as Partial<$ZodType> | null | undefined)?._zod?.def !== undefined;
}

export function isCodec(schema: $ZodType): boolean {
  return schema._zod.traits.has('$ZodCodec');
}

export function factsOf(root: $ZodType): ZodFacts {
  const parts = new Set<$ZodType>();
  const facts = {
    parts,
    hasCodec: false,
    hasTransform: false,
    hasUserCode: false,
    isRecursive: false,
  };
  const ancestors = new Set<$ZodType>();
  function visit(schema: unknown, onTheWire: boolean): void {
    if (Array.isArray(schema)) return schema.forEach((each) => visit(each, onTheWire));
    if (!isZod4(schema)) return;
    facts.isRecursive ||= ancestors.has(schema);
    if (parts.has(schema)) return;
    parts.add(schema);
    ancestors.add(schema);
    const { def, bag } = (schema as $ZodTypes)._zod;
    const { type, checks = [] } = def;
    if (onTheWire && NOT_ON_THE_WIRE.has(type)) {
      throw new Error(`z.${type}() has no JSON form. Use an array, a record or a codec`);
    }
    if (onTheWire && (bag.Class === Map || bag.Class === Set)) throw new Error(NO_JSON_FORM);
    facts.hasCodec ||= type === 'pipe' && isCodec(schema);
    facts.hasTransform ||= type === 'transform';
    facts.hasUserCode ||=
      type === 'custom' || checks.some((check) => CHECKS_WITH_USER_CODE.has(check._zod.def.check));
    if (type === 'lazy') visit((schema as $ZodLazy)._zod.innerType, onTheWire);
    if (type === 'object') visit(Object.values(def.shape), onTheWire);
    for (const key in def) {
      if (CHILD_KEYS.has(key)) visit(Reflect.get(def, key), onTheWire && key !== 'out');
    }
    ancestors.delete(schema);
  }
  visit(root, true);
  facts.hasUserCode ||= facts.hasCodec || facts.hasTransform;
  return facts;
}

/** Zod counts every `z.preprocess` as optional, whose function would then be given `undefined`. */
export function isOptional(schema: $ZodType): boolean {
  const { def, optin } = (schema as $ZodTypes)._zod;
  const isPreprocess = def.type === 'pipe' && def.in._zod.def.type === 'transform';
  return isPreprocess ? isOptional(def.out) : optin !== undefined;
}

/** Whether a result of this schema can be `undefined`, which JSON has no way to write. */
export function mayGiveUndefined(schema: $ZodType): boolean {
  const { def, bag, values } = (schema as $ZodTypes)._zod;
  switch (def.type) {
    case 'any':
    case 'unknown':
    case 'optional':
    case 'void':
      return true;
    case 'custom':
      return bag.Class === undefined;
    case 'union':
      return def.options.some(mayGiveUndefined);
    case 'catch':
    case 'nullable':
    case 'readonly':
      return mayGiveUndefined(def.innerType);
    case 'lazy':
      return mayGiveUndefined((schema as $ZodLazy)._zod.innerType);
    case 'pipe':
      return mayGiveUndefined(isCodec(schema) ? def.in : def.out);
    default:
      return def.type !== 'default' && def.type !== 'prefault' && values?.has(undefined) === true;
  }
}

/**
 * A default's value, if it was given as a value and not as a function. Zod hides which, and
 * sampling cannot tell: `Date.now` gives the same twice. But Zod copies a plain value as it is read,
 * asking `Array.isArray` about it, and that is watched here for the length of one synchronous read.
 */
export function constantDefault(def: $ZodDefaultDef): { value: unknown } | undefined {
  const { isArray } = Array;
  const asked: unknown[] = [];
  const watch = (value: unknown): boolean => asked.push(value) > 0 && isArray(value);
  let value: unknown;
  Reflect.set(Array, 'isArray', watch);
  try {
    value = def.defaultValue;
  } finally {
    Reflect.set(Array, 'isArray', isArray);
  }
  const copied = asked.some((original) => isDeepStrictEqual(original, value));
  return copied && isDeepStrictEqual(value, def.defaultValue) ? { value } : undefined;
}
