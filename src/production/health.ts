import type { Application, Request, Response } from 'express';
import { lifecycleOf } from '../context/lifecycle.js';
import { pathOf } from '../context/log.js';
import type { ErrorPolicy } from '../errors/policy.js';
import { exchangeOf } from '../response/exchange.js';
import { envelopeOf, sendFailure, sendResult } from '../response/send.js';
import { checkKeys, checkOption, isObject } from '../startup/check-options.js';
import { watchChecks, type FailedCheck, type HealthCheck } from './health-checks.js';

export interface HealthOptions {
  /** What readiness depends on, by name: `{ database: () => pool.query('select 1') }`. */
  checks?: Record<string, HealthCheck>;
  /** The time that a check may take. Default 2,000. */
  timeoutMs?: number;
}

const LIVE = '/health/live';
const READY = '/health/ready';
const MAX_TIMEOUT_MS = 60_000;

export function isProbe({ method, url }: Request): boolean {
  const path = pathOf(url).toLowerCase().replace(/\/$/, '');
  return (path === LIVE || path === READY) && (method === 'GET' || method === 'HEAD');
}

function pass(req: Request, res: Response, result: object): void {
  res.setHeader('Cache-Control', 'no-store');
  sendResult(exchangeOf(req, res), result);
}

/** Not through the error middleware, which would log and alert on every poll. */
function refuse(req: Request, res: Response, message: string, errors?: FailedCheck[]): void {
  const exchange = exchangeOf(req, res);
  const failure = { status: 503, code: 'SERVICE_UNAVAILABLE', message, errors };
  res.setHeader('Cache-Control', 'no-store');
  sendFailure(exchange, failure, envelopeOf(exchange));
}

/** They are plain routes, and so stay out of the document: the platform calls them, not clients. */
export function mountHealth(
  app: Application,
  policy: ErrorPolicy,
  options: HealthOptions = {},
): void {
  const where = 'withHealth()';
  checkKeys(options, ['checks', 'timeoutMs'], where);
  const { checks = {}, timeoutMs = 2000 } = options;
  const callable =
    isObject(checks) && Object.values(checks).every((check) => typeof check === 'function');
  checkOption(callable, where, 'checks', 'an object of functions, by name');
  const inRange = Number.isInteger(timeoutMs) && timeoutMs >= 1 && timeoutMs <= MAX_TIMEOUT_MS;
  checkOption(inRange, where, 'timeoutMs', `from 1 to ${MAX_TIMEOUT_MS}`);
  const runChecks = watchChecks(checks, timeoutMs, policy);
  const passed = Object.fromEntries(Object.keys(checks).map((name) => [name, 'ok']));

  app.get(LIVE, (req, res) => pass(req, res, { live: true }));
  app.get(READY, async (req, res) => {
    const lifecycle = lifecycleOf(req);
    const failed = lifecycle?.ready === false ? [] : await runChecks();
    if (lifecycle?.ready === false) return refuse(req, res, 'Not ready: shutting down');
    if (failed.length === 0) return pass(req, res, { ready: true, checks: passed });
    refuse(req, res, `Not ready: ${failed.map(({ check }) => check).join(', ')}`, failed);
  });
}
