import type { MountedRoute } from '../declaration/mounted-routes.js';
import type { RouteRecord } from '../declaration/record.js';
import {
  BadRequestError,
  ContentTooLargeError,
  FileTooBigError,
  ForbiddenError,
  HandlerTimeoutError,
  InternalError,
  InvalidCredentialsError,
  InvalidFileTypeError,
  SchemaValidationError,
  TokenExpiredError,
  UnsupportedMediaTypeError,
  UserUnauthorizedError,
  type ApiErrorClass,
} from '../errors/classes.js';
import type { ValidationDetail } from '../errors/validation-details.js';
import { statusUnder } from '../errors/validation-status.js';
import type { ErrorNote } from '../express/layers.js';
import { PARTS } from '../http/parts.js';
import { holds } from '../schema/inspect-shape.js';
import { sampleOf } from '../schema/sample.js';
import type { JsonSchema } from '../schema/types.js';
import { schemeNamesIn } from '../security/requirements.js';
import { once } from '../startup/once.js';
import type { Components } from './components.js';
import { publishResult } from './describe-success.js';

/** What the toolkit itself can answer, and on which routes. Any route can be sent a bad query. */
const BUILT_IN: readonly [ApiErrorClass, (record: RouteRecord) => unknown][] = [
  [SchemaValidationError, ({ readers }) => readers.length > 0],
  [BadRequestError, () => true],
  [FileTooBigError, takesFiles],
  [InvalidFileTypeError, takesFiles],
  [UserUnauthorizedError, isSecured],
  [InvalidCredentialsError, isSecured],
  [TokenExpiredError, isSecured],
  [
    ForbiddenError,
    ({ security }) => security?.flatMap(Object.values).some((scopes) => scopes.length > 0),
  ],
  [ContentTooLargeError, ({ body }) => body],
  [UnsupportedMediaTypeError, ({ body }) => body],
  [InternalError, () => true],
  [HandlerTimeoutError, ({ limits }) => limits.handlerMs !== false],
];

const samples = once((): ErrorNote[] =>
  BUILT_IN.map(([ErrorClass]) => {
    const { httpStatusCode, errorCode, message } = new ErrorClass();
    return { httpStatusCode, errorCode, message };
  }),
);

const TEXT: JsonSchema = { type: 'string' };
const PROBLEMS: JsonSchema = {
  type: 'array',
  items: {
    type: 'object',
    properties: { in: { ...TEXT, enum: PARTS }, path: TEXT, message: TEXT, code: TEXT },
    required: ['path', 'message', 'code'],
  },
};

const PROBLEM: ValidationDetail = {
  in: 'body',
  path: 'name',
  message: 'Invalid input',
  code: 'invalid_type',
};

function takesFiles({ schemas }: RouteRecord): boolean {
  return schemas.body !== undefined && holds(schemas.body.shape('request'), 'file');
}

function isSecured({ security }: RouteRecord): boolean {
  return schemeNamesIn(security).length > 0;
}

/** What a route can answer, by status. Of two notes for one code, the later one holds. */
export function failuresOf({ record, answers }: MountedRoute): Map<number, ErrorNote[]> {
  const builtIn = samples().filter((_, at) => BUILT_IN[at]![1](record));
  const byStatus = new Map<number, Map<string, ErrorNote>>();
  for (const given of [...builtIn, ...answers, ...record.errors]) {
    // An error's message is no enumerable field.
    const note = {
      ...given,
      message: given.message,
      httpStatusCode: statusUnder(record.settings, given),
    };
    const byCode = byStatus.get(note.httpStatusCode) ?? new Map<string, ErrorNote>();
    byStatus.set(note.httpStatusCode, byCode.set(note.errorCode, note));
  }
  return new Map([...byStatus].map(([status, byCode]) => [status, [...byCode.values()]]));
}

/** The schema of a failure's details, where it is known, and a sample of them. */
export function detailsOf(
  { errorCode, details }: ErrorNote,
  components: Components,
  where: string,
): { schema?: JsonSchema; errors: unknown } {
  if (!details) {
    const listsProblems = errorCode === 'SCHEMA_VALIDATION_ERROR';
    return listsProblems ? { schema: PROBLEMS, errors: [PROBLEM] } : { errors: null };
  }
  return {
    schema: publishResult(details, components, where),
    errors: sampleOf(details.shape('response'), 'response') ?? null,
  };
}
