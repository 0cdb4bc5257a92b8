import type { RequestHandler } from 'express';
import { checkOption } from '../startup/check-options.js';

const HEADER_TEXT = /^[\x20-\x7e\xa0-\xff]+$/;

/** Sets `X-Powered-By`. */
export function poweredBy(name: string): RequestHandler {
  const valid = typeof name === 'string' && HEADER_TEXT.test(name);
  checkOption(valid, 'poweredBy()', 'name', 'one line of Latin-1 text');
  return function poweredBy(_req, res, next) {
    res.setHeader('X-Powered-By', name);
    next();
  };
}
