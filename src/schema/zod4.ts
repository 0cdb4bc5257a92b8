import * as core from 'zod/v4/core';
import { once } from '../startup/once.js';
import { MAX_ISSUES, type Adapter, type Checked, type SchemaLike } from './types.js';
import { planZod4 } from './writer/zod4-plan.js';
import { isDefault, withDefaultsBackward } from './zod4-backward.js';
import { boundZod4 } from './zod4-bounded.js';
import { describeZod4 } from './zod4-describe.js';
import { factsOf, isOptional } from './zod4-facts.js';
import { outlineZod4 } from './zod4-outline.js';

type Context = core.ParseContextInternal;

function settle({ value, issues }: core.ParsePayload, context: Context): Checked {
  if (issues.length === 0) return { value };
  return {
    issues: issues.slice(0, MAX_ISSUES).map((raw) => {
      const { path, message, code } = core.util.finalizeIssue(raw, context, core.config());
      return { path, message, code };
    }),
  };
}

/**
 * One level under `safeParse`, for two reasons. This runs a schema once and gives a promise only if
 * some refinement did, and it words only the issues that will be sent.
 */
function run(schema: core.$ZodType, value: unknown, context: Context): Checked | Promise<Checked> {
  const payload = schema._zod.run({ value, issues: [] }, context);
  return payload instanceof Promise
    ? payload.then((settled) => settle(settled, context))
    : settle(payload, context);
}

export function adaptZod4(schema: core.$ZodType): Adapter {
  const { parts, hasCodec, hasTransform, hasUserCode, isRecursive } = factsOf(schema);
  // Early Zod 4 releases have no `compile`. It waits for the first request, to keep startup short.
  const compile = Reflect.get(core, 'compile') as typeof core.compile | undefined;
  const bounded = once(() => boundZod4(schema, isRecursive));
  const remembers = Reflect.get(core.config(), 'memoizer') !== undefined;
  const forward = once(() => {
    // Later releases check each object of a recursive schema once by themselves.
    if (isRecursive && !remembers) return bounded();
    return hasUserCode || !compile || core.config().jitless ? schema : compile(schema);
  });
  const backward = once(() => ([...parts].some(isDefault) ? withDefaultsBackward(schema) : schema));
  const parse: Adapter['parse'] = (value) => run(forward(), value, { async: hasUserCode });
  return {
    parse,
    parseLarge: (value) => run(bounded(), value, { async: hasUserCode }),
    encode: hasCodec
      ? (value) => run(backward(), value, { async: true, direction: 'backward' })
      : parse,
    plan: hasUserCode ? undefined : () => planZod4(schema),
    describe: (side, name) => describeZod4(schema, side, name),
    outline: outlineZod4(schema, parts),
    optional: isOptional(schema),
    encodes: hasCodec,
    oneWay: hasTransform,
  };
}

/** The schemas that have an `id`, if the value is a Zod registry. */
export function registryEntries(value: object): [string, SchemaLike][] | undefined {
  const entries: unknown = Reflect.get(value, '_idmap');
  return entries instanceof Map ? [...entries] : undefined;
}

export function fromGlobalRegistry(id: string): SchemaLike | undefined {
  return core.globalRegistry._idmap.get(id);
}
