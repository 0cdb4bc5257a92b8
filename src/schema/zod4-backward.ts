import * as core from 'zod/v4/core';
import { followPointer } from './hoist.js';
import { mapValues } from './map-schema.js';
import { createShaper, type Shape } from './shape.js';
import type { JsonSchema } from './types.js';
import { CHILD_KEYS, isZod4 } from './zod4-facts.js';

// A schema with a codec is run backwards, and backwards Zod fills in no defaults. So results go
// through a copy of it, in which each default is first taken forwards.

type Def = core.$ZodTypeDef & Record<string, unknown>;

export function isDefault({ _zod }: core.$ZodType): boolean {
  return _zod.def.type === 'default' || _zod.def.type === 'prefault';
}

function fillBeforeRun(copy: core.$ZodType, original: core.$ZodType): void {
  const { run } = copy._zod;
  copy._zod.run = (payload, context) => {
    if (payload.value !== undefined) return run(payload, context);
    const filled = original._zod.run(payload, { ...context, direction: 'forward' });
    return filled instanceof Promise
      ? filled.then((settled) => run(settled, context))
      : run(filled, context);
  };
}

export function withDefaultsBackward(root: core.$ZodType): core.$ZodType {
  const copies = new Map<core.$ZodType, core.$ZodType>();

  function copyDef(schema: core.$ZodType): Def {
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

  function copyOf(given: unknown): unknown {
    if (Array.isArray(given)) return given.map(copyOf);
    if (!isZod4(given)) return given;
    if (!copies.has(given)) {
      const copy = core.util.clone(given, copyDef(given));
      if (isDefault(given)) fillBeforeRun(copy, given);
      copies.set(given, copy);
    }
    return copies.get(given);
  }

  return copyOf(root) as core.$ZodType;
}

/** The shape of what a handler gives, which is a codec's decoded side. */
export function decodedShape(schema: core.$ZodType): Shape {
  const options = { io: 'output', unrepresentable: 'any', metadata: core.registry() } as const;
  const json = core.toJSONSchema(schema, options as core.ToJSONSchemaParams) as JsonSchema;
  return createShaper((ref) => followPointer(json, ref) as JsonSchema)(json);
}
