import { followPointer } from './hoist.js';
import { BIGINT_SCHEMA, DATE_SCHEMA, FILE_SCHEMA, type JsonSchema } from './types.js';

// Effect writes a date as any string and an object as open, and takes no options that would change
// that. So its JSON Schema is corrected afterwards, beside the tree that it was made from.

interface Annotations {
  identifier?: string;
  representation?: { id?: string };
}

interface Ast {
  _tag: string;
  annotations?: Annotations;
  checks?: { annotations?: Annotations }[];
  encoding?: { to: Ast }[];
  thunk?: () => Ast;
  types?: Ast[];
  propertySignatures?: { name: string; type: Ast }[];
  indexSignatures?: { type: Ast }[];
  elements?: Ast[];
  rest?: Ast[];
}

export interface EffectNotes {
  /** The names that the user gave. Effect makes up others. */
  identifiers: Set<string>;
  /** A type that no request can hold, with the one to write in its place. */
  unreadable?: string;
}

const NATIVES: Readonly<Record<string, JsonSchema>> = {
  'effect/schema/Date': DATE_SCHEMA,
  'effect/schema/File': FILE_SCHEMA,
  BigInt: BIGINT_SCHEMA,
};
const JSON_TYPES: Readonly<Record<string, string>> = {
  Objects: 'object',
  Arrays: 'array',
  String: 'string',
  TemplateLiteral: 'string',
  BigInt: 'string',
  'effect/schema/Date': 'string',
  'effect/schema/DateTimeUtc': 'string',
  'effect/schema/DateTimeZoned': 'string',
  'effect/schema/File': 'object',
};

export const EFFECT_FIX =
  'For Effect 4, wrap it in Schema.toStandardJSONSchemaV1(Schema.toStandardSchemaV1(…))';

function kindOf({ _tag, annotations }: Ast): string {
  return annotations?.representation?.id ?? _tag;
}

/** `schema` is the Effect schema that `written` describes. */
export function correctEffect(written: JsonSchema, schema: object, notes: EffectNotes): JsonSchema {
  const root = JSON.parse(JSON.stringify(written)) as JsonSchema;
  const seen = new Set<JsonSchema>();

  /** What the validator takes, for each thing that a type may be. */
  function inputsOf(ast: Ast): Ast[] {
    for (const { annotations } of [ast, ...(ast.checks ?? [])])
      if (annotations?.identifier) notes.identifiers.add(annotations.identifier);
    const inner = ast.encoding?.at(-1)?.to ?? ast.thunk?.();
    return inner ? inputsOf(inner) : (ast.types?.flatMap(inputsOf) ?? [ast]);
  }

  function optionsOf(json: unknown): JsonSchema[] {
    if (typeof json !== 'object' || json === null) return [];
    const { $ref, anyOf, oneOf } = json as JsonSchema;
    if ($ref) return optionsOf(followPointer(root, $ref));
    return ((anyOf ?? oneOf) as unknown[] | undefined)?.flatMap(optionsOf) ?? [json as JsonSchema];
  }

  /** Effect merges literals and adds options to a number, so only options of one type are paired. */
  function visit(ast: Ast, json: unknown): void {
    const inputs = inputsOf(ast);
    const options = optionsOf(json).filter((option) => !option.enum);
    for (const type of ['object', 'array', 'string']) {
      const ours = inputs.filter((input) => JSON_TYPES[kindOf(input)] === type);
      const theirs = options.filter((option) => option.type === type);
      if (ours.length === theirs.length) ours.forEach((input, at) => correct(input, theirs[at]!));
    }
  }

  function correct(ast: Ast, json: JsonSchema): void {
    if (seen.has(json)) return;
    seen.add(json);
    const kind = kindOf(ast);
    const [, zoned] = /^effect\/schema\/(DateTime\w+)$/.exec(kind) ?? [];
    if (zoned) notes.unreadable = `Schema.${zoned} takes no text. Write Schema.${zoned}FromString`;
    if (NATIVES[kind] === FILE_SCHEMA)
      for (const key of ['properties', 'required', 'additionalProperties']) delete json[key];
    Object.assign(json, NATIVES[kind]);
    if (ast.indexSignatures?.length === 0 && json.additionalProperties === true)
      delete json.additionalProperties;
    for (const { name, type } of ast.propertySignatures ?? []) visit(type, json.properties?.[name]);
    for (const { type } of ast.indexSignatures ?? []) visit(type, json.additionalProperties);
    ast.elements?.forEach((item, at) =>
      visit(item, (json.prefixItems as unknown[] | undefined)?.[at]),
    );
    if (ast.rest?.length === 1) visit(ast.rest[0]!, json.items);
  }

  const { ast } = schema as { ast?: Ast };
  if (ast) visit(ast, root);
  return root;
}

/** Whether each definition bears a name of the user's. A class's has `Encoded` after it. */
export function isNamedByUser({ $defs = {} }: JsonSchema, { identifiers }: EffectNotes): boolean {
  return Object.keys($defs as object).every(
    (name) => identifiers.has(name) || identifiers.has(name.replace(/Encoded$/, '')),
  );
}
