import type { MappableError } from '../context/hooks.js';
import type { ApiError } from '../errors/api-error.js';
import { InvalidCredentialsError } from '../errors/classes.js';
import { mapKnownError, toError } from '../errors/map-error.js';
import type { ErrorPolicy } from '../errors/policy.js';

interface Refusal {
  error: MappableError;
  answer: ApiError | undefined;
  status: number;
}

function mapEach(thrown: ReadonlySet<unknown>, policy: ErrorPolicy): Refusal[] {
  return Array.from(thrown, toError).map((error) => {
    const answer = mapKnownError(error, policy);
    return { error, answer, status: answer?.httpStatusCode ?? 500 };
  });
}

/** "Expired" from one verifier says more than "invalid" from another that read the same token. */
function weightOf({ answer, status }: Refusal): number {
  return answer instanceof InvalidCredentialsError ? status - 0.5 : status;
}

/** The refusal to send: our own fault, then a scope, then a bad credential. Each is mapped once. */
export function mostTelling(thrown: ReadonlySet<unknown>, policy: ErrorPolicy): unknown {
  if (thrown.size === 1) return [...thrown][0];
  const { error, answer } = mapEach(thrown, policy).sort((a, b) => weightOf(b) - weightOf(a))[0]!;
  policy.mappedAhead.set(error, answer);
  return error;
}

/** Those that are no fault of the caller's. */
export function ownFaults(thrown: ReadonlySet<unknown>, policy: ErrorPolicy): MappableError[] {
  return mapEach(thrown, policy).flatMap(({ error, status }) => (status >= 500 ? [error] : []));
}
