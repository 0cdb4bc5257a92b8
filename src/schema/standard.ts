import { isDeepStrictEqual } from 'node:util';
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { once } from '../startup/once.js';
import { arktypeOptions, correctArktype } from './arktype.js';
import { correctEffect, EFFECT_FIX, isNamedByUser, type EffectNotes } from './effect.js';
import { hoist } from './hoist.js';
import { mapSchema } from './map-schema.js';
import { shapeOf } from './shape.js';
import { strip } from './strip.js';
import {
  MAX_ISSUES,
  type Adapter,
  type Checked,
  type Described,
  type JsonSchema,
  type SchemaLike,
  type Side,
} from './types.js';
import { valibotOptions } from './valibot.js';

/** Without what a default alone changes, the two sides differ only where something transforms. */
function withoutDefaults(schema: JsonSchema): JsonSchema {
  return mapSchema(
    schema,
    ({ $schema, default: _value, required, additionalProperties, ...rest }) => {
      const options = (rest.anyOf as JsonSchema[] | undefined)?.filter((option) => !option.not);
      // Only one side may show that `undefined` is allowed.
      if (options?.length === 1) return options[0]!;
      return typeof additionalProperties === 'object' ? { ...rest, additionalProperties } : rest;
    },
  );
}

function settle(result: StandardSchemaV1.Result<unknown>): Checked {
  if (!result.issues) return { value: result.value };
  const issues = Array.from(result.issues).slice(0, MAX_ISSUES);
  return {
    issues: issues.map((issue) => ({
      path: Array.from(issue.path ?? [], (step) => (typeof step === 'object' ? step.key : step)),
      message: issue.message,
      code: `${Reflect.get(issue, 'code') ?? Reflect.get(issue, 'type') ?? 'invalid'}`,
    })),
  };
}

/** Any Standard Schema that offers Standard JSON Schema. The standard leaves dates and files open. */
export function adaptStandard(schema: SchemaLike): Adapter {
  const standard = schema['~standard'] as SchemaLike['~standard'] &
    Partial<StandardJSONSchemaV1.Props>;
  const { vendor, jsonSchema } = standard;
  if (!jsonSchema) {
    const fix =
      vendor === 'effect'
        ? EFFECT_FIX
        : 'For Valibot, wrap it in toStandardJsonSchema() from @valibot/to-json-schema';
    throw new Error(`this ${vendor} schema offers no Standard JSON Schema. ${fix}`);
  }
  const notes = { transforms: false, optional: false };
  const effect: EffectNotes = { identifiers: new Set() };
  const toJsonSchema = (side: Side): JsonSchema => {
    const convert = (libraryOptions?: Record<string, unknown>): JsonSchema =>
      jsonSchema[side === 'request' ? 'input' : 'output']({
        target: 'draft-2020-12',
        libraryOptions,
      });
    if (vendor === 'valibot') return convert(valibotOptions(side, notes));
    if (vendor === 'arktype') return correctArktype(convert(arktypeOptions(side)), schema);
    return vendor === 'effect' ? correctEffect(convert(), schema, effect) : convert();
  };
  const sides = { request: toJsonSchema('request'), response: toJsonSchema('response') };
  function describe(side: Side, rootName?: string): Described {
    if (side === 'request' && effect.unreadable) throw new Error(effect.unreadable);
    return hoist(sides[side], {
      rootName,
      keepNames: vendor === 'effect' && isNamedByUser(sides[side], effect),
    });
  }

  const outputShape = once(() => shapeOf(describe('response')));
  // Valibot strips by itself; ArkType keeps undeclared keys.
  const finish = (checked: Checked): Checked =>
    checked.issues || vendor === 'valibot'
      ? checked
      : { value: strip(outputShape(), checked.value) };
  const parse: Adapter['parse'] = (value) => {
    const result = standard.validate(value);
    return result instanceof Promise ? result.then(settle).then(finish) : finish(settle(result));
  };
  const absent = parse(undefined);
  if (absent instanceof Promise) absent.catch(() => {});
  return {
    parse,
    encode: parse,
    describe,
    optional: absent instanceof Promise ? notes.optional : !absent.issues,
    encodes: false,
    oneWay:
      notes.transforms ||
      !isDeepStrictEqual(withoutDefaults(sides.request), withoutDefaults(sides.response)),
  };
}
