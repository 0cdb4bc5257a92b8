export { bootstrap } from './bootstrap/bootstrap.js';
export type { ServeOptions } from './serve/serve-options.js';
export type { RunningServer } from './serve/serve.js';
export type { ServerBuilder } from './bootstrap/server-builder.js';
export type { BootstrapOptions, CreateRouter, Toolkit } from './bootstrap/types.js';
export type { StatedLimits as Limits } from './context/limits.js';
export type { Logger } from './context/logger.js';
export { ApiError } from './errors/api-error.js';
export {
  BadRequestError,
  ConflictError,
  ContentTooLargeError,
  DatabaseError,
  DuplicateError,
  ExternalServiceError,
  FileTooBigError,
  ForbiddenError,
  InternalError,
  InvalidCredentialsError,
  InvalidFileTypeError,
  MethodNotAllowedError,
  NotFoundError,
  NotImplementedError,
  PaymentRequiredError,
  SchemaValidationError,
  ServiceUnavailableError,
  TokenExpiredError,
  TooManyRequestsError,
  UnsupportedMediaTypeError,
  UserUnauthorizedError,
} from './errors/classes.js';
export { defineError, type DefinedError, type ErrorClass } from './errors/define-error.js';
export { HttpStatus } from './http/http-status.js';
export type { ErrorMapper } from './errors/policy.js';
export type { ValidationDetail } from './errors/validation-details.js';
export type {
  Info,
  Location,
  MediaType,
  OpenApiDocument,
  Operation,
  Parameter,
  SchemaInput,
  SwaggerConfig,
} from './openapi/types.js';
export { ApiErrorResponse } from './response/api-error-response.js';
export { ApiResponse } from './response/api-response.js';
export type { Envelope } from './response/envelope.js';
export { envelopes } from './response/envelopes.js';
export { paginated, type Paginated } from './response/output.js';
export type { PageMeta } from './response/page-meta.js';
export type { AddRoute, ExpressiveRouter } from './router/add-route-types.js';
export type { DefineDependency } from './router/needs/define-types.js';
export type { Dependency } from './router/needs/types.js';
export type { Middleware, RouteHandler, RouteRequest } from './router/handler-types.js';
export type { Route } from './router/route.js';
export type { JsonSchema } from './schema/types.js';
export type { SecurityScheme } from './openapi/types.js';
export type { RouterFromSpec, SpecHandlers } from './spec-first/types.js';
export type { SwaggerBuilder } from './swagger/swagger-builder.js';
export { getOpenApiDocument } from './swagger/document.js';
export { SWG } from './swagger/swg.js';
export { getEnvVar, isDev, isProd } from './context/environment.js';
export { parseDefaultPagination, parseIdOrFail } from './utilities/numbers-from-text.js';
export { slugify } from './utilities/slugify.js';
