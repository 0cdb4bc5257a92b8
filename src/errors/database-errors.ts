import type { MappableError } from '../context/hooks.js';
import { ConflictError, DuplicateError, NotFoundError } from './classes.js';
import type { ErrorMapper } from './policy.js';
import { fieldDetail } from './stored-values.js';
import { validationError } from './validation-details.js';

// No message of a database reaches the client: each names tables, or quotes what is stored.

/** MongoDB's and PostgreSQL's. */
const DUPLICATE_CODES = new Set<unknown>([11000, '23505']);

function prismaCode({ name, code }: MappableError): unknown {
  return name === 'PrismaClientKnownRequestError' ? code : undefined;
}

/** Where libraries keep the driver's errors: a query builder, Prisma's raw queries, bulk writes. */
function driverErrors({ cause, meta, writeErrors }: MappableError): unknown[] {
  return [cause, meta, ...(writeErrors instanceof Map ? writeErrors.values() : [])];
}

function isDuplicate(error: MappableError): boolean {
  return (
    error.name === 'SequelizeUniqueConstraintError' ||
    prismaCode(error) === 'P2002' ||
    error.meta?.driverAdapterError?.cause?.kind === 'UniqueConstraintViolation' ||
    [error, ...driverErrors(error)].some((one) => DUPLICATE_CODES.has(Object(one).code))
  );
}

/** `orFail()`, `findUniqueOrThrow()` and `rejectOnEmpty`. */
function isMissing(error: MappableError): boolean {
  return (
    (error.name === 'DocumentNotFoundError' && 'query' in error) ||
    error.name === 'SequelizeEmptyResultError' ||
    prismaCode(error) === 'P2025'
  );
}

/** IndexedDB has a VersionError too, which says nothing of paths. */
function isStale(error: MappableError): boolean {
  return (
    (error.name === 'VersionError' && 'modifiedPaths' in error) ||
    error.name === 'SequelizeOptimisticLockError'
  );
}

const sequelizeValidation: ErrorMapper = ({ name, errors }) =>
  name === 'SequelizeValidationError'
    ? validationError(
        (errors as MappableError[]).map(({ path, validatorKey, message, value }) =>
          fieldDetail({
            path: String(path),
            code: String(validatorKey),
            // A validator of the whole model may quote any field, and its stock message names the model.
            own: value === null ? undefined : message,
            neutral: validatorKey === 'is_null' ? 'Is required' : undefined,
            value,
          }),
        ),
      )
    : null;

export const databaseError: ErrorMapper = (error) => {
  if (isDuplicate(error)) return new DuplicateError();
  if (isMissing(error)) return new NotFoundError();
  if (isStale(error)) return new ConflictError('The record has changed since it was read');
  return sequelizeValidation(error);
};
