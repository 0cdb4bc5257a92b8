import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Shape } from './shape.js';
import type { Plan } from './writer/plan.js';
import type { Writer } from './writer/sink.js';

/** A Zod 4, Zod 3 or other Standard Schema. */
export type SchemaLike = StandardSchemaV1;

export type OutputOf<Given> = Given extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<Given>
  : never;

/** JSON Schema 2020-12, typed as far as the toolkit reads it. */
export interface JsonSchema {
  $ref?: string;
  type?: string | string[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  [keyword: string]: unknown;
}

/** A schema can differ by direction: a field with a default is optional only on the way in. */
export type Side = 'request' | 'response';

export const MAX_ISSUES = 100;

export interface Issue {
  path: readonly PropertyKey[];
  message: string;
  code: string;
}

export type Checked = { value: unknown; issues?: undefined } | { issues: Issue[] };

/** A JSON Schema and the named ones that its `#/components/schemas/…` references need. */
export interface Described {
  schema: JsonSchema;
  definitions: Record<string, JsonSchema>;
}

/** A user's schema, with its library's differences hidden. */
export interface Schema {
  /** Validates input. Gives a promise only where the schema is async. */
  parse(value: unknown): Checked | Promise<Checked>;
  /** The same verdict, with bounded memory however many faults there are. Only Zod allows of it. */
  parseLarge?: Schema['parse'] | undefined;
  /** Checks and strips a result, and encodes it for the wire. */
  encode(value: unknown): Checked | Promise<Checked>;
  /** What does the work of `encode` and writes the JSON too, for one value or a list of them. */
  writer?: ((of: 'value' | 'page') => Writer | undefined) | undefined;
  /** `name` is the component that a recursive root becomes, if it has no name of its own. */
  describe(side: Side, name?: string): Described;
  shape(side: Side): Shape;
  /** For startup checks: the shape, or just its top level if they would find nothing below that. */
  outline(side: Side): Shape;
  /** Whether it accepts `undefined`. */
  readonly optional: boolean;
  /** Whether `encode` turns values into others, as a codec does. */
  readonly encodes: boolean;
  /** Whether it holds a transform that cannot be run backwards. */
  readonly oneWay: boolean;
}

/** What each library's adapter supplies. */
export type Adapter = Omit<Schema, 'shape' | 'outline' | 'writer'> & {
  outline?: (() => Shape) | undefined;
  plan?: (() => Plan) | undefined;
};

export const NO_JSON_FORM = 'a Map or a Set has no JSON form. Use an array or a record';

/** Marks a value that is text on the wire and something else in the handler. Never published. */
export const NATIVE = 'x-expressive-native';

/** Its published form: `date` or `bigint`, on a string. */
export const NATIVE_TYPE = 'x-native';

export const DATE_SCHEMA: JsonSchema = { type: 'string', format: 'date-time', [NATIVE]: 'date' };
export const BIGINT_SCHEMA: JsonSchema = {
  type: 'string',
  pattern: '^-?\\d+$',
  [NATIVE]: 'bigint',
};
export const FILE_SCHEMA: JsonSchema = { type: 'string', format: 'binary' };
/** The user's own code reads the input first, so it must get it as it came. */
export const RAW_SCHEMA: JsonSchema = { [NATIVE]: 'raw' };
