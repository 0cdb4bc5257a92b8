import { isDeepStrictEqual } from 'node:util';
import { ApiError } from '../errors/api-error.js';
import { dataSchemaOf } from '../errors/define-error.js';
import type { ErrorNote } from '../express/layers.js';
import { StartupError } from '../startup/startup-error.js';

/** A class is made once, for its status and code. Its message may be built from its arguments. */
function sampleOf(entry: unknown): unknown {
  if (typeof entry !== 'function') return entry;
  for (const standIns of [[], ['', '', ''], [[], [], []]]) {
    try {
      return Reflect.construct(entry, standIns);
    } catch {
      continue;
    }
  }
  return undefined;
}

function noteOf(error: ApiError): ErrorNote {
  const { httpStatusCode, errorCode, message } = error;
  const hasGaps = /\bundefined\b/.test(message);
  const details = dataSchemaOf(error);
  return { httpStatusCode, errorCode, message: hasGaps ? errorCode : message, details };
}

/** Checks the `errors` of a route, a router or a dependency. */
export function declareErrors(errors: unknown = [], where: string): ErrorNote[] {
  const samples = Array.isArray(errors) ? Array.from(errors, sampleOf) : [undefined];
  if (samples.every(ApiError.isApiError)) return samples.map(noteOf);
  const fix =
    'List subclasses of ApiError, as [NotFoundError]; for a class that needs arguments, list an instance.';
  throw new StartupError(
    'ROUTE_ERRORS_INVALID',
    where,
    `errors holds something else than an error class. ${fix}`,
  );
}

/** All that a route can throw. A client tells errors apart by code, so a code has one kind of data. */
export function joinErrors(notes: readonly ErrorNote[], where: string): readonly ErrorNote[] {
  const dataOf = ({ details }: ErrorNote): unknown => details?.describe('response');
  for (const note of notes) {
    const first = notes.find(({ errorCode }) => errorCode === note.errorCode)!;
    if (first.details === note.details || isDeepStrictEqual(dataOf(first), dataOf(note))) continue;
    const problem = `two of its errors have the code ${note.errorCode}, with different data. Give each a code of its own.`;
    throw new StartupError('ERROR_CODE_CONFLICT', where, problem);
  }
  return notes;
}
