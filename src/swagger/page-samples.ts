import { mapDocument, type Plain } from '../openapi/map-document.js';
import type { OpenApiDocument } from '../openapi/types.js';
import { restore } from '../openapi/versions.js';
import { followPointer } from '../schema/hoist.js';
import { mapValues } from '../schema/map-schema.js';
import { presentable } from '../schema/presentable.js';
import { sampleOf } from '../schema/sample.js';
import { createShaper } from '../schema/shape.js';
import type { JsonSchema, Side } from '../schema/types.js';

function constantIn({ const: constant, properties = {} }: JsonSchema): unknown {
  return constant ?? Object.values(properties).map(constantIn).find(Boolean);
}

/** A page lists a union's options by title, and the known failures differ only in their codes. */
function withTitledFailures(media: Plain): Plain {
  const schema = media.schema as JsonSchema | undefined;
  if (!Array.isArray(schema?.anyOf)) return media;
  const anyOf = schema.anyOf.map((option: JsonSchema) => {
    const code = option.allOf && constantIn(option);
    return typeof code === 'string' ? { title: code, type: 'object', ...option } : option;
  });
  return { ...media, schema: { ...schema, anyOf } };
}

/**
 * The document as a page shows it: with a sample for each required parameter and each JSON body, so
 * that a request can be sent as it stands. They would double the published document, and so are
 * only added here.
 */
export function withSamples(published: OpenApiDocument): OpenApiDocument {
  const document = restore(published);
  const shapeOf = createShaper((ref) => followPointer(document, ref) as JsonSchema | undefined);

  function sampled(owner: Plain, side: Side): Plain {
    if (!owner.schema || 'example' in owner || 'examples' in owner) return owner;
    return { ...owner, example: sampleOf(shapeOf(owner.schema as JsonSchema), side) };
  }

  function withBodies(owner: Plain, side: Side): Plain {
    const content = mapValues((owner.content ?? {}) as Record<string, Plain>, (media, type) =>
      /[/+](json|event-stream)\b/.test(type) ? sampled(media, side) : media,
    );
    return owner.content ? { ...owner, content } : owner;
  }

  return mapDocument(document, {
    // A form's fields are filled in from their own schemas, which a file may have written.
    schema: (schema) => presentable({ schema, definitions: {} }, 'request').schema,
    parameter: (parameter) =>
      parameter.required ? withBodies(sampled(parameter, 'request'), 'request') : parameter,
    requestBody: (body) => withBodies(body, 'request'),
    mediaType: withTitledFailures,
    // Scalar would send a whole list of types as the type of the file.
    encoding: ({ contentType, ...encoding }) =>
      /[,*]/.test(`${contentType}`) ? encoding : { contentType, ...encoding },
    response: (response) => withBodies(response, 'response'),
  });
}
