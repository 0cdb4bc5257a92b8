import type { JsonSchema, SchemaLike } from '../schema/types.js';

export const METHODS = [
  'get',
  'put',
  'post',
  'delete',
  'options',
  'head',
  'patch',
  'trace',
] as const;

export type Method = (typeof METHODS)[number];

/** Wherever OpenAPI takes a schema, a JSON Schema or a Zod or Standard Schema will do. */
export type SchemaInput = SchemaLike | object | boolean;

interface Extensible {
  [extension: `x-${string}`]: unknown;
}

export interface Reference {
  $ref: string;
}

interface Exemplified {
  example?: unknown;
  examples?: Record<
    string,
    { summary?: string; description?: string; value?: unknown } | Reference
  >;
}

export interface MediaType<Schema = SchemaInput> extends Extensible, Exemplified {
  schema?: Schema;
  encoding?: Record<string, object>;
}

export interface Header<Schema = SchemaInput> extends Extensible, Exemplified {
  description?: string;
  required?: boolean;
  deprecated?: boolean;
  style?: string;
  explode?: boolean;
  schema?: Schema;
  content?: Record<string, MediaType<Schema>>;
}

export type Location = 'path' | 'query' | 'header' | 'cookie';

export interface Parameter<Schema = SchemaInput> extends Header<Schema> {
  name: string;
  in: Location;
  allowEmptyValue?: boolean;
  allowReserved?: boolean;
}

export interface RequestBody<Schema = SchemaInput> extends Extensible {
  description?: string;
  required?: boolean;
  content?: Record<string, MediaType<Schema>>;
}

export interface ResponseObject<Schema = SchemaInput> extends Extensible {
  description?: string;
  headers?: Record<string, Header<Schema>>;
  content?: Record<string, MediaType<Schema>>;
  links?: Record<string, object>;
}

export interface ServerObject extends Extensible {
  url: string;
  description?: string;
  variables?: Record<string, { default: string; enum?: readonly string[]; description?: string }>;
}

export interface ExternalDocs {
  url: string;
  description?: string;
}

export interface Tag extends Extensible {
  name: string;
  description?: string;
  externalDocs?: ExternalDocs;
}

export interface Info extends Extensible {
  title: string;
  version: string;
  summary?: string;
  description?: string;
  termsOfService?: string;
  contact?: { name?: string; url?: string; email?: string };
  license?: { name: string; identifier?: string; url?: string };
}

interface OperationText extends Extensible {
  tags?: readonly string[];
  summary?: string;
  description?: string;
  operationId?: string;
  deprecated?: boolean;
  externalDocs?: ExternalDocs;
  servers?: readonly ServerObject[];
  callbacks?: Record<string, object>;
}

type Placed = readonly ((Omit<Parameter, 'in'> & { in?: Location }) | Reference)[];

/** A hand-written part of an operation, merged over what the declaration gives. */
export interface OapiBlock extends OperationText {
  parameters?: readonly (Parameter | Reference)[];
  pathParameters?: Placed;
  queryParameters?: Placed;
  headerParameters?: Placed;
  requestBody?: RequestBody | Reference;
  /** `false` leaves a derived response out. */
  responses?: Record<string | number, ResponseObject | Reference | false>;
  security?: readonly (string | Partial<Requirement>)[];
  /** The whole path in the document, prefix included: `/v1/books/{id}`. */
  pathOverride?: string;
  /** Leaves the route out of the document. It is still served, validated and secured. */
  hidden?: boolean;
}

export interface Operation extends OperationText {
  parameters?: Parameter<JsonSchema>[];
  requestBody?: RequestBody<JsonSchema>;
  responses: Record<string, ResponseObject<JsonSchema>>;
  security?: Requirement[];
}

interface DocumentText extends Extensible {
  servers?: readonly ServerObject[];
  tags?: readonly Tag[];
  externalDocs?: ExternalDocs;
  security?: readonly Requirement[];
}

/** The part of a document that no route gives. `swaggerBuilder()` makes one. */
export interface SwaggerConfig extends DocumentText {
  openapi?: string;
  info?: Partial<Info>;
  /** Paths that are served by other means. */
  paths?: Record<string, object>;
  webhooks?: Record<string, object>;
  components?: {
    schemas?: Record<string, SchemaInput>;
    securitySchemes?: Record<string, SecurityScheme>;
    [section: string]: Record<string, unknown> | undefined;
  };
}

export interface OpenApiDocument extends DocumentText {
  openapi: string;
  info: Info;
  paths: Record<string, Partial<Record<Method, Operation>>>;
  webhooks?: Record<string, Partial<Record<Method, Operation>>>;
  components: {
    schemas: Record<string, JsonSchema>;
    securitySchemes?: Record<string, SecurityScheme>;
    [section: string]: Record<string, unknown> | undefined;
  };
}

/** An OpenAPI security scheme, as `SWG.securitySchemes` makes them. */
export interface SecurityScheme {
  type: string;
  description?: string;
  scheme?: string;
  bearerFormat?: string;
  name?: string;
  in?: string;
  flows?: object;
  openIdConnectUrl?: string;
  [extension: `x-${string}`]: unknown;
}

/** Schemes that must all pass, each with the scopes that it needs. Empty, it lets anyone in. */
export type Requirement = Record<string, readonly string[]>;
