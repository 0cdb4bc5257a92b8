import { MAX_ISSUES } from '../schema/types.js';
import { http } from '../startup/node-http.js';
import { ApiError } from './api-error.js';
import { BadRequestError, ExternalServiceError, FileTooBigError } from './classes.js';
import { databaseError } from './database-errors.js';
import { mongooseError } from './mongoose-errors.js';
import type { ErrorMapper } from './policy.js';
import { tokenError } from './token-errors.js';
import { clip, toDetail, validationError } from './validation-details.js';

/** Comes first: an Axios error carries the upstream's `status`, which is not ours to repeat. */
const axios: ErrorMapper = (error) =>
  error.isAxiosError === true ? new ExternalServiceError() : null;

const zod: ErrorMapper = ({ name, issues }) =>
  (name === 'ZodError' || name === '$ZodError') && Array.isArray(issues)
    ? validationError(issues.slice(0, MAX_ISSUES).map((issue) => toDetail(undefined, issue)))
    : null;

/** Multer passes these on from busboy, as plain errors. */
const BROKEN_FORM =
  /^(Multipart: Boundary not found|Unexpected end of form|Malformed part header)$/;

const multer: ErrorMapper = ({ name, code, field, message }) => {
  if (name === 'Error' && BROKEN_FORM.test(message)) return new BadRequestError(message);
  if (name !== 'MulterError') return null;
  const text = field ? `${message}: "${clip(String(field))}"` : message;
  return code === 'LIMIT_FILE_SIZE' ? new FileTooBigError(text) : new BadRequestError(text);
};

/**
 * A `status` alone proves nothing: HTTP clients copy the upstream's onto their errors. http-errors,
 * and so body-parser, adds `expose`; the router marks a URIError; Passport has a name of its own.
 */
const httpErrors: ErrorMapper = ({ name, status, expose, message, headers }) => {
  if (!Number.isInteger(status) || status < 400 || status > 499) return null;
  const ours = name === 'URIError' || name === 'AuthenticationError';
  if (typeof expose !== 'boolean' && !ours) return null;
  const text = expose === false ? (http.STATUS_CODES[status] ?? 'Bad request') : clip(message);
  return new ApiError(text, status, undefined, { headers });
};

/** Each knows its library's errors by their fields, so none of the libraries is imported. */
export const FOREIGN_MAPPERS: readonly ErrorMapper[] = [
  axios,
  zod,
  multer,
  tokenError,
  mongooseError,
  databaseError,
  httpErrors,
];
