import type { Request } from 'express';
import { Log, type Logger } from '../context/log.js';
import { checkEnvelope, type Envelope } from '../response/envelope.js';
import { STANDARD } from '../response/envelopes.js';
import { checkKeys, checkOption, checkTypes } from '../startup/check-options.js';
import { isExplicitlyDev } from '../utilities/environment.js';
import type { ApiError } from './api-error.js';

/** An error whose library-specific fields, such as `issues` or `code`, read with no cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type MappableError = Error & Record<string, any>;

/** Turns an error into the client's answer. `null` means "not mine". */
export type ErrorMapper = (error: MappableError) => ApiError | null | undefined;

/** `id` is there once `withRequestId()` has run. */
type ReportedRequest = Request & { id?: string };

export type AlertHandler = (error: MappableError, req?: ReportedRequest) => unknown;

/** One of the two is called, once, for each request that gets an answer. */
export interface Hooks {
  onSuccess?: (req: ReportedRequest, status: number, ms: number) => unknown;
  onError?: (req: ReportedRequest, error: MappableError, status: number) => unknown;
}

export interface ErrorOptions {
  /** Any object with `info`, `warn`, `error` and `debug`. */
  logger: Logger;
  /** Told of every 5xx, and of every failure inside `silently`. */
  alertHandler?: AlertHandler;
  /** The shape of every answer. Default: `envelopes.standard()`. */
  envelope?: Envelope;
  /** Sends an unknown error's message and stack. Default: only where the environment says dev. */
  exposeErrors?: boolean;
  /** What clients read for an unknown error. Default: `Internal server error`. */
  defaultErrorMessage?: string;
  /** Tried in order, before the built-in mapping. */
  errorMappers?: readonly ErrorMapper[];
  hooks?: Hooks;
}

export const ERROR_OPTION_KEYS = [
  'logger',
  'alertHandler',
  'envelope',
  'exposeErrors',
  'defaultErrorMessage',
  'errorMappers',
  'hooks',
] as const;

/** How failures are answered and reported. */
export interface ErrorPolicy {
  log: Log;
  alertHandler: AlertHandler | undefined;
  envelope: Envelope;
  exposeErrors: boolean;
  defaultErrorMessage: string | undefined;
  errorMappers: readonly ErrorMapper[];
  hooks: Hooks | undefined;
}

export function checkHooks(hooks: Hooks | undefined, where: string): void {
  if (hooks === undefined) return;
  checkKeys(hooks, ['onSuccess', 'onError'], where, 'hooks');
  checkTypes(hooks, { onSuccess: 'function', onError: 'function' }, where);
}

export function resolveErrorPolicy(options: ErrorOptions, where: string): ErrorPolicy {
  const { alertHandler, defaultErrorMessage, errorMappers = [], hooks } = options;
  checkTypes(
    options,
    { alertHandler: 'function', exposeErrors: 'boolean', defaultErrorMessage: 'string' },
    where,
  );
  const mappersValid =
    Array.isArray(errorMappers) && errorMappers.every((mapper) => typeof mapper === 'function');
  checkOption(mappersValid, where, 'errorMappers', 'a list of functions');
  checkHooks(hooks, where);
  return {
    log: new Log(options.logger, where),
    alertHandler,
    envelope: checkEnvelope(options.envelope, where) ?? STANDARD,
    exposeErrors: options.exposeErrors ?? isExplicitlyDev(),
    defaultErrorMessage,
    errorMappers,
    hooks,
  };
}
