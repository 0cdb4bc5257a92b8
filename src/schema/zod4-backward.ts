import * as core from 'zod/v4/core';
import { followPointer } from './hoist.js';
import { createShaper, type Shape } from './shape.js';
import type { JsonSchema } from './types.js';
import { copyDef } from './zod4-copy.js';
import { isZod4 } from './zod4-facts.js';

// A schema with a codec is run backwards, and backwards Zod fills in no defaults. So results go
// through a copy of it, in which each default is first taken forwards.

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

  function copyOf(given: unknown): unknown {
    if (Array.isArray(given)) return given.map(copyOf);
    if (!isZod4(given)) return given;
    if (!copies.has(given)) {
      const copy = core.util.clone(given, copyDef(given, copyOf));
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
