import type { Request } from 'express';

export interface BasicCredentials {
  username: string;
  password: string;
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

export type CredentialOf<Scheme> = Scheme extends { scheme: 'basic' | 'Basic' }
  ? BasicCredentials
  : string;

type Granted = Iterable<string> | string | null | undefined;

export interface SecurityDefinition<Credential = never> {
  scheme: SecurityScheme;
  /** Gives the caller, who becomes `req.auth`. Anything falsy is a 401. */
  verify: (credential: Credential, req: Request & { id?: string }) => unknown;
  /** The scopes that a caller holds: a list, or one string with spaces between them. */
  // TypeScript cannot infer the caller from `verify` beside it, and `unknown` would need a cast.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  scopes?: (caller: any) => Granted | Promise<Granted>;
}

/** Schemes that must all pass, each with the scopes that it needs. Empty, it lets anyone in. */
export type Requirement = Record<string, readonly string[]>;

/** Alternatives, of which one must pass. A name alone needs no scopes; `[]` is public. */
export type SecurityList<Name extends string = string> = readonly (
  Name | (object & { readonly [Scheme in Name]?: readonly string[] })
)[];
