import type Cors from 'cors';
import type { Request, RequestHandler } from 'express';
import { checkKeys } from '../startup/check-options.js';
import { loadLibrary } from '../startup/load-library.js';

/** The options of the cors package, or its function that chooses them for each request. */
export type CorsOptions = Cors.CorsOptions | Cors.CorsOptionsDelegate<Request>;

/** The package ignores any other key, and with `origin` misspelt it admits every origin. */
const KEYS = [
  'origin',
  'methods',
  'allowedHeaders',
  'headers',
  'exposedHeaders',
  'credentials',
  'maxAge',
  'preflightContinue',
  'optionsSuccessStatus',
];

export function cors(options: CorsOptions = {}): RequestHandler {
  if (typeof options !== 'function') checkKeys(options, KEYS, 'withCors()');
  return loadLibrary<typeof Cors>('cors')(options);
}
