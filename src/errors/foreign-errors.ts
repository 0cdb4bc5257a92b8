import type { MappableError } from '../context/hooks.js';
import { MAX_ISSUES } from '../schema/types.js';
import { isObject } from '../startup/check-options.js';
import { http } from '../startup/node-http.js';
import { ApiError } from './api-error.js';
import {
  BadRequestError,
  DuplicateError,
  ExternalServiceError,
  FileTooBigError,
  InvalidCredentialsError,
  TokenExpiredError,
} from './classes.js';
import type { ErrorMapper } from './policy.js';
import { clip, toDetail, validationError, type ValidationDetail } from './validation-details.js';

/** Comes first: an Axios error carries the upstream's `status`, which is not ours to repeat. */
const axios: ErrorMapper = (error) =>
  error.isAxiosError === true ? new ExternalServiceError() : null;

const zod: ErrorMapper = ({ name, issues }) =>
  (name === 'ZodError' || name === '$ZodError') && Array.isArray(issues)
    ? validationError(issues.slice(0, MAX_ISSUES).map((issue) => toDetail('body', issue)))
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

/** A key set that is broken or out of reach is the server's fault, so those codes are left out. */
const JOSE_CODE = /^ERR_(JW[TSE]_|JOSE_(ALG_NOT_ALLOWED|NOT_SUPPORTED)|JWKS_\w+_MATCHING_KEY)/;

const tokens: ErrorMapper = ({ name, code }) => {
  if (name === 'TokenExpiredError' || code === 'ERR_JWT_EXPIRED') return new TokenExpiredError();
  const invalid =
    name === 'JsonWebTokenError' ||
    name === 'NotBeforeError' ||
    (typeof code === 'string' && JOSE_CODE.test(code));
  return invalid ? new InvalidCredentialsError('The token is not valid') : null;
};

function mongooseDetail(path: string, { name, kind, message }: MappableError): ValidationDetail {
  // A cast error's own message names the model.
  const text = name === 'CastError' ? `Expected ${kind}` : message;
  return toDetail('body', { path: [path], message: text, code: String(kind ?? name) });
}

const mongoose: ErrorMapper = (error) => {
  if (error.name === 'CastError' && 'kind' in error) {
    return validationError([mongooseDetail(String(error.path), error)], BadRequestError);
  }
  if (error.name !== 'ValidationError' || !isObject(error.errors)) return null;
  const fields = Object.entries(error.errors as Record<string, MappableError>);
  // Other libraries use the same name. A field has no `kind` where its subdocument is no object.
  const isMongoose = '_message' in error || fields.some(([, field]) => 'kind' in Object(field));
  if (!isMongoose) return null;
  // A subdocument's own error only repeats those of its fields.
  const leaves = fields.filter(([, field]) => field.name !== 'ValidationError');
  return validationError(leaves.map(([path, field]) => mongooseDetail(path, field)));
};

/** Query builders wrap the driver's error, so its `cause` counts too. */
const duplicateKey: ErrorMapper = (error) =>
  [error.code, (error.cause as MappableError | undefined)?.code].some(
    (code) => code === 11000 || code === '23505',
  )
    ? new DuplicateError()
    : null;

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
  tokens,
  mongoose,
  duplicateKey,
  httpErrors,
];
