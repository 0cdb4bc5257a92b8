import { dropFlagged } from './portable.js';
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
  entries?: Record<string, Node>;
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
  if (side === 'response' && node.entries) {
    rest.required = Object.entries(node.entries).flatMap(([name, entry]) =>
      entry.default !== undefined || json.required?.includes(name) ? name : [],
    );
  }
  const shown = value !== undefined && side === 'request' && typeof node.default !== 'function';
  return { ...rest, ...NATIVES[node.type], ...(shown && { default: wireValue(value) }) };
}

function correctAction({ type, requirement }: Node, json: JsonSchema): JsonSchema | undefined {
  if (type === 'regex') dropFlagged(json, [requirement as RegExp]);
  // JSON Schema's formats for times demand a zone.
  if (/^iso_(date_)?time(_second)?$/.test(type)) delete json.format;
  if (json.format !== 'binary') return undefined;
  if (type === 'max_size') return { ...json, maxLength: requirement };
  if (type !== 'mime_type') return undefined;
  const anyOf = (requirement as string[]).map((contentMediaType) => ({ contentMediaType }));
  return { ...json, anyOf };
}

/** What the conversion comes across, and its result does not show. */
export interface ValibotNotes {
  transforms: boolean;
  optional: boolean;
}

/** What @valibot/to-json-schema needs to be told, for its result to show what crosses the wire. */
export function valibotOptions(side: Side, notes: ValibotNotes): Record<string, unknown> {
  return {
    errorMode: 'ignore',
    overrideSchema({ valibotSchema, jsonSchema }: { valibotSchema: Node; jsonSchema: JsonSchema }) {
      // The root comes last.
      notes.optional = /^(optional|nullish|undefinedable)$/.test(valibotSchema.type);
      return correctSchema(valibotSchema, jsonSchema, side);
    },
    overrideAction({ valibotAction, jsonSchema }: { valibotAction: Node; jsonSchema: JsonSchema }) {
      const { kind, type } = valibotAction;
      if (kind === 'transformation' && !TIDYING.test(type)) notes.transforms = true;
      return correctAction(valibotAction, jsonSchema);
    },
  };
}
