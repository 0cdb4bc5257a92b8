import type { Request, RequestHandler, Response } from 'express';
import { pathOf } from '../context/log.js';
import { routesAt } from '../express/matching-routes.js';
import { exchangeOf } from '../response/exchange.js';
import type { ApiError } from './api-error.js';
import { MethodNotAllowedError, NotFoundError } from './classes.js';
import { answerError, sendText } from './middleware.js';
import type { ErrorPolicy } from './policy.js';
import { clip } from './validation-details.js';

function refusalFor(req: Request): ApiError {
  const request = `${req.method} ${clip(pathOf(req.originalUrl))}`;
  // An undeclared catch-all, such as a page fallback, does not make every path a resource.
  const routes = routesAt(req).filter(({ record, catchAll }) => record || !catchAll);
  const allowed = new Set(routes.flatMap(({ methods }) => methods));
  if (allowed.size === 0 || allowed.has(req.method))
    return new NotFoundError(`${request} not found`);
  const headers = { Allow: [...allowed].sort().join(', ') };
  return new MethodNotAllowedError(`${request} is not allowed`, { headers });
}

function isUnanswered(res: Response): boolean {
  return exchangeOf(res.req, res).answer.isOpen;
}

/** Answers by itself, so that it works before or after the error handler. */
export function answerNotFound(req: Request, res: Response, policy: ErrorPolicy): void {
  if (isUnanswered(res)) answerError(refusalFor(req), req, res, policy);
  else policy.log.about(req).debug('called next() after it answered');
}

export function apiNotFound(policy: ErrorPolicy): RequestHandler {
  return (req, res) => answerNotFound(req, res, policy);
}

export function textNotFound(content = '¯\\_(ツ)_/¯'): RequestHandler {
  return (_req, res) => {
    if (isUnanswered(res)) sendText(res, 404, content);
  };
}
