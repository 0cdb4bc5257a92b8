import {
  globalRegistry,
  toJSONSchema,
  type $ZodDefaultDef,
  type $ZodLiteral,
  type $ZodPipe,
  type $ZodReadonly,
  type $ZodType,
  type $ZodTypes,
} from 'zod/v4/core';
import { componentName, hoist, referenceTo } from './hoist.js';
import { dropFlagged } from './portable.js';
import { COERCED_SCHEMA } from './spell.js';
import {
  BIGINT_SCHEMA,
  DATE_SCHEMA,
  FILE_SCHEMA,
  NATIVE,
  NATIVE_TYPE,
  RAW_SCHEMA,
  type Described,
  type JsonSchema,
  type Side,
} from './types.js';
import { wireValue } from './wire-value.js';
import { constantDefault, factsOf, isCodec, mayGiveUndefined } from './zod4-facts.js';

type StringRule = { pattern?: RegExp; format?: string; local?: boolean; precision?: number };

function markedReadOnly(schema: $ZodType | undefined): boolean {
  if (!schema) return false;
  const inner = (schema as $ZodReadonly)._zod.def.innerType as $ZodType | undefined;
  return globalRegistry.get(schema)?.readOnly === true || markedReadOnly(inner);
}

function correctDefault(schema: $ZodType, json: JsonSchema, side: Side): void {
  const constant = side === 'request' && constantDefault(schema._zod.def as $ZodDefaultDef);
  if (!constant) return void delete json.default;
  // Zod leaves out a default that holds a bigint. One behind a codec or transform is no wire value.
  const { hasCodec, hasTransform } = factsOf(schema);
  if (!hasCodec && !hasTransform) json.default = wireValue(constant.value);
}

function correctLiteral(schema: $ZodType, json: JsonSchema): void {
  const { values } = (schema as $ZodLiteral)._zod.def;
  if (!values.every((value) => typeof value === 'bigint')) return;
  delete json.const;
  Object.assign(json, BIGINT_SCHEMA, { enum: values.map(String) });
}

function correctString({ _zod: { def } }: $ZodType, json: JsonSchema): void {
  const rules = [def, ...(def.checks ?? []).map((check) => check._zod.def)] as StringRule[];
  dropFlagged(
    json,
    rules.flatMap(({ pattern }) => pattern ?? []),
  );
  // JSON Schema's formats for times demand a zone, and seconds.
  if (rules.some(({ format, local, precision }) => format === 'time' || local || precision === -1))
    delete json.format;
}

/** JSON leaves `undefined` out of an object, and writes it as `null` in a list. */
function correctGaps(schema: $ZodType, json: JsonSchema): void {
  const { def } = (schema as $ZodTypes)._zod;
  const orNull = (item: $ZodType, written: unknown): unknown =>
    mayGiveUndefined(item) && !['any', 'unknown'].includes(item._zod.def.type)
      ? { anyOf: [written, { type: 'null' }] }
      : written;
  if (def.type === 'object' && json.required) {
    json.required = json.required.filter((name) => !mayGiveUndefined(def.shape[name]!));
    if (json.required.length === 0) delete json.required;
  } else if (def.type === 'array' && json.items) {
    json.items = orNull(def.element, json.items);
  } else if (def.type === 'tuple' && Array.isArray(json.prefixItems)) {
    json.prefixItems = json.prefixItems.map((item, at) => orNull(def.items[at]!, item));
  }
}

/** Zod's own conversion, corrected to show what really crosses the wire. */
export function describeZod4(root: $ZodType, side: Side, rootName?: string): Described {
  const wireDefinitions: Described['definitions'] = {};

  function correctPipe(schema: $ZodPipe, json: JsonSchema): void {
    const { in: input, out } = schema._zod.def;
    if (input._zod.def.type === 'transform') Object.assign(json, RAW_SCHEMA);
    if (!isCodec(schema)) return;
    // The handler sees a date, and a client that is told so can too.
    const isDate =
      out._zod.def.type === 'date' && Reflect.get(input._zod.def, 'format') === 'datetime';
    const mark = isDate ? { [NATIVE_TYPE]: 'date' } : {};
    if (side === 'request') {
      Object.assign(json, mark);
      if (input._zod.def.type === 'string' && out._zod.def.type !== 'string')
        json[NATIVE] = 'decoded';
      return;
    }
    const wire = describeZod4(input, side);
    const { id, examples, ...meta } = globalRegistry.get(schema) ?? {};
    // `id` stays, for Zod to remove once it has named the definition.
    for (const keyword of Object.keys(json)) if (keyword !== 'id') delete json[keyword];
    Object.assign(json, wire.schema, meta, mark);
    Object.assign(wireDefinitions, wire.definitions);
  }

  function correct(schema: $ZodType, json: JsonSchema): void {
    const { def, bag } = schema._zod;
    for (const keyword of ['example', 'examples'])
      if (keyword in json) json[keyword] = wireValue(json[keyword]);
    if (side === 'response') correctGaps(schema, json);
    switch (def.type) {
      case 'date':
        return void Object.assign(json, DATE_SCHEMA);
      case 'boolean':
        if (Reflect.get(def, 'coerce')) Object.assign(json, COERCED_SCHEMA);
        return;
      case 'bigint':
        return void Object.assign(json, BIGINT_SCHEMA);
      case 'custom':
        if (bag.Class === Date) Object.assign(json, DATE_SCHEMA);
        if (bag.Class === File || bag.Class === Blob) Object.assign(json, FILE_SCHEMA);
        return;
      case 'file':
        return void delete json.contentEncoding;
      case 'string':
        return correctString(schema, json);
      case 'literal':
        return correctLiteral(schema, json);
      case 'undefined':
      case 'void':
        return void (json.not = {});
      case 'object':
        // Stripping is not refusing; and so one component can serve requests and responses.
        if (!Reflect.get(def, 'catchall')) delete json.additionalProperties;
        return;
      case 'default':
      case 'prefault':
        return correctDefault(schema, json, side);
      case 'catch':
        return void delete json.default;
      case 'readonly':
        if (!markedReadOnly(schema)) delete json.readOnly;
        return;
      case 'pipe':
        return correctPipe(schema as $ZodPipe, json);
    }
  }

  const converted = toJSONSchema(root, {
    io: side === 'request' ? 'input' : 'output',
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }) => correct(zodSchema, jsonSchema as JsonSchema),
  });
  const id = globalRegistry.get(root)?.id;
  const hoisted = hoist(converted as JsonSchema, { rootName: id ?? rootName, keepNames: true });
  const definitions = { ...wireDefinitions, ...hoisted.definitions };
  if (id === undefined || componentName(id) in definitions)
    return { schema: hoisted.schema, definitions };
  // Before 4.5, Zod writes a named root in place.
  definitions[componentName(id)] = hoisted.schema;
  return { schema: referenceTo(id), definitions };
}
