import { randomUUID } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { checkKeys, checkOption, checkTypes } from '../startup/check-options.js';

export interface RequestIdOptions {
  /** The header that is read and answered. Default `X-Request-Id`. */
  header?: string;
  /** Makes the id of a request that brings none. Default: a random UUID. */
  generate?: (req: Request) => string;
}

/** Fits UUIDs, trace ids and base64, and nothing that has a meaning in a log line or in HTML. */
const WELL_FORMED = /^[\w+-][\w.:=+/-]{0,127}$/;

function isWellFormed(id: unknown): id is string {
  return typeof id === 'string' && WELL_FORMED.test(id);
}

export function requestId(options: RequestIdOptions = {}): RequestHandler {
  const where = 'withRequestId()';
  checkKeys(options, ['header', 'generate'], where);
  checkTypes(options, { header: 'string', generate: 'function' }, where);
  const { header = 'X-Request-Id', generate = () => randomUUID() } = options;
  checkOption(/^[\w-]+$/.test(header), where, 'header', 'the name of a header');
  const key = header.toLowerCase();

  return function requestIdMiddleware(req: Request & { id?: unknown }, res, next) {
    // An app around this one may have named the request, and logged it under that name.
    const id = [req.id, req.headers[key]].find(isWellFormed) ?? generate(req);
    res.setHeader(header, id);
    req.id = id;
    next();
  };
}
