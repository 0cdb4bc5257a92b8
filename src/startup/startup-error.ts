/** Each code has a row in docs/startup-errors.md. */
export type StartupCode =
  | 'APP_INVALID'
  | 'BASIC_AUTH_SECRET_INVALID'
  | 'BODY_TYPE_INVALID'
  | 'EXPRESS_VERSION'
  | 'DEPENDENCY_CONFLICT'
  | 'DEPENDENCY_CYCLE'
  | 'DEPENDENCY_INVALID'
  | 'ERROR_CODE_CONFLICT'
  | 'KEY_UNKNOWN'
  | 'OAPI_INVALID'
  | 'OAPI_REF_DANGLING'
  | 'OPERATION_ID_DUPLICATE'
  | 'OPTION_INVALID'
  | 'PEER_MISSING'
  | 'RESPONSE_INVALID'
  | 'RESPONSE_TRANSFORM'
  | 'ROUTE_DUPLICATE'
  | 'ROUTE_ERRORS_INVALID'
  | 'ROUTE_HANDLER_INVALID'
  | 'ROUTE_METHOD_INVALID'
  | 'ROUTE_PARAM_MISSING'
  | 'ROUTE_PARAM_OPTIONAL'
  | 'ROUTE_PARAM_UNKNOWN'
  | 'ROUTE_PATH_INVALID'
  | 'SCHEMA_ID_CONFLICT'
  | 'SCHEMA_INVALID'
  | 'SCHEMA_NOT_OBJECT'
  | 'SCHEMA_READ_ONLY'
  | 'SCHEMA_WRITE_ONLY'
  | 'SECURITY_CONFLICT'
  | 'SECURITY_INVALID'
  | 'SECURITY_SCHEME_UNKNOWN'
  | 'SECURITY_SCOPES_MISSING'
  | 'SPEC_HANDLER_UNKNOWN'
  | 'SPEC_INVALID'
  | 'SPEC_REF_DANGLING'
  | 'SPEC_REF_REMOTE'
  | 'SPEC_SYNTAX'
  | 'SPEC_TOO_LARGE'
  | 'SPEC_UNREADABLE'
  | 'SPEC_VERIFIER_MISSING'
  | 'SPEC_VERSION'
  | 'STARTUP_WARNING';

/** A programmer's mistake. `where` is a route (`GET /books/:id`) or a call (`bootstrap()`). */
export class StartupError extends Error {
  override readonly name = 'StartupError';
  readonly code: StartupCode;

  constructor(code: StartupCode, where: string, problemAndFix: string, options?: ErrorOptions) {
    super(`[${code}] ${where}: ${problemAndFix}`, options);
    this.code = code;
  }
}
