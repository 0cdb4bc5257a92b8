import type { Request } from 'express';
import { checkKeys, checkTypes } from '../startup/check-options.js';
import type { RequestOperation } from './operation.js';

/** An error whose library-specific fields, such as `issues` or `code`, read with no cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type MappableError = Error & Record<string, any>;

/** A name that the app, or a library such as pino-http, has added to Express's types keeps that type. */
export type UnlessDeclared<Extension> = keyof Extension extends keyof Request ? unknown : Extension;

/** `id` is there once `withRequestId()` has run, and `operation` once a declared route is reached. */
type ReportedRequest = Request & { id?: string } & UnlessDeclared<{ operation?: RequestOperation }>;

export type AlertHandler = (error: MappableError, req?: ReportedRequest) => unknown;

/** One of the two is called, once, for each request that gets an answer. */
export interface Hooks {
  onSuccess?: (req: ReportedRequest, status: number, ms: number) => unknown;
  onError?: (req: ReportedRequest, error: MappableError, status: number, ms: number) => unknown;
}

export function checkHooks(hooks: Hooks | undefined, where: string): void {
  if (hooks === undefined) return;
  checkKeys(hooks, ['onSuccess', 'onError'], where, 'hooks');
  checkTypes(hooks, { onSuccess: 'function', onError: 'function' }, where);
}
