import { isExplicitlyDev } from '../context/environment.js';
import { checkHooks, type AlertHandler, type Hooks, type MappableError } from '../context/hooks.js';
import { Log } from '../context/log.js';
import type { Logger } from '../context/logger.js';
import { checkEnvelope, type Envelope } from '../response/envelope.js';
import { STANDARD } from '../response/envelopes.js';
import type { Exchange, Policy } from '../response/exchange.js';
import { checkOption, checkTypes } from '../startup/check-options.js';
import type { ApiError } from './api-error.js';

/** Turns an error into the client's answer. `null` means "not mine". */
export type ErrorMapper = (error: MappableError) => ApiError | null | undefined;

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
  /** The status of input that is read but does not fit its schema, such as 422. Default 400. */
  validationStatus?: number;
  hooks?: Hooks;
}

export const ERROR_OPTION_KEYS = [
  'logger',
  'alertHandler',
  'envelope',
  'exposeErrors',
  'defaultErrorMessage',
  'errorMappers',
  'validationStatus',
  'hooks',
] as const;

/** How failures are answered and reported. */
export interface ErrorPolicy extends Policy {
  alertHandler: AlertHandler | undefined;
  exposeErrors: boolean;
  defaultErrorMessage: string | undefined;
  errorMappers: readonly ErrorMapper[];
  validationStatus: number;
  hooks: Hooks | undefined;
  /** What the mappers said of an error that is on its way to the error middleware. */
  mappedAhead: WeakMap<Error, ApiError | undefined>;
}

export function resolveErrorPolicy(options: ErrorOptions, where: string): ErrorPolicy {
  const {
    alertHandler,
    defaultErrorMessage,
    errorMappers = [],
    validationStatus = 400,
    hooks,
  } = options;
  checkTypes(
    options,
    { alertHandler: 'function', exposeErrors: 'boolean', defaultErrorMessage: 'string' },
    where,
  );
  const mappersValid =
    Array.isArray(errorMappers) && errorMappers.every((mapper) => typeof mapper === 'function');
  checkOption(mappersValid, where, 'errorMappers', 'a list of functions');
  const isClientError =
    Number.isInteger(validationStatus) && validationStatus >= 400 && validationStatus < 500;
  checkOption(isClientError, where, 'validationStatus', 'a status from 400 to 499, such as 422');
  checkHooks(hooks, where);
  return {
    log: new Log(options.logger, where),
    alertHandler,
    envelope: checkEnvelope(options.envelope, where) ?? STANDARD,
    exposeErrors: options.exposeErrors ?? isExplicitlyDev(),
    defaultErrorMessage,
    errorMappers,
    validationStatus,
    hooks,
    mappedAhead: new WeakMap(),
  };
}

/** Of the built app, or of the declared route, that has the request. */
export function policyOf(exchange: Exchange): ErrorPolicy | undefined {
  return exchange.policy as ErrorPolicy | undefined;
}
