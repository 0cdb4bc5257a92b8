import * as core from 'zod/v4/core';
import { mapValues } from './map-schema.js';
import { CHILD_KEYS } from './zod4-facts.js';

const FORGETFUL = { attach() {}, guard() {}, alloc: (...given: unknown[]) => given[2] };

type Def = core.$ZodTypeDef & Record<string, unknown>;

/** A definition with other children. Those through which a schema can hold itself are made late. */
export function copyDef(schema: core.$ZodType, copyOf: (child: unknown) => unknown): Def {
  const def = schema._zod.def as Def;
  if (def.type === 'lazy') {
    const getter = (): unknown => copyOf((schema as core.$ZodLazy)._zod.innerType);
    return { type: 'lazy', checks: def.checks, getter };
  }
  // Descriptors, since a default's value and an object's shape may be getters.
  const fields: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(def);
  const field = { configurable: true, enumerable: true };
  for (const key of CHILD_KEYS)
    if (key in def) fields[key] = { ...field, writable: true, value: copyOf(def[key]) };
  if (def.type === 'object') {
    const lazily = (child: unknown): PropertyDescriptor => ({
      ...field,
      get: () => copyOf(child),
    });
    const shape = Object.defineProperties({}, mapValues(def.shape as Def, lazily));
    fields.shape = { ...field, writable: true, value: shape };
  }
  return Object.defineProperties({}, fields) as Def;
}

/**
 * In a recursive schema, Zod keeps the issues of every option that a union has passed over, so a
 * valid body can fill the heap. Its only switch is global, and is read as a schema is made.
 */
export function cloneWithoutMemory(schema: core.$ZodType, def: Def): core.$ZodType {
  const config = core.config();
  const memoizer: unknown = Reflect.get(config, 'memoizer');
  Reflect.set(config, 'memoizer', FORGETFUL);
  try {
    return core.clone(schema, def);
  } finally {
    Reflect.set(config, 'memoizer', memoizer);
  }
}
