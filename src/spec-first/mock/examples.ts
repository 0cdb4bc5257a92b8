import type { Header, MediaType } from '../../openapi/types.js';
import { nameIn } from '../../schema/hoist.js';
import type { Shape } from '../../schema/shape.js';
import type { JsonSchema } from '../../schema/types.js';
import type { SchemaSet } from '../check/schema-set.js';
import { examplesIn, generate } from './generate.js';
import type { Preference } from './prefer.js';

export type Media = MediaType<JsonSchema> | Header<JsonSchema>;

export interface Chosen {
  /** Nothing, if the file has no example and none can be made. */
  value: unknown;
  /** Why the file's own example does not fit. */
  misfit?: string;
}

/** By name. A lone `example` has the empty one. */
export function writtenExamples({ example, examples = {} }: Media): Map<string, unknown> {
  const named = Object.entries(examples).map(([name, each]) => [name, Object(each).value] as const);
  return new Map([['', example] as const, ...named].filter(([, value]) => value !== undefined));
}

/** Many files quote their JSON examples. */
function readingsOf(written: unknown): unknown[] {
  try {
    return typeof written === 'string' ? [written, JSON.parse(written)] : [written];
  } catch {
    return [written];
  }
}

/** Chooses the values that the mocks of one description send. */
export class Examples {
  constructor(private readonly schemas: SchemaSet) {}

  shapeOf({ schema = {} }: Media): Shape {
    return this.schemas.schema(schema, 'response').shape('response');
  }

  /** The first written example that fits, or else the first. With none, the schema's own or a generated value. */
  choose(media: Media, { example, dynamic }: Preference = {}): Chosen {
    const all = writtenExamples(media);
    const named = example === undefined ? undefined : all.get(example);
    const written = named !== undefined ? [named] : dynamic ? [] : [...all.values()];
    const validate = this.schemas.validator(media.schema ?? {}, 'response');
    const stated =
      written.length > 0 || dynamic ? written.flatMap(readingsOf) : this.#ownExamples(media.schema);
    const fitting = stated.find((value) => !validate(value));
    if (fitting !== undefined) return { value: fitting };
    if (written.length === 0)
      return { value: generate(this.shapeOf(media), this.schemas, !dynamic) };
    const value = readingsOf(written[0]).at(-1);
    const [issue] = validate(value)!;
    return {
      value,
      misfit: `${['the example', issue!.path.join('.')].filter(Boolean).join(' at ')} ${issue!.message}`,
    };
  }

  #ownExamples(schema: JsonSchema = {}): unknown[] {
    const target = schema.$ref && this.schemas.definitions[nameIn(schema.$ref)];
    return [...examplesIn(schema), ...(target ? this.#ownExamples(target) : [])];
  }
}
