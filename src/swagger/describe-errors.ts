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
import type { ErrorNote } from '../express/layers.js';
import { JSON_TYPE } from '../http/media-type.js';
import type { ResponseObject } from '../openapi/types.js';
import type { Envelope } from '../response/envelope.js';
import { toJsonText } from '../response/json-text.js';
import { holds } from '../schema/inspect-shape.js';
import type { JsonSchema } from '../schema/types.js';
import { schemeNamesIn } from '../security/requirements.js';
import { http } from '../startup/node-http.js';
import { once } from '../startup/once.js';
import type { Components } from './components.js';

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

const samples = once((): ErrorNote[] => BUILT_IN.map(([ErrorClass]) => new ErrorClass()));

function takesFiles({ schemas }: RouteRecord): boolean {
  return schemas.body !== undefined && holds(schemas.body.shape('request'), 'file');
}

function isSecured({ security }: RouteRecord): boolean {
  return schemeNamesIn(security).length > 0;
}

/**
 * An envelope of the user's may stamp each failure with the time or an id, and the document must be
 * the same in every process. A stamp holds a digit or differs between two calls.
 */
function isReproducible(envelope: Envelope): boolean {
  const blank = { status: 500, code: '', message: '', errors: null };
  try {
    const [first, second] = [blank, blank].map((failure) => toJsonText(envelope.failure(failure))!);
    return first === second && !/\d/.test(first!.replaceAll('500', ''));
  } catch {
    return false;
  }
}

/** The message of each code, by status. */
function groupNotes(notes: readonly ErrorNote[]): Map<number, Map<string, string>> {
  const byStatus = new Map<number, Map<string, string>>();
  for (const { httpStatusCode: status, errorCode, message } of notes) {
    const messages = byStatus.get(status) ?? new Map<string, string>();
    byStatus.set(status, messages.set(errorCode, message));
  }
  return byStatus;
}

/**
 * The failures of a route, by status. The codes are shown as examples and not as an enum, since a
 * handler or a mapper may answer the same status with a code of its own.
 */
export function describeErrors(
  { record, answers }: MountedRoute,
  components: Components,
): Record<string, ResponseObject<JsonSchema>> {
  const { envelope } = record;
  const builtIn = samples().filter((_, at) => BUILT_IN[at]![1](record));
  const type = envelope.failureType ?? JSON_TYPE;
  const name = type.includes('problem') ? 'Problem' : 'ErrorResponse';
  const schema = components.share(name, envelope.failureSchema());
  const exemplified = isReproducible(envelope);

  function describe(status: number, messages: Map<string, string>): ResponseObject<JsonSchema> {
    const codes = [...messages.keys()].map((code) => `\`${code}\``).join(', ');
    const exampleOf = ([code, message]: [string, string]): [string, object] => [
      code,
      { value: envelope.failure({ status, code, message, errors: null }) },
    ];
    const examples = exemplified ? Object.fromEntries([...messages].map(exampleOf)) : undefined;
    return {
      description: `${http.STATUS_CODES[status] ?? 'Error'}: ${codes}`,
      content: { [type]: { schema, examples } },
    };
  }

  const byStatus = groupNotes([...builtIn, ...answers, ...record.errors]);
  return Object.fromEntries(
    [...byStatus].map(([status, messages]) => [status, describe(status, messages)]),
  );
}
