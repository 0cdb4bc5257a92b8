import type { ApiError } from './api-error.js';

export interface ValidationPolicy {
  validationStatus: number;
}

type Failure = Pick<ApiError, 'httpStatusCode' | 'errorCode'>;

/** The status that a failure is sent with. An error class knows no bootstrap, so its own is 400. */
export function statusUnder(
  policy: ValidationPolicy,
  { httpStatusCode, errorCode }: Failure,
): number {
  const doesNotFit = httpStatusCode === 400 && errorCode === 'SCHEMA_VALIDATION_ERROR';
  return doesNotFit ? policy.validationStatus : httpStatusCode;
}

export function withValidationStatus(
  error: ApiError,
  policy: ValidationPolicy | undefined,
): ApiError {
  const status = policy ? statusUnder(policy, error) : error.httpStatusCode;
  // Reflect, since an error that a user keeps and throws again may be frozen.
  if (status !== error.httpStatusCode) Reflect.set(error, 'httpStatusCode', status);
  return error;
}
