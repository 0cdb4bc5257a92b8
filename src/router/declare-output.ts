import { inspect } from 'node:util';
import type { Limits } from '../context/limits.js';
import { hasNoContent } from '../http/http-status.js';
import { isFieldText } from '../response/event-text.js';
import { outputSchema } from '../response/output-schema.js';
import { pageItemOf, type Declared, type Output } from '../response/output.js';
import { alternativesOf, mediaTypesOf } from '../schema/inspect-shape.js';
import { isSchemaLike } from '../schema/to-schema.js';
import { isObject } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { declareHeaders } from './declare-headers.js';
import type { Route } from './route.js';

function invalid(where: string, problem: string): StartupError {
  return new StartupError('RESPONSE_INVALID', where, problem);
}

function declareStatus(status: number, given: unknown, where: string): Declared {
  if (!(status >= 200 && status <= 599))
    throw invalid(where, `${status} is not a status. Use 200 to 599.`);
  const item = pageItemOf(given);
  const schema = outputSchema(item ?? given, where, item ? 'paginated()' : 'response');
  const shape = schema.outline('response');
  const bare = status >= 300 && { lenient: false };
  if (hasNoContent(status) || status === 304) {
    if (alternativesOf(shape).every(({ kind }) => kind === 'null'))
      return { kind: 'empty', ...bare };
    throw invalid(
      where,
      `a ${status} has no body. Remove its response, or declare it as z.void().`,
    );
  }
  if (bare && item)
    throw invalid(where, `a ${status} has no envelope to hold a page's meta. Declare a list.`);
  if (bare && shape.kind === 'never') return { kind: 'empty', ...bare };
  if (shape.kind === 'file') return { kind: 'download', mediaTypes: mediaTypesOf(shape), ...bare };
  return { kind: item ? 'page' : 'value', schema, ...bare };
}

/** The entries of a table of schemas, or nothing for what is not one. */
function entriesOf(given: unknown): [string, unknown][] {
  return isObject(given) && !isSchemaLike(given) ? Object.entries(given) : [];
}

function declareEvents(events: unknown, where: string): Output['events'] {
  const entries = entriesOf(events);
  if (!entries.some(([, each]) => isSchemaLike(each))) return outputSchema(events, where, 'events');
  return new Map(
    entries.map(([name, given]) => {
      if (name === '' || !isFieldText(name))
        throw invalid(where, `events has the name ${inspect(name)}. Use one line of text.`);
      return [name, outputSchema(given, where, `events.${name}`)];
    }),
  );
}

function declareResponses(
  { response, status }: Route,
  where: string,
): Pick<Output, 'status' | 'responses'> {
  const entries = entriesOf(response);
  const byStatus = entries.length > 0 && entries.every(([key]) => /^\d+$/.test(key));
  const responses = new Map(
    (byStatus ? entries : [[status ?? 200, response]]).map(([key, given]) => [
      Number(key),
      declareStatus(Number(key), given, where),
    ]),
  );
  const lowest = Math.min(...responses.keys());
  const usual = status ?? (lowest < 400 && lowest !== 304 ? lowest : 200);
  if (responses.has(usual)) return { status: usual, responses };
  if (lowest < 300) throw invalid(where, `response has no entry for status ${usual}. Add one.`);
  return {
    status: usual,
    responses: responses.set(usual, { kind: hasNoContent(usual) ? 'empty' : 'unchecked' }),
  };
}

function checkStatus({ status, response }: Route, where: string): void {
  if (status === undefined || (Number.isInteger(status) && status >= 200 && status <= 299)) return;
  if (status >= 300 && status <= 399 && entriesOf(response).some(([key]) => key === `${status}`))
    return;
  throw invalid(
    where,
    `${inspect(status)} is not a success status. Use 200 to 299; list other answers in response, as { 302: z.void() }, or in errors.`,
  );
}

export function declareOutput(route: Route, limits: Limits, where: string): Output {
  const { response, status = 200, events, responseHeaders } = route;
  checkStatus(route, where);
  const headers =
    responseHeaders === undefined ? undefined : declareHeaders(responseHeaders, limits, where);
  const output = { label: where, status, headers };
  if (events === undefined)
    return response === undefined ? output : { ...output, ...declareResponses(route, where) };
  if (response !== undefined || status !== 200) {
    throw invalid(
      where,
      'an event stream is a 200 with no other result. Remove response and status.',
    );
  }
  return { ...output, events: declareEvents(events, where) };
}
