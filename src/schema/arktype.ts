import { mapSchema, mapValues } from './map-schema.js';
import { dropFlagged } from './portable.js';
import {
  BIGINT_SCHEMA,
  DATE_SCHEMA,
  FILE_SCHEMA,
  NO_JSON_FORM,
  type JsonSchema,
  type Side,
} from './types.js';

/** What ArkType says of a type that JSON Schema has no word for. */
interface Fallback {
  code: string;
  base: JsonSchema;
  domain?: string;
  proto?: unknown;
  unit?: unknown;
}

interface Selectable {
  select(kind: 'optional'): { key: PropertyKey; default?: unknown }[];
  select(kind: 'pattern'): { instance: RegExp }[];
}

export function arktypeOptions(side: Side): Record<string, unknown> {
  return {
    fallback({ code, base, domain, proto, unit }: Fallback): JsonSchema {
      if (side === 'request' && (proto === Map || proto === Set)) throw new Error(NO_JSON_FORM);
      if (code === 'date') return { ...base, ...DATE_SCHEMA };
      if (domain === 'bigint') return { ...base, ...BIGINT_SCHEMA };
      if (typeof unit === 'bigint') return { ...BIGINT_SCHEMA, enum: [`${unit}`] };
      if (code === 'unit' && unit === undefined) return { not: {} };
      return proto === File || proto === Blob ? { ...base, ...FILE_SCHEMA } : base;
    },
  };
}

/** ArkType writes one sample of a computed default, and a pattern without its flags. */
export function correctArktype(json: JsonSchema, type: object): JsonSchema {
  const expressions = (type as Selectable).select('pattern').map(({ instance }) => instance);
  const computed = new Set(
    (type as Selectable)
      .select('optional')
      .flatMap((field) => (typeof field.default === 'function' ? field.key : [])),
  );
  const clean = (field: JsonSchema, name: string): JsonSchema => {
    const { default: _sample, ...rest } = field;
    return computed.has(name) ? rest : field;
  };
  return mapSchema(json, (node) => {
    dropFlagged(node, expressions);
    return node.properties ? { ...node, properties: mapValues(node.properties, clean) } : node;
  });
}
