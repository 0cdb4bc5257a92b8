import { isJsonType, JSON_TYPE, parseContentType } from '../../http/media-type.js';
import type { MediaType, Operation, ResponseObject } from '../../openapi/types.js';
import type { Declared, Output } from '../../response/output.js';
import type { JsonSchema } from '../../schema/types.js';
import type { SchemaSet } from '../check/schema-set.js';

type Response = ResponseObject<JsonSchema>;

/** Also answers for a status that only a range, such as `2XX`, or `default` describes. */
class Responses extends Map<number, Declared> {
  otherwise: Declared | undefined;

  constructor(private readonly failureOf: (status: number) => Declared | undefined) {
    super();
  }

  override get(status: number): Declared | undefined {
    return super.get(status) ?? (status < 300 ? this.otherwise : this.failureOf(status));
  }
}

/** Whether a value is sent as JSON under this media type. */
export function carriesJson(type: string, { schema }: MediaType<JsonSchema>): boolean {
  const { type: essence } = parseContentType(type);
  return (
    isJsonType(essence) ||
    (['*/*', 'application/*'].includes(essence) && schema?.format !== 'binary')
  );
}

function declare({ content = {} }: Response, schemas: SchemaSet, unchecked: boolean): Declared {
  const offered = Object.entries(content);
  if (offered.length === 0) return { kind: 'empty' };
  const [type, media] =
    offered.find(([each]) => each === JSON_TYPE) ??
    offered.find((entry) => carriesJson(...entry)) ??
    [];
  if (type === undefined) return { kind: 'download', mediaTypes: Object.keys(content) };
  const schema = schemas.schema(media!.schema ?? {}, 'response', { unchecked });
  const others = offered
    .filter((entry) => entry[0] !== type && carriesJson(...entry))
    .map(([each, own]): [string, Declared] => [
      parseContentType(each).type,
      declare({ content: { [each]: own } }, schemas, unchecked),
    ]);
  return {
    kind: 'value',
    schema,
    ...(others.length > 0 && { others: new Map(others) }),
    ...(type !== JSON_TYPE && !type.includes('*') && { mediaType: type }),
  };
}

/** From 300 up a described body only strips. Each is made when a handler first returns one. */
function failuresOf(
  responses: Operation['responses'],
  schemas: SchemaSet,
): (status: number) => Declared | undefined {
  const known = new Map<Response, Declared>();
  return (status) => {
    const response = responses[status] ?? responses[`${`${status}`[0]}XX`] ?? responses.default;
    const bodies = Object.entries(response?.content ?? {});
    if (!response || !bodies.some((entry) => carriesJson(...entry) && entry[1].schema)) return;
    if (!known.has(response))
      known.set(response, { ...declare(response, schemas, true), lenient: true });
    return known.get(response);
  };
}

export function outputOf(
  { responses }: Operation,
  label: string,
  schemas: SchemaSet,
  validate: boolean,
): Output {
  const successes = new Responses(failuresOf(responses, schemas));
  for (const [status, response] of Object.entries(responses)) {
    if (/^2\d\d$/.test(status))
      successes.set(Number(status), declare(response, schemas, !validate));
  }
  const fallback =
    responses['2XX'] ?? (validate || successes.size === 0 ? responses.default : undefined);
  const status = successes.size > 0 ? Math.min(...successes.keys()) : 200;
  successes.otherwise = fallback
    ? declare(fallback, schemas, !validate)
    : validate
      ? undefined
      : successes.get(status);
  const described = successes.size > 0 || successes.otherwise !== undefined;
  return { label, status, responses: described ? successes : undefined };
}
