import type * as Converter from 'zod-to-json-schema';
import { loadLibrary } from '../startup/load-library.js';
import { mapSchema, mapValues } from './map-schema.js';
import { dropFlagged } from './portable.js';
import { COERCED_SCHEMA } from './spell.js';
import {
  BIGINT_SCHEMA,
  DATE_SCHEMA,
  FILE_SCHEMA,
  NO_JSON_FORM,
  RAW_SCHEMA,
  type Issue,
  type JsonSchema,
  type Side,
} from './types.js';
import { wireValue } from './wire-value.js';

// zod-to-json-schema is no longer maintained, so this is the only file that knows of it.

export type Parsed =
  { success: true; data: unknown } | { success: false; error: { issues: Issue[] } };

interface Zod3Def {
  typeName: string;
  description?: string;
  coerce?: boolean;
  unknownKeys?: string;
  catchall?: Zod3Schema;
  schema?: Zod3Schema;
  innerType?: Zod3Schema;
  type?: Zod3Schema;
  in?: Zod3Schema;
  options?: Zod3Schema[];
  getter?: () => Zod3Schema;
  value?: unknown;
  checks?: { kind: string; regex?: RegExp; local?: boolean }[];
  shape?: () => Record<string, Zod3Schema>;
  defaultValue?: () => unknown;
  effect?: { type: string; refinement?: (value: unknown, context: object) => unknown };
}

export interface Zod3Schema {
  _def: Zod3Def;
  safeParse(value: unknown): Parsed;
  safeParseAsync(value: unknown): Promise<Parsed>;
}

/** Zod 3 has no file type, and `z.instanceof(File)` keeps no trace of its class but its check. */
function acceptsOnlyFiles({ schema, effect }: Zod3Def): boolean {
  if (schema?._def.typeName !== 'ZodAny' || !effect?.refinement) return false;
  const accepts = (sample: unknown): boolean => {
    let accepted = true;
    try {
      const result = effect.refinement?.(sample, { path: [], addIssue: () => (accepted = false) });
      if (result instanceof Promise) result.catch(() => {});
    } catch {
      return false;
    }
    return accepted;
  };
  const lookalike = { name: 'sample', type: '', size: 0, lastModified: 0 };
  return !accepts(new Date(0)) && !accepts(lookalike) && accepts(new File([], 'sample'));
}

/** The wrapper that decides what becomes of `undefined`, if there is one. */
export function absenceOf({ _def: def }: Zod3Schema): string | undefined {
  if (def.typeName === 'ZodOptional' || def.typeName === 'ZodDefault') return def.typeName;
  const inner = def.typeName === 'ZodBranded' ? def.type : (def.innerType ?? def.schema ?? def.in);
  return inner && absenceOf(inner);
}

function mayBeAbsent(field: Zod3Schema): boolean {
  const { typeName, options, getter } = field._def;
  if (absenceOf(field) || /^Zod(Any|Catch|Undefined|Unknown|Void)$/.test(typeName)) return true;
  return getter ? mayBeAbsent(getter()) : options?.some(mayBeAbsent) === true;
}

/** The converter asks each field by parsing `undefined`, which would run the user's refinements. */
function withQuietFields(def: Zod3Def): Zod3Def {
  const quiet = (field: Zod3Schema): Zod3Schema =>
    Object.create(field, { isOptional: { value: () => mayBeAbsent(field) } }) as Zod3Schema;
  return { ...def, shape: () => mapValues(def.shape!(), quiet) };
}

function isBigint({ _def: def }: Zod3Schema): boolean {
  return def.typeName === 'ZodBigInt' || typeof def.value === 'bigint';
}

/** The converter folds a union of primitives into one `type`, where a bigint is an integer. */
function unfoldBigints(
  def: Zod3Def,
  convert: (schema: Zod3Schema) => JsonSchema,
): JsonSchema | undefined {
  const nullable = def.typeName === 'ZodNullable';
  const options = nullable ? [def.innerType!] : def.typeName === 'ZodUnion' ? def.options! : [];
  if (!options.some(isBigint)) return undefined;
  const anyOf = [...options.map(convert), ...(nullable ? [{ type: 'null' }] : [])];
  return { anyOf, ...(def.description && { description: def.description }) };
}

function correctString(json: JsonSchema, { checks = [] }: Zod3Def): JsonSchema {
  const copy = { ...json };
  dropFlagged(
    copy,
    checks.flatMap(({ regex }) => regex ?? []),
  );
  // JSON Schema's formats for times demand a zone.
  if (checks.some(({ kind, local }) => kind === 'time' || local)) delete copy.format;
  return copy;
}

function correct(json: JsonSchema, def: Zod3Def, side: Side): JsonSchema {
  const described = def.description ? { description: def.description } : {};
  switch (def.typeName) {
    case 'ZodDate':
      return { ...DATE_SCHEMA, ...described };
    case 'ZodBigInt':
      return { ...BIGINT_SCHEMA, ...described };
    case 'ZodBoolean':
      return def.coerce ? { ...json, ...COERCED_SCHEMA } : json;
    case 'ZodString':
      return correctString(json, def);
    case 'ZodLiteral':
      if (def.value === null) return { type: 'null', ...described };
      return typeof def.value === 'bigint' ? { ...BIGINT_SCHEMA, enum: [`${def.value}`] } : json;
    case 'ZodMap':
    case 'ZodSet':
      throw new Error(NO_JSON_FORM);
    case 'ZodEffects':
      if (def.effect?.type === 'preprocess') return { ...json, ...RAW_SCHEMA };
      return acceptsOnlyFiles(def) ? { ...FILE_SCHEMA, ...described } : json;
    case 'ZodDefault': {
      const { default: value, ...rest } = json;
      // Zod 3 keeps a function as it is, and wraps a plain value in this one.
      if (side === 'response' || !/^\(\) ?=> ?def$/.test(`${def.defaultValue}`)) return rest;
      return { ...rest, default: wireValue(value) };
    }
    case 'ZodObject': {
      const { additionalProperties, ...rest } = json;
      const strips = def.unknownKeys === 'strip' && def.catchall?._def.typeName === 'ZodNever';
      const required = Object.entries(def.shape!())
        .filter(
          ([name, field]) =>
            json.required?.includes(name) ||
            (side === 'response' && absenceOf(field) === 'ZodDefault'),
        )
        .map(([name]) => name);
      return { ...(strips ? rest : json), ...(required.length > 0 && { required }) };
    }
    default:
      return json;
  }
}

/** Draft 7 writes a tuple as a list under `items`. */
export function modernize(schema: JsonSchema): JsonSchema {
  return mapSchema(schema, (node) => {
    const { items, additionalItems, ...rest } = node;
    return Array.isArray(items)
      ? { ...rest, prefixItems: items, items: additionalItems ?? false }
      : node;
  });
}

/** Draft 7, corrected to show what crosses the wire. `effects` gathers the kinds that it meets. */
export function convertZod3(root: Zod3Schema, side: Side, effects: Set<string>): JsonSchema {
  const { zodToJsonSchema, ignoreOverride, parseDef } =
    loadLibrary<typeof Converter>('zod-to-json-schema');
  const standIns = new Map<object, object>();
  return zodToJsonSchema(root as never, {
    pipeStrategy: side === 'request' ? 'input' : 'output',
    override(def, refs, seen, again) {
      if ((def as Zod3Def).typeName === 'ZodObject' && standIns.get(def) !== def) {
        const standIn = standIns.get(def) ?? withQuietFields(def as Zod3Def);
        standIns.set(def, standIn).set(standIn, standIn);
        return parseDef(standIn, refs);
      }
      // A schema that is merely used twice is written twice; only recursion needs a reference.
      return seen?.jsonSchema && !again ? parseDef(def, refs, true) : ignoreOverride;
    },
    postProcess(json, def) {
      const { effect } = def as Zod3Def;
      if (effect) effects.add(effect.type);
      if (!json) return json;
      const convert = (option: Zod3Schema): JsonSchema => convertZod3(option, side, effects);
      const unfolded = 'anyOf' in json ? undefined : unfoldBigints(def as Zod3Def, convert);
      return (unfolded ?? correct(json as JsonSchema, def as Zod3Def, side)) as typeof json;
    },
  }) as JsonSchema;
}
