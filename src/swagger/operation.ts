import type { MountedRoute } from '../declaration/mounted-routes.js';
import { copyObject } from '../openapi/copy-object.js';
import type { MediaType, Operation, Parameter } from '../openapi/types.js';
import { mapValues } from '../schema/map-schema.js';
import type { JsonSchema } from '../schema/types.js';
import type { Components } from './components.js';
import { describeErrors } from './describe-errors.js';
import { describeBody, describeParameters } from './describe-input.js';
import { describeSuccesses } from './describe-success.js';
import type { Imports } from './imported.js';

type Param = Parameter<JsonSchema>;

export interface DocumentContext {
  components: Components;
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
  const { components, imports } = context;
  if (record.imported)
    return imports.operation(record.imported, describeErrors(route, components), where);
  const { pathOverride, hidden, ...block } = record.oapi;
  const follow = (ref: string): unknown => context.follow(ref, where);
  const written = copyObject<Partial<Operation>>('operation', block, {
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
    Object.keys(writtenResponses).some((status) => /^2|^30[12378]/.test(status));
  const responses = {
    ...(!replaced && describeSuccesses(record, components, where)),
    ...describeErrors(route, components),
  };
  for (const [status, response] of Object.entries(writtenResponses)) {
    responses[status] = status.startsWith('x-')
      ? response
      : contentOver(responses[status], response);
  }
  const derivedBody = describeBody(record, components, where);
  return {
    ...text,
    parameters: mergeParameters(describeParameters(record, components, where), parameters, follow),
    requestBody: requestBody ? contentOver(derivedBody, requestBody) : derivedBody,
    responses,
    security: security ?? record.security,
  };
}
