import { METHODS } from './types.js';

/**
 * The fields of OpenAPI 3.1's objects. A type is `string`, `boolean`, `schema`, `any` or a name from
 * this table; `[]` makes it a list, `{}` a map, and a leading `!` required.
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
  security: 'any[]',
  servers: 'server[]',
};

export const GRAMMAR: Readonly<Record<string, Fields>> = {
  document: {
    openapi: 'string',
    jsonSchemaDialect: 'string',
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
    termsOfService: 'string',
    contact: 'contact',
    license: 'license',
  },
  contact: { name: 'string', url: 'string', email: 'string' },
  license: { name: '!string', identifier: 'string', url: 'string' },
  server: { ...DESCRIBED, url: '!string', variables: 'serverVariable{}' },
  serverVariable: { ...DESCRIBED, default: '!string', enum: 'string[]' },
  tag: { ...DESCRIBED, name: '!string', externalDocs: 'externalDocs' },
  externalDocs: { ...DESCRIBED, url: '!string' },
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
    flows: 'flow{}',
    openIdConnectUrl: 'string',
  },
  flow: {
    authorizationUrl: 'string',
    tokenUrl: 'string',
    refreshUrl: 'string',
    scopes: '!string{}',
  },
  pathItem: {
    ...DESCRIBED,
    summary: 'string',
    servers: 'server[]',
    parameters: 'parameter[]',
    ...Object.fromEntries(METHODS.map((method) => [method, 'operation'])),
  },
  operation,
  oapi: {
    ...operation,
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
  mediaType: { ...EXAMPLES, schema: 'schema', encoding: 'encoding{}' },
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
    operationRef: 'string',
    operationId: 'string',
    parameters: 'any{}',
    requestBody: 'any',
    server: 'server',
  },
  example: { ...DESCRIBED, summary: 'string', value: 'any', externalValue: 'string' },
};

const STYLES: Readonly<Record<string, readonly string[]>> = {
  path: ['simple', 'label', 'matrix'],
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  header: ['simple'],
  cookie: ['form'],
};

const SCHEME_NEEDS: Readonly<Record<string, readonly string[]>> = {
  apiKey: ['name', 'in'],
  http: ['scheme'],
  oauth2: ['flows'],
  openIdConnect: ['openIdConnectUrl'],
  mutualTLS: [],
};

const EXCLUSIVE = [
  ['example', 'examples'],
  ['schema', 'content'],
  ['identifier', 'url'],
  ['value', 'externalValue'],
] as const;

/** What is wrong with an object whose fields are each right by themselves. */
export function faultOf(kind: string, object: Record<string, unknown>): string | undefined {
  const both = EXCLUSIVE.find((pair) => pair.every((field) => field in object));
  if (both) return `has both ${both.join(' and ')}. Keep one`;
  const status = Object.keys((kind === 'components' ? undefined : object.responses) ?? {}).find(
    (key) => !/^([1-5](\d\d|XX)|default|x-.*)$/.test(key),
  );
  if (status)
    return `has the response "${status}". Use a status such as 200, a range such as 4XX, or default`;
  if (kind === 'securityScheme') {
    const needs = SCHEME_NEEDS[`${object.type}`];
    if (!needs?.every((field) => object[field]))
      return 'is not complete. Make it with SWG.securitySchemes';
  }
  if (kind !== 'parameter') return undefined;
  const styles = STYLES[`${object.in}`];
  if (!styles) return `has in: "${object.in}". Use one of: ${Object.keys(STYLES).join(', ')}`;
  const fitting = object.style === undefined || styles.includes(`${object.style}`);
  return fitting ? undefined : `has the style "${object.style}". Use one of: ${styles.join(', ')}`;
}
