import { isDeepStrictEqual } from 'node:util';
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { once } from '../startup/once.js';
import { hoist } from './hoist.js';
import { mapSchema } from './map-schema.js';
import { shapeOf } from './shape.js';
import { strip } from './strip.js';
import {
  BIGINT_SCHEMA,
  DATE_SCHEMA,
  FILE_SCHEMA,
  MAX_ISSUES,
  type Adapter,
  type Checked,
  type Described,
  type JsonSchema,
  type SchemaLike,
  type Side,
} from './types.js';

type Node = Record<string, unknown>;

const VALIBOT_NATIVES: Readonly<Record<string, JsonSchema>> = {
  date: DATE_SCHEMA,
  bigint: BIGINT_SCHEMA,
  file: FILE_SCHEMA,
  blob: FILE_SCHEMA,
  loose_object: { additionalProperties: true },
};
/** The transformations that give the type that they take. */
const VALIBOT_TIDYING =
  /^(brand|flavor|readonly|normalize|trim\w*|to_\w+_case|to_m(in|ax)_value|(filter|sort)_items)$/;

function valibotOptions(side: Side, noteTransform: () => void): Node {
  return {
    errorMode: 'ignore',
    overrideSchema({
      valibotSchema: node,
      jsonSchema,
    }: {
      valibotSchema: Node;
      jsonSchema: JsonSchema;
    }) {
      if (side === 'response' || typeof node.default === 'function') delete jsonSchema.default;
      if (typeof jsonSchema.default === 'bigint') jsonSchema.default = `${jsonSchema.default}`;
      const native = VALIBOT_NATIVES[node.type as string];
      return native && { ...jsonSchema, ...native };
    },
    overrideAction({
      valibotAction: action,
      jsonSchema,
    }: {
      valibotAction: Node;
      jsonSchema: JsonSchema;
    }) {
      const { kind, type, requirement } = action;
      if (kind === 'transformation' && !VALIBOT_TIDYING.test(`${type}`)) noteTransform();
      if (jsonSchema.format !== 'binary') return undefined;
      if (type === 'max_size') return { ...jsonSchema, maxLength: requirement };
      if (type !== 'mime_type') return undefined;
      const anyOf = (requirement as string[]).map((contentMediaType) => ({ contentMediaType }));
      return { ...jsonSchema, anyOf };
    },
  };
}

const ARKTYPE_OPTIONS: Node = {
  fallback({ code, base, domain, proto }: Node): unknown {
    if (code === 'date') return { ...(base as JsonSchema), ...DATE_SCHEMA };
    if (domain === 'bigint') return { ...(base as JsonSchema), ...BIGINT_SCHEMA };
    return proto === File || proto === Blob ? { ...(base as JsonSchema), ...FILE_SCHEMA } : base;
  },
};

/** Without what a default alone changes, the two sides differ only where something transforms. */
function withoutDefaults(schema: JsonSchema): JsonSchema {
  return mapSchema(schema, ({ default: _value, required, additionalProperties, ...rest }) =>
    typeof additionalProperties === 'object' ? { ...rest, additionalProperties } : rest,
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
    const fix = 'For Valibot, wrap it in toStandardJsonSchema() from @valibot/to-json-schema';
    throw new Error(`this ${vendor} schema offers no Standard JSON Schema. ${fix}`);
  }
  let transforms = false;
  const toJsonSchema = (side: Side): JsonSchema => {
    const options: Record<string, Node> = {
      valibot: valibotOptions(side, () => (transforms = true)),
      arktype: ARKTYPE_OPTIONS,
    };
    const direction = side === 'request' ? 'input' : 'output';
    return jsonSchema[direction]({ target: 'draft-2020-12', libraryOptions: options[vendor] });
  };
  const sides = { request: toJsonSchema('request'), response: toJsonSchema('response') };
  const describe = (side: Side, rootName?: string): Described =>
    hoist(sides[side], { rootName, keepNames: false });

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
    optional: !(absent instanceof Promise) && !absent.issues,
    encodes: false,
    oneWay:
      transforms ||
      !isDeepStrictEqual(withoutDefaults(sides.request), withoutDefaults(sides.response)),
  };
}
