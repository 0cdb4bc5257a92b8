import { mapDocument, type Plain } from '../openapi/map-document.js';
import type { OpenApiDocument } from '../openapi/types.js';
import { restore } from '../openapi/versions.js';
import { followPointer } from '../schema/hoist.js';
import { mapSchema, mapValues } from '../schema/map-schema.js';
import { presentable } from '../schema/presentable.js';
import { sampleText } from '../schema/sample-text.js';
import { sampleOf, statedSample } from '../schema/sample.js';
import { createShaper } from '../schema/shape.js';
import type { JsonSchema, Side } from '../schema/types.js';

/** Left to itself, a form starts with a word in a list of files, and with text that is refused. */
function fieldSamples(node: JsonSchema): unknown[] {
  const stated = Array.isArray(node.examples) ? node.examples : [];
  if (node.enum || node.format === 'binary' || statedSample(node).length > 0) return stated;
  if ((node.items as JsonSchema | undefined)?.format === 'binary') return [[]];
  const isRestricted = node.type === 'string' && (node.minLength || node.format);
  return isRestricted ? [sampleText(node) ?? []].flat() : [];
}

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
 * The document as a page shows it: with a sample for each required parameter and each body, so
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

  function withFieldSample(node: JsonSchema): JsonSchema {
    const examples = fieldSamples(node);
    if (examples.length === 0) return node;
    return document.openapi.startsWith('3.0')
      ? { example: examples[0], ...node }
      : { ...node, examples };
  }

  /** An optional object is filled in by the pages anyway, and must then be whole. */
  const isFilledIn = ({ required, style }: Plain): unknown => required || style === 'deepObject';

  function withBodies(owner: Plain, side: Side): Plain {
    const content = mapValues((owner.content ?? {}) as Record<string, Plain>, (media, type) =>
      /[/+](json|event-stream|form-data|x-www-form-urlencoded)\b/.test(type)
        ? sampled(media, side)
        : media,
    );
    return owner.content ? { ...owner, content } : owner;
  }

  return mapDocument(document, {
    // A form's fields are filled in from their own schemas, which a file may have written.
    schema: (schema) =>
      mapSchema(presentable({ schema, definitions: {} }, 'request').schema, withFieldSample),
    parameter: (parameter) =>
      isFilledIn(parameter) ? withBodies(sampled(parameter, 'request'), 'request') : parameter,
    requestBody: (body) => withBodies(body, 'request'),
    mediaType: withTitledFailures,
    // Scalar would send a whole list of types as the type of the file.
    encoding: ({ contentType, ...encoding }) =>
      /[,*]/.test(`${contentType}`) ? encoding : { contentType, ...encoding },
    response: (response) => withBodies(response, 'response'),
  });
}
