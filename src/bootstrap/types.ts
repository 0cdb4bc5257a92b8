import type { ErrorRequestHandler, Express, RequestHandler } from 'express';
import type { Limits } from '../context/limits.js';
import type { ErrorMapper, ErrorOptions } from '../errors/policy.js';
import type { ExpressiveRouter, KnownSchemes, SecurityOf } from '../router/add-route-types.js';
import type { DefineDependency } from '../router/needs/define-types.js';
import type { RouterOptions } from '../router/route.js';
import type { CredentialOf, SecurityDefinition, SecurityList } from '../security/types.js';
import type { Serve } from '../serve/serve.js';
import type { RouterFromSpec } from '../spec-first/types.js';
import type { SwaggerBuilder } from '../swagger/swagger-builder.js';
import type { ServerBuilder } from './server-builder.js';

type Falsy = false | 0 | '' | null | undefined | void;

/**
 * Each scheme and each `verify` result is inferred by itself: the scheme decides the type of the
 * credential, and the result that of `req.auth`.
 */
type SecurityOptions<Schemes, Results> = {
  [Name in keyof Schemes]: Omit<SecurityDefinition, 'scheme' | 'verify'> & {
    scheme: Schemes[Name] & SecurityDefinition['scheme'];
  };
} & {
  [Name in keyof Results]: {
    /** Gives the caller, who becomes `req.auth`. Anything falsy is a 401. */
    verify: (
      credential: CredentialOf<Schemes[Name & keyof Schemes]>,
      req: Parameters<SecurityDefinition['verify']>[1],
    ) => Results[Name];
  };
};

export type CallersOf<Results> = {
  [Name in keyof Results]: Exclude<Awaited<Results[Name]>, Falsy>;
};

export interface BootstrapOptions<
  Schemes = unknown,
  Results = unknown,
  Default = SecurityList,
> extends ErrorOptions {
  /** The schemes that routes can name, each with its check. */
  security?: SecurityOptions<Schemes, Results>;
  /** For each declared route that states none. */
  defaultSecurity?: Default;
  limits?: Partial<Limits>;
  /** Throws each startup warning as an error. Default `false`. */
  failOnWarnings?: boolean;
}

/** Named, so that a user's declaration file can refer to an exported `expressiveRouter`. */
export interface CreateRouter<Callers, Default> {
  <
    const Options extends RouterOptions<SecurityList<keyof Callers & string>> = Record<
      never,
      never
    >,
  >(
    options?: Options &
      NoInfer<
        { [Key in Exclude<keyof Options, keyof RouterOptions>]: never } & KnownSchemes<
          Options,
          Callers
        >
      >,
  ): ExpressiveRouter<
    Callers,
    SecurityOf<Options, Default>,
    Options extends { needs: infer Needs } ? Needs : unknown
  >;
}

/** What `bootstrap()` returns. */
export interface Toolkit<Callers = Record<never, never>, Default = undefined> {
  /** Starts a chain, on a new Express app or on `app`. */
  expressiveServer(options?: { app?: Express }): ServerBuilder;
  expressiveRouter: CreateRouter<Callers, Default>;
  defineDependency: DefineDependency<Callers>;
  swaggerBuilder(): SwaggerBuilder;
  /** A file does not tell the compiler which scheme an operation has, so `req.auth` may be any caller. */
  routerFromSpec: RouterFromSpec<Callers[keyof Callers] | undefined>;
  /**
   * Listens, and shuts down gracefully on SIGINT and SIGTERM. Rejects when it cannot listen.
   *
   * @example const { url, close } = await serve(app, { port: 3000 });
   */
  serve: Serve;
  /** Runs a task and never throws or rejects: a failure goes to `alertHandler`, else to the log. */
  silently<T>(task: () => T): Promise<Awaited<T> | undefined>;
  /** Answers errors in the envelope. `mapper` is tried first. */
  getApiErrorHandlerMiddleware(mapper?: ErrorMapper): ErrorRequestHandler;
  /** The same as `getApiErrorHandlerMiddleware`. */
  getErrorHandlerMiddleware(mapper?: ErrorMapper): ErrorRequestHandler;
  /** Answers 404 in the envelope, or 405 for a path that has other methods. */
  getApiNotFoundMiddleware(): RequestHandler;
  notFoundMiddleware: RequestHandler;
  /** A `text/plain` 404. */
  getGlobalNotFoundMiddleware(content?: string): RequestHandler;
  /** Logs an error, and answers it as `text/plain`. */
  getGlobalErrorHandlerMiddleware(): ErrorRequestHandler;
  /** Admits one user. The secret is `user:password` in base64. */
  getBasicAuthMiddleware(base64UserAndPassword: string, realm?: string): RequestHandler;
}
