import { StartupError } from '../startup/startup-error.js';
import { encodingResults } from './encode-result.js';
import { portable } from './portable.js';
import { shapeOf, type Shape } from './shape.js';
import { adaptStandard } from './standard.js';
import type { Adapter, Described, Schema, SchemaLike, Side } from './types.js';
import { missingWrapper } from './unwrapped.js';
import { writersFor } from './writer/generate.js';
import { adaptZod3, isZod3 } from './zod3.js';
import { decodedShape } from './zod4-backward.js';
import { isZod4 } from './zod4-facts.js';
import { adaptZod4 } from './zod4.js';

/** Tells a validator from a JSON Schema. */
export function isSchemaLike(value: unknown): value is SchemaLike {
  if (isZod4(value) || isZod3(value)) return true;
  const standard = (value as Partial<SchemaLike> | null | undefined)?.['~standard'];
  // What `z.toJSONSchema` returns is plain JSON, with a hidden `~standard` of its own.
  return typeof standard?.validate === 'function' && standard.vendor !== 'zod';
}

function adapt(given: unknown): Adapter {
  if (isZod4(given)) return adaptZod4(given);
  if (isZod3(given)) return adaptZod3(given);
  if (isSchemaLike(given)) return adaptStandard(given);
  throw new Error(
    missingWrapper(given) ??
      'this is not a schema. Give one such as z.object({ … }); JSON Schema belongs in oapi',
  );
}

/** `name` is the key that holds the schema, for the startup error. */
export function toSchema(given: unknown, where: string, name: string): Schema {
  function attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      const problem = `${name}: ${(cause as Error).message.replace(/\.$/, '')}.`;
      const code = /Duplicate schema id/.test(problem) ? 'SCHEMA_ID_CONFLICT' : 'SCHEMA_INVALID';
      throw new StartupError(code, where, problem, { cause });
    }
  }
  const adapter = attempt(() => adapt(given));
  const { parse, parseLarge, encode, plan, outline, optional, encodes, oneWay } = adapter;
  const described: Partial<Record<Side, Described>> = {};
  const shapes: Partial<Record<Side, Shape>> = {};
  const describe: Schema['describe'] = (side, rootName) =>
    rootName
      ? attempt(() => portable(adapter.describe(side, rootName)))
      : (described[side] ??= attempt(() => portable(adapter.describe(side))));
  const shape: Schema['shape'] = (side) => (shapes[side] ??= shapeOf(describe(side)));
  return {
    parse,
    parseLarge,
    encode: encodingResults(encode, () =>
      encodes && isZod4(given) ? decodedShape(given) : shape('response'),
    ),
    writer: plan && writersFor(plan),
    describe,
    shape,
    outline: outline ?? shape,
    optional,
    encodes,
    oneWay,
  };
}
