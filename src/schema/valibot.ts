import {
  BIGINT_SCHEMA,
  DATE_SCHEMA,
  FILE_SCHEMA,
  NO_JSON_FORM,
  type JsonSchema,
  type Side,
} from './types.js';
import { wireValue } from './wire-value.js';

/** One of Valibot's schemas or actions. */
interface Node {
  kind: string;
  type: string;
  default?: unknown;
  literal?: unknown;
  requirement?: unknown;
}

const NATIVES: Readonly<Record<string, JsonSchema>> = {
  date: DATE_SCHEMA,
  bigint: BIGINT_SCHEMA,
  file: FILE_SCHEMA,
  blob: FILE_SCHEMA,
  loose_object: { additionalProperties: true },
};

/** The transformations that give the type that they take. */
const TIDYING =
  /^(brand|flavor|readonly|normalize|trim\w*|to_\w+_case|to_m(in|ax)_value|(filter|sort)_items)$/;

function correctSchema(node: Node, json: JsonSchema, side: Side): JsonSchema {
  if (side === 'request' && (node.type === 'map' || node.type === 'set'))
    throw new Error(NO_JSON_FORM);
  if (typeof node.literal === 'bigint') return { ...BIGINT_SCHEMA, enum: [`${node.literal}`] };
  const { default: value, ...rest } = json;
  const shown = value !== undefined && side === 'request' && typeof node.default !== 'function';
  return { ...rest, ...NATIVES[node.type], ...(shown && { default: wireValue(value) }) };
}

function correctAction({ type, requirement }: Node, json: JsonSchema): JsonSchema | undefined {
  if (json.format !== 'binary') return undefined;
  if (type === 'max_size') return { ...json, maxLength: requirement };
  if (type !== 'mime_type') return undefined;
  const anyOf = (requirement as string[]).map((contentMediaType) => ({ contentMediaType }));
  return { ...json, anyOf };
}

/** What @valibot/to-json-schema needs to be told, for its result to show what crosses the wire. */
export function valibotOptions(side: Side, noteTransform: () => void): Record<string, unknown> {
  return {
    errorMode: 'ignore',
    overrideSchema: (context: { valibotSchema: Node; jsonSchema: JsonSchema }) =>
      correctSchema(context.valibotSchema, context.jsonSchema, side),
    overrideAction({ valibotAction, jsonSchema }: { valibotAction: Node; jsonSchema: JsonSchema }) {
      const { kind, type } = valibotAction;
      if (kind === 'transformation' && !TIDYING.test(type)) noteTransform();
      return correctAction(valibotAction, jsonSchema);
    },
  };
}
