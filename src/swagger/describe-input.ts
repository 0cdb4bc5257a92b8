import { schemasFor } from '../declaration/dependency.js';
import type { RouteRecord } from '../declaration/record.js';
import { FORM_TYPE, JSON_TYPE, MULTIPART_TYPE } from '../http/media-type.js';
import { TEXT_PARTS } from '../http/parts.js';
import type { Location, MediaType, Parameter, RequestBody } from '../openapi/types.js';
import { isWholeFile } from '../request/body-types.js';
import { alternativesOf, fieldsOf, holds, mayBe, mediaTypesOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { FILE_SCHEMA, type JsonSchema, type Schema } from '../schema/types.js';
import type { Components } from './components.js';

const LOCATIONS = { params: 'path', query: 'query', headers: 'header', cookies: 'cookie' } as const;

function combine(keyword: 'allOf' | 'anyOf', schemas: readonly JsonSchema[]): JsonSchema {
  const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()];
  return distinct.length === 1 ? distinct[0]! : { [keyword]: distinct };
}

export function parametersOf(
  location: Location,
  schema: Schema,
  components: Components,
  where: string,
): Parameter<JsonSchema>[] {
  const { schema: whole, definitions } = schema.describe('request');
  const publish = (json: JsonSchema): JsonSchema =>
    components.use({ schema: json, definitions }, 'request', where);
  const shape = schema.shape('request');
  const fields = fieldsOf(shape);
  if (fields.size === 0 && location === 'query' && shape.rest) {
    // OpenAPI's way to say "any names": one object, spread over the query.
    return [{ name: 'query', in: location, style: 'form', explode: true, schema: publish(whole) }];
  }
  return [...fields].map(([name, { shapes, required }]) => {
    const json = publish(
      combine(
        'anyOf',
        shapes.map(({ sources }) => combine('allOf', sources)),
      ),
    );
    const { description, deprecated } = shapes[0]!.rules;
    const parameter: Parameter<JsonSchema> = {
      name,
      in: location,
      required: required && !schema.optional,
      ...(typeof description === 'string' && { description }),
      ...(deprecated === true && { deprecated }),
    };
    if (!shapes.some((field) => mayBe(field, 'object'))) return { ...parameter, schema: json };
    if (location === 'query')
      return { ...parameter, style: 'deepObject', explode: true, schema: json };
    return { ...parameter, content: { [JSON_TYPE]: { schema: json } } };
  });
}

/** A name that several declare has to fit them all. */
function joinParameters(
  one: Parameter<JsonSchema>,
  other: Parameter<JsonSchema>,
): Parameter<JsonSchema> {
  const schema = one.schema && other.schema && combine('allOf', [one.schema, other.schema]);
  return { ...other, ...one, required: one.required || other.required, ...(schema && { schema }) };
}

/** The parameters that the schemas of a route and of its dependencies declare. */
export function describeParameters(
  { schemas, needs }: RouteRecord,
  components: Components,
  where: string,
): Parameter<JsonSchema>[] {
  return TEXT_PARTS.flatMap((part) => {
    const byName = new Map<string, Parameter<JsonSchema>>();
    for (const schema of schemasFor(part, schemas, needs)) {
      for (const parameter of parametersOf(LOCATIONS[part], schema, components, where)) {
        const name = part === 'headers' ? parameter.name.toLowerCase() : parameter.name;
        const known = byName.get(name);
        byName.set(name, known ? joinParameters(known, parameter) : parameter);
      }
    }
    return [...byName.values()];
  });
}

/** How a form writes one field, where clients would otherwise write it differently. */
function encodingOf(field: Shape, type: string): object | undefined {
  const leaves = alternativesOf(field).flatMap((shape) =>
    shape.kind === 'array' && shape.rest ? alternativesOf(shape.rest) : shape,
  );
  const fileTypes = leaves.flatMap((leaf) => (leaf.kind === 'file' ? mediaTypesOf(leaf) : []));
  if (holds(field, 'file'))
    return fileTypes.length > 0 ? { contentType: fileTypes.join(', ') } : undefined;
  if (mayBe(field, 'object'))
    return type === FORM_TYPE ? { style: 'deepObject', explode: true } : { contentType: JSON_TYPE };
  if (!mayBe(field, 'array')) return undefined;
  return holds(field, 'object') ? { contentType: JSON_TYPE } : { style: 'form', explode: true };
}

export function describeBody(
  { body }: RouteRecord,
  components: Components,
  where: string,
): RequestBody<JsonSchema> | undefined {
  if (!body?.types) return undefined;
  const { schema, types } = body;
  const mediaTypeFor = (type: string): MediaType<JsonSchema> => {
    if (!schema) return {};
    const shape = schema.shape('request');
    // Of a union, only the file can come in such a body.
    if (shape.kind === 'union' && isWholeFile(type, shape)) return { schema: { ...FILE_SCHEMA } };
    const json = components.use(schema.describe('request'), 'request', where);
    if (type !== FORM_TYPE && type !== MULTIPART_TYPE) return { schema: json };
    const encodings = [...fieldsOf(shape)]
      .map(([name, { shapes }]) => [name, encodingOf(shapes[0]!, type)])
      .filter(([, encoding]) => encoding);
    return {
      schema: json,
      ...(encodings.length > 0 && { encoding: Object.fromEntries(encodings) }),
    };
  };
  return {
    required: schema !== undefined && !schema.optional,
    content: Object.fromEntries(types.map((type) => [type, mediaTypeFor(type)])),
  };
}
