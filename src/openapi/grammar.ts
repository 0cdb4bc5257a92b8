import { OTHER_METHODS } from './other-methods.js';
import { METHODS } from './types.js';

/**
 * The fields of OpenAPI 3.1's objects. A type is `string`, `url`, `boolean`, `schema`, `any` or a
 * name from this table; `[]` makes it a list, `{}` a map, and a leading `!` required. After a
 * name, `?` lets `false` stand for it.
 */
export type Fields = Readonly<Record<string, string>>;

const DESCRIBED = { description: 'string' };
const EXAMPLES = { example: 'any', examples: 'example{}' };

const header: Fields = {
  ...DESCRIBED,
  ...EXAMPLES,
  required: 'boolean',
  deprecated: 'boolean',
  style: 'string',
  explode: 'boolean',
  schema: 'schema',
  content: 'mediaType{}',
};

const flow: Fields = { refreshUrl: 'url', scopes: '!string{}' };

const operation: Fields = {
  ...DESCRIBED,
  tags: 'string[]',
  summary: 'string',
  operationId: 'string',
  deprecated: 'boolean',
  externalDocs: 'externalDocs',
  parameters: 'parameter[]',
  requestBody: 'requestBody',
  responses: 'response{}',
  callbacks: 'pathItem{}{}',
  security: 'string[]{}[]',
  servers: 'server[]',
};

export const GRAMMAR: Readonly<Record<string, Fields>> = {
  document: {
    openapi: 'string',
    jsonSchemaDialect: 'url',
    info: 'info',
    servers: 'server[]',
    tags: 'tag[]',
    externalDocs: 'externalDocs',
    security: 'any[]',
    paths: 'pathItem{}',
    webhooks: 'pathItem{}',
    components: 'components',
  },
  info: {
    ...DESCRIBED,
    title: 'string',
    version: 'string',
    summary: 'string',
    termsOfService: 'url',
    contact: 'contact',
    license: 'license',
  },
  contact: { name: 'string', url: 'url', email: 'string' },
  license: { name: '!string', identifier: 'string', url: 'url' },
  server: { ...DESCRIBED, url: '!string', variables: 'serverVariable{}' },
  serverVariable: { ...DESCRIBED, default: '!string', enum: 'string[]' },
  tag: { ...DESCRIBED, name: '!string', externalDocs: 'externalDocs' },
  externalDocs: { ...DESCRIBED, url: '!url' },
  components: {
    // Made into components where they are used, since each side may need its own.
    schemas: 'any{}',
    securitySchemes: 'securityScheme{}',
    responses: 'response{}',
    parameters: 'parameter{}',
    examples: 'example{}',
    requestBodies: 'requestBody{}',
    headers: 'header{}',
    links: 'link{}',
    callbacks: 'pathItem{}{}',
    pathItems: 'pathItem{}',
  },
  securityScheme: {
    ...DESCRIBED,
    type: '!string',
    name: 'string',
    in: 'string',
    scheme: 'string',
    bearerFormat: 'string',
    flows: 'flows',
    openIdConnectUrl: 'url',
  },
  flows: {
    implicit: 'implicitFlow',
    password: 'tokenFlow',
    clientCredentials: 'tokenFlow',
    authorizationCode: 'codeFlow',
  },
  implicitFlow: { ...flow, authorizationUrl: '!url' },
  tokenFlow: { ...flow, tokenUrl: '!url' },
  codeFlow: { ...flow, authorizationUrl: '!url', tokenUrl: '!url' },
  pathItem: {
    ...DESCRIBED,
    summary: 'string',
    servers: 'server[]',
    parameters: 'parameter[]',
    ...Object.fromEntries(METHODS.map((method) => [method, 'operation'])),
    [OTHER_METHODS]: 'operation{}',
  },
  operation,
  oapi: {
    ...operation,
    // A bare name will do here.
    security: 'any[]',
    responses: 'response?{}',
    pathParameters: 'any[]',
    queryParameters: 'any[]',
    headerParameters: 'any[]',
    pathOverride: 'string',
    hidden: 'boolean',
  },
  header,
  parameter: {
    ...header,
    name: '!string',
    in: '!string',
    allowEmptyValue: 'boolean',
    allowReserved: 'boolean',
  },
  requestBody: { ...DESCRIBED, required: 'boolean', content: 'mediaType{}' },
  mediaType: { ...EXAMPLES, schema: 'schema', 'x-itemSchema': 'schema', encoding: 'encoding{}' },
  encoding: {
    contentType: 'string',
    headers: 'header{}',
    style: 'string',
    explode: 'boolean',
    allowReserved: 'boolean',
  },
  response: { ...DESCRIBED, headers: 'header{}', content: 'mediaType{}', links: 'link{}' },
  link: {
    ...DESCRIBED,
    operationRef: 'url',
    operationId: 'string',
    parameters: 'string{}',
    requestBody: 'any',
    server: 'server',
  },
  example: { ...DESCRIBED, summary: 'string', value: 'any', externalValue: 'url' },
};

/** The types that a `$ref` may stand for. `pathItem{}` is a callback. */
export const REFERABLE: readonly string[] = [
  'example',
  'header',
  'link',
  'parameter',
  'pathItem',
  'pathItem{}',
  'requestBody',
  'response',
  'securityScheme',
];
