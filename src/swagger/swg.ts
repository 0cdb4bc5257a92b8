import { JSON_TYPE, MULTIPART_TYPE } from '../http/media-type.js';
import type { Location, MediaType, Parameter, SchemaInput } from '../openapi/types.js';
import { referenceTo } from '../schema/hoist.js';
import { FILE_SCHEMA } from '../schema/types.js';

/** No interface: only an alias fits where `x-` keys are allowed. */
type Content = { content: Record<string, MediaType> };

type ParameterHelper = (
  name: string,
  schema: SchemaInput,
  required?: boolean,
  description?: string,
) => Parameter;

function param(
  location: Location,
  name: string,
  schema: SchemaInput,
  required = true,
  description?: string,
): Parameter {
  return {
    name,
    in: location,
    required,
    ...(description !== undefined && { description }),
    schema,
  };
}

function paramIn(location: Location): ParameterHelper {
  return (...rest) => param(location, ...rest);
}

function jsonSchema(schema: SchemaInput): Content {
  return { content: { [JSON_TYPE]: { schema } } };
}

function formDataSchema(schema: SchemaInput): Content {
  return { content: { [MULTIPART_TYPE]: { schema } } };
}

/** Shorthands for `oapi` blocks. Each schema may be a JSON Schema or a Zod schema. */
export const SWG = Object.freeze({
  param,
  pathParam: paramIn('path'),
  queryParam: paramIn('query'),
  headerParam: paramIn('header'),
  /** A `requestBody`, or something to spread into a response. */
  jsonSchema,
  /** The same for a schema named in `withSchemas`, or by its `id` in Zod's global registry. */
  jsonSchemaRef: (name: string): Content => jsonSchema(referenceTo(name)),
  formDataSchema,
  singleFileSchema: (field = 'file', required = true): Content & { required: boolean } => ({
    required,
    ...formDataSchema({
      type: 'object',
      properties: { [field]: { ...FILE_SCHEMA } },
      ...(required && { required: [field] }),
    }),
  }),
  /** One entry of a security list. */
  security: <Name extends string>(
    name: Name,
    scopes: readonly string[] = [],
  ): Record<Name, string[]> => ({ [name]: [...scopes] }) as Record<Name, string[]>,
  securitySchemes: Object.freeze({
    BearerAuth: () => ({ type: 'http', scheme: 'bearer' }) as const,
    BasicAuth: () => ({ type: 'http', scheme: 'basic' }) as const,
    ApiKeyAuth: (name: string, location: 'header' | 'query' | 'cookie' = 'header') =>
      ({ type: 'apiKey', in: location, name }) as const,
    OpenID: (openIdConnectUrl: string) => ({ type: 'openIdConnect', openIdConnectUrl }) as const,
    OAuth2: (authorizationUrl: string, tokenUrl: string, scopes: Record<string, string> = {}) =>
      ({
        type: 'oauth2',
        flows: { authorizationCode: { authorizationUrl, tokenUrl, scopes } },
      }) as const,
  }),
});
