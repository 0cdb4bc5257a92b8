import type { Request } from 'express';
import { checkKeys, checkTypes } from '../startup/check-options.js';

/** An error whose library-specific fields, such as `issues` or `code`, read with no cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type MappableError = Error & Record<string, any>;

/** `id` is there once `withRequestId()` has run. */
type ReportedRequest = Request & { id?: string };

export type AlertHandler = (error: MappableError, req?: ReportedRequest) => unknown;

/** One of the two is called, once, for each request that gets an answer. */
export interface Hooks {
  onSuccess?: (req: ReportedRequest, status: number, ms: number) => unknown;
  onError?: (req: ReportedRequest, error: MappableError, status: number) => unknown;
}

export function checkHooks(hooks: Hooks | undefined, where: string): void {
  if (hooks === undefined) return;
  checkKeys(hooks, ['onSuccess', 'onError'], where, 'hooks');
  checkTypes(hooks, { onSuccess: 'function', onError: 'function' }, where);
}
