import type { MountedRoute } from '../declaration/mounted-routes.js';
import { copyObject } from '../openapi/copy-object.js';
import type { MediaType, Operation, Parameter, ResponseObject } from '../openapi/types.js';
import { mapValues } from '../schema/map-schema.js';
import type { JsonSchema } from '../schema/types.js';
import type { Components } from './components.js';
import { withHeaders } from './describe-headers.js';
import { describeBody, describeParameters } from './describe-input.js';
import { describeSuccesses } from './describe-success.js';
import type { Failures } from './failures.js';
import type { Imports } from './imported.js';

type Param = Parameter<JsonSchema>;
type Response = ResponseObject<JsonSchema>;
type Written = Omit<Operation, 'responses'> & { responses?: Record<string, Response | false> };

export interface DocumentContext {
  components: Components;
  failures: Failures;
  imports: Imports;
  /** What a `$ref` outside a schema points to. It throws if that is nothing. */
  follow(ref: string, where: string): unknown;
}

function over<Part extends object>(derived: Part | undefined, written: Part): Part {
  return '$ref' in written ? written : { ...derived, ...written };
}

/** An example or an encoding that is written for a media type leaves its derived schema standing. */
function contentOver<Part extends { content?: Record<string, MediaType<JsonSchema>> }>(
  derived: Part | undefined,
  written: Part,
): Part {
  if (!written.content) return over(derived, written);
  const content = mapValues(written.content, (media, type) => {
    const { examples, ...base } = derived?.content?.[type] ?? {};
    return 'schema' in media
      ? media
      : { ...base, ...(!('example' in media) && { examples }), ...media };
  });
  return over(derived, { ...written, content });
}

/** What a route declares is still sent, whatever other media types are written for it. */
function contentBeside(derived: Response | undefined, written: Response): Response {
  const merged = contentOver(derived, written);
  if (!derived?.content || !written.content) return merged;
  return { ...merged, content: { ...derived.content, ...merged.content } };
}

/** A status may be both declared with a body of its own, and that of an error. */
function either(declared: Response, failure: Response): Response {
  const content = mapValues(declared.content ?? {}, (media, type) => {
    const other = failure.content?.[type];
    return other ? { ...other, schema: { anyOf: [media.schema, other.schema] } } : media;
  });
  return { ...failure, ...declared, content: { ...failure.content, ...content } };
}

function mergeParameters(
  derived: Param[],
  written: Param[],
  follow: (ref: string) => unknown,
): Param[] {
  const merged = new Map<string, Param>();
  for (const parameter of [...derived, ...written]) {
    const { name, in: location } =
      '$ref' in parameter ? (follow(`${parameter.$ref}`) as Param) : parameter;
    const key = `${location} ${location === 'header' ? name.toLowerCase() : name}`;
    const { schema, content, ...rest } = merged.get(key) ?? ({} as Param);
    const base = parameter.schema || parameter.content ? rest : merged.get(key);
    // A path parameter is spelt out, since its name may have to change.
    const own =
      '$ref' in parameter && location === 'path'
        ? (follow(`${parameter.$ref}`) as Param)
        : parameter;
    merged.set(key, over(base, own));
  }
  return [...merged.values()];
}

/** A route's operation: what its declaration gives, with its `oapi` block merged over that. */
export function describeOperation(route: MountedRoute, context: DocumentContext): Operation {
  const { record, label: where } = route;
  const { components, failures, imports } = context;
  if (record.imported) {
    const general = failures.general(record.envelope);
    return imports.operation(record.imported, failures.of(route), general, where);
  }
  const { pathOverride, hidden, ...block } = record.oapi;
  const follow = (ref: string): unknown => context.follow(ref, where);
  const written = copyObject<Written>('oapi', block, {
    where,
    name: 'oapi',
    schema: (schema, side) => components.adopt(schema, side, where),
    reference: follow,
  });
  const {
    parameters = [],
    requestBody,
    responses: writtenResponses = {},
    security,
    ...text
  } = written;

  // With nothing declared, a hand-written success says better than our guess what the handler sends.
  const { output } = record;
  const guessed = !output.responses && !output.events && output.status === 200;
  const replaced =
    guessed &&
    !writtenResponses[200] &&
    Object.entries(writtenResponses).some(
      ([status, given]) => given && /^2|^30[12378]/.test(status),
    );
  const responses = replaced
    ? {}
    : withHeaders(describeSuccesses(record, components, where), record, components, where);
  for (const [status, failure] of Object.entries(failures.of(route)))
    responses[status] = responses[status] ? either(responses[status], failure) : failure;
  for (const [status, response] of Object.entries(writtenResponses)) {
    const derived = responses[status];
    const isGuess = !output.responses && !output.events && status === `${output.status}`;
    if (status.startsWith('x-')) responses[status] = response as Response;
    else if (response === false) delete responses[status];
    else
      responses[status] = isGuess
        ? contentOver(derived, response)
        : contentBeside(derived, response);
  }
  const derivedBody = describeBody(record, components, where);
  const { deprecation } = record;
  return {
    ...(deprecation && { deprecated: true }),
    ...(deprecation?.sunset && { 'x-sunset': deprecation.sunset.toISOString() }),
    ...text,
    parameters: mergeParameters(describeParameters(record, components, where), parameters, follow),
    requestBody: requestBody ? contentOver(derivedBody, requestBody) : derivedBody,
    responses,
    security: security ?? record.security,
  };
}
