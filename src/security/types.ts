import type { Request } from 'express';
import type { SecurityScheme } from '../openapi/types.js';

export interface BasicCredentials {
  username: string;
  password: string;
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

/** Alternatives, of which one must pass. A name alone needs no scopes; `[]` is public. */
export type SecurityList<Name extends string = string> = readonly (
  Name | (object & { readonly [Scheme in Name]?: readonly string[] })
)[];
