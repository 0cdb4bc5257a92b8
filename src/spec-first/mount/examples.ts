import type * as Sampler from 'openapi-sampler';
import type RandExp from 'randexp';
import type { Header, MediaType } from '../../openapi/types.js';
import { COMPONENT_PREFIX } from '../../schema/hoist.js';
import { mapSchema, mapValues } from '../../schema/map-schema.js';
import type { Checked, JsonSchema } from '../../schema/types.js';
import { loadLibrary } from '../../startup/load-library.js';
import type { SchemaSet } from '../check/schema-set.js';

type Media = MediaType<JsonSchema>;

/** The formats that are checked, and for which the generator has no value. */
const FORMAT_EXAMPLES = new Map([
  ['byte', 'Ynl0ZXM='],
  ['duration', 'P1D'],
  ['iso-date-time', '2019-08-24T14:15:22Z'],
  ['iso-time', '14:15:22Z'],
  ['json-pointer-uri-fragment', '#/a'],
  ['url', 'https://example.com'],
]);

const PATTERN_TRIES = 40;
/** How far into each union's options the generator goes. */
const LAST_OPTION = 2;

/** Text for a format or a pattern that the generator would miss. The same on every run. */
function textFor({
  format,
  pattern,
  minLength = 0,
  maxLength = Infinity,
}: JsonSchema): string | undefined {
  const isShortEmail = format === 'email' && Number(maxLength) < 20;
  const known = isShortEmail ? 'a@b.co' : FORMAT_EXAMPLES.get(`${format}`);
  if (typeof pattern !== 'string') return known;
  const fitsPattern = (text: string): boolean =>
    text.length >= Number(minLength) &&
    text.length <= Number(maxLength) &&
    new RegExp(pattern).test(text);
  try {
    const { sample } = loadLibrary<typeof Sampler>('openapi-sampler');
    const usual = known ?? `${sample({ type: 'string', format: format as string })}`;
    if (fitsPattern(usual)) return usual;
    const generator = new (loadLibrary<typeof RandExp>('randexp'))(pattern);
    let seed = 1;
    generator.randInt = (low, high) =>
      low + ((seed = (seed * 48_271) % 0x7fffffff) % (high - low + 1));
    for (let tries = 1; tries <= PATTERN_TRIES; tries++) {
      generator.max = Number(minLength) + tries;
      const text = generator.gen();
      if (fitsPattern(text)) return text;
    }
  } catch {
    // A pattern that it cannot read. The check of the whole value has the last word.
  }
  return undefined;
}

/** A value for the rules that the generator ignores. `isLastTry` also ends a recursion through a list. */
function valueFor(node: JsonSchema, isLastTry: boolean): unknown {
  const {
    multipleOf: step,
    minimum,
    exclusiveMinimum,
    minItems = 0,
    minProperties = 0,
  } = node as Record<string, number | undefined>;
  if (step !== undefined) {
    if (exclusiveMinimum !== undefined) return (Math.floor(exclusiveMinimum / step) + 1) * step;
    return minimum === undefined ? undefined : Math.ceil(minimum / step) * step;
  }
  const series = (length: number, { type, enum: values }: JsonSchema): unknown[] =>
    Array.from({ length }, (_, at) => {
      if (Array.isArray(values)) return values[at];
      return type === 'integer' || type === 'number' ? at + 1 : `string${at + 1}`;
    });
  if (node.uniqueItems && minItems > 1) return series(minItems, Object(node.items));
  if (minProperties > 0 && !node.properties) {
    const values = series(minProperties, Object(node.additionalProperties));
    return Object.fromEntries(values.map((value, at) => [`property${at + 1}`, value]));
  }
  return isLastTry && node.type === 'array' && minItems === 0 ? [] : undefined;
}

/** Each schema rewritten for the generator, which takes the first option and believes every example. */
function variantOf(
  schema: JsonSchema,
  option: number,
  keepExamples: boolean,
  definitions: SchemaSet['definitions'],
): JsonSchema {
  return mapSchema(schema, (node) => {
    if (!keepExamples)
      for (const keyword of ['example', 'examples', 'default']) delete node[keyword];
    if (Array.isArray(node.type)) node.type = node.type.find((type) => type !== 'null') ?? 'null';
    if (node.type === 'string' && !node.enum && !node.examples) node.example ??= textFor(node);
    if (!keepExamples && !node.enum) node.example ??= valueFor(node, option === LAST_OPTION);
    const keyword = node.oneOf ? 'oneOf' : 'anyOf';
    const options = node[keyword] as JsonSchema[] | undefined;
    if (!options?.length || node.format === 'binary') return node;
    const chosen = options[option % options.length]!;
    // The generator does not join an option's `required` to the properties beside it.
    if (chosen.required && node.properties)
      node.required = [...(node.required ?? []), ...chosen.required];
    const { propertyName, mapping = {} } = (node.discriminator ?? {}) as {
      propertyName?: string;
      mapping?: Record<string, string>;
    };
    const name = chosen.$ref?.slice(COMPONENT_PREFIX.length);
    const pinned = definitions[name ?? '']?.properties?.[propertyName ?? ''];
    const tag =
      Object.keys(mapping).find((key) => mapping[key] === chosen.$ref) ??
      (pinned?.enum || pinned?.const ? undefined : name);
    node[keyword] = [
      propertyName && tag
        ? { allOf: [chosen, { properties: { [propertyName]: { const: tag } } }] }
        : chosen,
    ];
    return node;
  });
}

/** Makes example values for the schemas of one description. */
export class Examples {
  readonly #documents = new Map<string, object>();

  constructor(private readonly schemas: SchemaSet) {}

  /** The first of the written examples, and then of generated ones, that fits the schema. */
  fitting(media: Media | Header<JsonSchema>): { value: unknown } | undefined {
    const schema = this.schemas.schema(media.schema ?? {}, 'response');
    for (const candidate of this.#candidates(media)) {
      const checked = schema.encode(candidate) as Checked;
      if (!checked.issues) return checked;
    }
    return undefined;
  }

  xml(schema: JsonSchema): unknown {
    return this.#sample(schema, 0, true, { format: 'xml' });
  }

  *#candidates(media: Media | Header<JsonSchema>): Generator<unknown> {
    for (const written of writtenExamples(media)) {
      yield written;
      // Many files quote their JSON examples.
      if (typeof written === 'string' && /^\s*[[{]/.test(written)) yield* parsed(written);
    }
    for (const keepExamples of [true, false]) {
      for (let option = 0; option <= LAST_OPTION; option++) {
        // Leaving optional fields out ends a recursion that the generator would cut with `{}`.
        for (const skipNonRequired of [false, true]) {
          const sample = this.#sample(media.schema ?? { type: 'object' }, option, keepExamples, {
            skipNonRequired,
          });
          if (sample !== undefined) yield sample;
        }
      }
    }
  }

  #sample(
    schema: JsonSchema,
    option: number,
    keepExamples: boolean,
    options: Sampler.Options,
  ): unknown {
    const { definitions } = this.schemas;
    const vary = (each: JsonSchema): JsonSchema =>
      variantOf(each, option, keepExamples, definitions);
    const key = `${option} ${keepExamples}`;
    if (!this.#documents.has(key))
      this.#documents.set(key, { components: { schemas: mapValues(definitions, vary) } });
    const { sample } = loadLibrary<typeof Sampler>('openapi-sampler');
    try {
      return sample(
        vary(schema) as object,
        { skipWriteOnly: true, quiet: true, ...options },
        this.#documents.get(key),
      );
    } catch {
      return undefined;
    }
  }
}

function* parsed(text: string): Generator<unknown> {
  try {
    yield JSON.parse(text);
  } catch {
    // It was only text.
  }
}

export function writtenExamples({ example, examples = {} }: Media | Header<JsonSchema>): unknown[] {
  const values = Object.values(examples).map((each) => ('value' in each ? each.value : undefined));
  return [example, ...values].filter((value) => value !== undefined);
}
