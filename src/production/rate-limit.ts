import type { Request, RequestHandler, Response } from 'express';
import type { Logger, Options, rateLimit as RateLimit, RateLimitInfo } from 'express-rate-limit';
import type { Log } from '../context/log.js';
import { ApiError } from '../errors/api-error.js';
import { TooManyRequestsError } from '../errors/classes.js';
import { toError } from '../errors/map-error.js';
import { ANSWERS } from '../express/layers.js';
import { checkKeys, checkOption, checkTypes } from '../startup/check-options.js';
import { loadLibrary } from '../startup/load-library.js';
import { withPlainAddress } from './client-address.js';
import { recovering } from './recovering-store.js';

/** The options of express-rate-limit. */
export type RateLimitOptions = Partial<Options>;

const KEYS = [
  'windowMs',
  'limit',
  'max',
  'message',
  'statusCode',
  'headers',
  'legacyHeaders',
  'standardHeaders',
  'identifier',
  'retryAfter',
  'requestPropertyName',
  'skipFailedRequests',
  'skipSuccessfulRequests',
  'keyGenerator',
  'ipv6Subnet',
  'handler',
  'skip',
  'requestWasSuccessful',
  'store',
  'validate',
  'passOnStoreError',
  'logger',
] satisfies (keyof Options)[];

function checkOptions(options: RateLimitOptions): void {
  const where = 'withRateLimit()';
  checkKeys(options, KEYS, where);
  checkTypes(options, { statusCode: 'number', skip: 'function', handler: 'function' }, where);
  // `Number(process.env.UNSET)` would otherwise switch the limit off.
  for (const name of ['limit', 'max'] as const) {
    const limit = options[name] ?? 0;
    const valid = typeof limit === 'function' || limit >= 0;
    checkOption(valid, where, name, 'a number, 0 or more, or a function');
  }
  checkOption((options.windowMs ?? 1) >= 1, where, 'windowMs', 'a number of milliseconds');
}

/** A `message` that is not text has no place in the envelope but the detail. */
function refusal(status: number, message: unknown): ApiError {
  const text = typeof message === 'string' ? message : new TooManyRequestsError().message;
  const error = status === 429 ? new TooManyRequestsError(text) : new ApiError(text, status);
  return typeof message === 'string' ? error : error.setData(message);
}

async function valueFor(option: unknown, req: Request, res: Response): Promise<unknown> {
  return typeof option === 'function' ? option(req, res) : option;
}

function secondsLeft(req: Request, { requestPropertyName, windowMs }: Options): number {
  const { resetTime } = Reflect.get(req, requestPropertyName) as RateLimitInfo;
  return Math.max(1, Math.ceil((resetTime ? resetTime.getTime() - Date.now() : windowMs) / 1000));
}

function libraryLogger(log: Log): Logger {
  return {
    error: (error, message = 'express-rate-limit') => log.error(message, error),
    warn: (warning) => log.warn(`express-rate-limit: ${toError(warning).message}`),
  };
}

export function rateLimit(
  log: Log,
  isExempt: (req: Request) => boolean,
  options: RateLimitOptions = {},
): RequestHandler {
  checkOptions(options);
  const { statusCode = 429, message, skip } = options;
  const refuse: Options['handler'] = async (req, res, next, used) => {
    // The library sends it only along with its other headers.
    if (!res.hasHeader('retry-after')) {
      const seconds = (await valueFor(used.retryAfter, req, res)) ?? secondsLeft(req, used);
      res.setHeader('Retry-After', `${seconds}`);
    }
    next(refusal(statusCode, await valueFor(message, req, res)));
  };
  const limiter = loadLibrary<{ rateLimit: typeof RateLimit }>('express-rate-limit').rateLimit({
    ...options,
    store: options.store && recovering(options.store),
    handler: options.handler ?? refuse,
    logger: options.logger ?? libraryLogger(log),
    skip: (req, res) => isExempt(req) || (skip?.(req, res) ?? false),
  });
  return Object.assign(withPlainAddress(limiter), { [ANSWERS]: [refusal(statusCode, message)] });
}
