import { isObject } from '../startup/check-options.js';
import { nameIn } from './hoist.js';
import { NATIVE, type Described, type JsonSchema } from './types.js';

export type Kind =
  | 'any'
  | 'never'
  | 'string'
  | 'number'
  | 'integer'
  | 'boolean'
  | 'null'
  | 'date'
  | 'bigint'
  | 'file'
  | 'array'
  | 'object'
  | 'union';

/**
 * What a JSON Schema says of a value's structure, with `$ref` and `allOf` folded in. It steers
 * conversion and stripping for every schema library alike; the library still does the validating.
 */
export interface Shape {
  kind: Kind;
  /** The schemas that it stands for, as they were written. */
  sources: readonly JsonSchema[];
  /** All of their keywords in one object. */
  rules: JsonSchema;
  /** The user's own code reads the value first, so nothing in it is converted or judged. */
  raw: boolean;
  /** From `enum` or `const`. */
  values: readonly unknown[] | undefined;
  /** Of a union. */
  options: readonly Shape[];
  /** Of a tuple. */
  prefix: readonly Shape[];
  /** Of an object that lists its properties. */
  properties: ReadonlyMap<string, Shape> | undefined;
  required: ReadonlySet<string>;
  /** It lists a name such as `constructor`, which a validator would find on any ordinary object. */
  shadows: boolean;
  /** An array's items, or those further properties that an object explicitly allows. */
  rest: Shape | undefined;
  /** From `patternProperties`. */
  patterned: readonly (readonly [names: string, Shape])[];
  /** What `then`, `else` and `dependentSchemas` may add to an object. */
  conditional: readonly Shape[];
}

export type Resolver = (ref: string) => JsonSchema | undefined;

const ANYTHING: JsonSchema = {};
const NOTHING: JsonSchema = { not: {} };
const NONE: ReadonlySet<string> = new Set();
const NO_ITEMS: readonly never[] = [];

function schemasIn(values: readonly unknown[]): JsonSchema[] {
  return values.flatMap<JsonSchema>((value) => {
    if (typeof value === 'boolean') return value ? ANYTHING : NOTHING;
    return isObject(value) ? value : [];
  });
}

function optionsOf(schema: JsonSchema): unknown[] | undefined {
  const options = schema.anyOf ?? schema.oneOf;
  return Array.isArray(options) ? options : undefined;
}

function typesOf(parts: readonly JsonSchema[]): string[] | undefined {
  const lists = parts.flatMap(({ type }) => (type ? [[type].flat()] : []));
  const allows = (list: string[], type: string): boolean =>
    list.includes(type) || (type === 'integer' && list.includes('number'));
  if (lists.length === 0) return undefined;
  return [...new Set(lists.flat())].filter((type) => lists.every((list) => allows(list, type)));
}

function kindOf(rules: JsonSchema, type: string | undefined): Kind {
  if (type === 'string') {
    const native = rules[NATIVE];
    if (native === 'date' || native === 'bigint') return native;
    return rules.format === 'binary' ? 'file' : 'string';
  }
  if (rules[NATIVE] === 'bigint' && (type === 'integer' || type === 'number')) return 'bigint';
  if (type) return type as Kind;
  if (rules.properties ?? rules.additionalProperties) return 'object';
  if (rules.items ?? rules.prefixItems) return 'array';
  return isObject(rules.not) && Object.keys(rules.not).length === 0 ? 'never' : 'any';
}

/** A shape that allows anything, for its maker to narrow. */
export function blankShape(sources: JsonSchema[] = [], rules = ANYTHING): Shape {
  const listed = Array.isArray(rules.enum) ? rules.enum : undefined;
  return {
    kind: 'any',
    sources,
    rules,
    raw: rules[NATIVE] === 'raw',
    values: 'const' in rules ? [rules.const] : listed,
    options: NO_ITEMS,
    prefix: NO_ITEMS,
    properties: undefined,
    required: NONE,
    shadows: false,
    rest: undefined,
    patterned: NO_ITEMS,
    conditional: NO_ITEMS,
  };
}

/** Makes shapes for schemas whose references share one resolver. Recursive schemas give cycles. */
export function createShaper(resolve: Resolver): (schema: JsonSchema) => Shape {
  const ids = new Map<JsonSchema, number>();
  const shapes = new Map<string, Shape>();
  /** A queue and not recursion: a chain of references can be longer than the stack is deep. */
  const unfilled: (() => void)[] = [];

  function keyOf(schemas: Iterable<JsonSchema>): string {
    const numbers = Array.from(
      schemas,
      (part) => ids.get(part) ?? ids.set(part, ids.size).size - 1,
    );
    return numbers.sort((a, b) => a - b).join();
  }

  function expand(schemas: readonly JsonSchema[], found = new Set<JsonSchema>()): Set<JsonSchema> {
    for (const schema of schemas) {
      if (found.has(schema)) continue;
      found.add(schema);
      if (schema.$ref) expand(schemasIn([resolve(schema.$ref)]), found);
      if (Array.isArray(schema.allOf)) expand(schemasIn(schema.allOf), found);
    }
    return found;
  }

  function childOf(parts: JsonSchema[], pick: (part: JsonSchema) => unknown): Shape | undefined {
    const sources = schemasIn(parts.map(pick));
    return sources.length > 0 ? build(sources) : undefined;
  }

  function fillArray(shape: Shape, parts: JsonSchema[]): void {
    const tuple = Array.isArray(shape.rules.prefixItems) ? shape.rules.prefixItems : [];
    shape.prefix = schemasIn(tuple).map((item) => build([item]));
    shape.rest = childOf(parts, (part) => part.items);
  }

  function fillObject(shape: Shape, parts: JsonSchema[]): void {
    shape.required = new Set(
      parts.flatMap(({ required }) => (Array.isArray(required) ? required : [])),
    );
    shape.rest = childOf(parts, (part) => {
      const patterned = Object.values(part.patternProperties ?? {})[0];
      return part.additionalProperties || part.unevaluatedProperties || patterned || undefined;
    });
    shape.patterned = parts
      .flatMap(({ patternProperties }) => Object.entries(patternProperties ?? {}))
      .map(([names, schema]) => [names, build(schemasIn([schema]))]);
    if (!shape.rules.properties) return;
    const properties = new Map<string, Shape>();
    shape.properties = properties;
    for (const name of new Set(parts.flatMap((part) => Object.keys(part.properties ?? {})))) {
      const own = ({ properties: all = {} }: JsonSchema): unknown =>
        Object.hasOwn(all, name) ? all[name] : undefined;
      properties.set(name, childOf(parts, own) ?? build([ANYTHING]));
      shape.shadows ||= name in Object.prototype;
    }
  }

  function fillConditional(shape: Shape, parts: JsonSchema[]): void {
    const extras = parts.flatMap((part) => [
      part.then,
      part.else,
      ...Object.values(part.dependentSchemas ?? {}),
    ]);
    shape.conditional = schemasIn(extras).map((extra) => build([extra], [], 'object'));
  }

  /** `decided` holds the unions of which one option is among `sources` already. */
  function build(sources: JsonSchema[], decided: JsonSchema[] = [], onlyType?: string): Shape {
    const key = `${keyOf(new Set(sources))}|${keyOf(decided)}|${onlyType}`;
    const known = shapes.get(key);
    if (known) return known;

    const parts = [...expand(sources)];
    const rules: JsonSchema = Object.assign({}, ...parts.toReversed());
    const shape = blankShape(sources, rules);
    shapes.set(key, shape);

    const types = onlyType ? [onlyType] : typesOf(parts);
    // A file's `anyOf` only lists its media types.
    const isFile = rules.format === 'binary';
    const union = isFile
      ? undefined
      : parts.find((part) => optionsOf(part) && !decided.includes(part));
    if (union) {
      shape.kind = 'union';
      shape.options = schemasIn(optionsOf(union)!).map((option) =>
        build([option, ...sources], [...decided, union], onlyType),
      );
    } else if (types && types.length > 1) {
      shape.kind = 'union';
      shape.options = types.map((type) => build(sources, decided, type));
    } else {
      shape.kind = types?.length === 0 ? 'never' : kindOf(rules, types?.[0]);
      if (shape.kind === 'array') unfilled.push(() => fillArray(shape, parts));
      if (shape.kind === 'object') unfilled.push(() => fillObject(shape, parts));
      if (shape.kind === 'object' || shape.kind === 'any') fillConditional(shape, parts);
    }
    return shape;
  }

  return (schema) => {
    const shape = build(schemasIn([schema]));
    while (unfilled.length > 0) unfilled.pop()!();
    return shape;
  };
}

export function shapeOf({ schema, definitions }: Described): Shape {
  return createShaper((ref) => definitions[nameIn(ref)])(schema);
}
