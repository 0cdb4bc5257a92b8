import { inspect } from 'node:util';
import { ApiError } from '../errors/api-error.js';
import type { ErrorNote } from '../express/layers.js';
import { hasNoContent } from '../http/http-status.js';
import { pageItemOf, type Declared, type Output } from '../response/output.js';
import { alternativesOf, findShape, holds, mediaTypesOf } from '../schema/inspect-shape.js';
import { isSchemaLike, toSchema } from '../schema/to-schema.js';
import type { Schema } from '../schema/types.js';
import { isObject } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import type { Route } from './route.js';

function invalid(where: string, problem: string): StartupError {
  return new StartupError('RESPONSE_INVALID', where, problem);
}

function outputSchema(given: unknown, where: string, name: string): Schema {
  const schema = toSchema(given, where, name);
  if (schema.oneWay) {
    const fix = 'Transform in the handler, or use z.codec(), which can encode.';
    throw new StartupError(
      'RESPONSE_TRANSFORM',
      where,
      `${name} holds a one-way transform. ${fix}`,
    );
  }
  const shape = schema.outline('response');
  const writeOnly = findShape(shape, ({ rules }) => rules.writeOnly === true);
  if (writeOnly) {
    const problem = `${[name, ...writeOnly].join('.')} is writeOnly, yet it would be sent. Take it out with .omit().`;
    throw new StartupError('SCHEMA_WRITE_ONLY', where, problem);
  }
  if (holds(shape, 'file') && (shape.kind !== 'file' || name !== 'response')) {
    throw invalid(
      where,
      `${name} holds a file inside JSON. For a download, make z.file() the whole response.`,
    );
  }
  return schema;
}

function declareStatus(status: number, given: unknown, where: string): Declared {
  const item = pageItemOf(given);
  const schema = outputSchema(item ?? given, where, item ? 'paginated()' : 'response');
  const shape = schema.outline('response');
  if (hasNoContent(status)) {
    if (alternativesOf(shape).every(({ kind }) => kind === 'null')) return { kind: 'empty' };
    throw invalid(
      where,
      `a ${status} has no body. Remove its response, or declare it as z.void().`,
    );
  }
  if (shape.kind === 'file') return { kind: 'download', mediaTypes: mediaTypesOf(shape) };
  return { kind: item ? 'page' : 'value', schema };
}

function checkStatus(status: unknown, where: string): void {
  if (Number.isInteger(status) && (status as number) >= 200 && (status as number) <= 299) return;
  throw invalid(
    where,
    `${inspect(status)} is not a success status. Use 200 to 299; list other answers in errors or oapi.responses.`,
  );
}

export function declareOutput({ response, status, events }: Route, where: string): Output {
  if (status !== undefined) checkStatus(status, where);
  if (events !== undefined) {
    if (response !== undefined || (status ?? 200) !== 200) {
      throw invalid(
        where,
        'an event stream is a 200 with no other result. Remove response and status.',
      );
    }
    return { label: where, status: 200, events: outputSchema(events, where, 'events') };
  }
  if (response === undefined) return { label: where, status: status ?? 200 };

  const keys = isObject(response) && !isSchemaLike(response) ? Object.keys(response) : [];
  const byStatus = keys.length > 0 && keys.every((key) => /^\d+$/.test(key));
  const responses = new Map<number, Declared>();
  for (const [key, given] of Object.entries(byStatus ? response : { [status ?? 200]: response })) {
    checkStatus(Number(key), where);
    responses.set(Number(key), declareStatus(Number(key), given, where));
  }
  const usual = status ?? Math.min(...responses.keys());
  if (!responses.has(usual))
    throw invalid(where, `response has no entry for status ${usual}. Add one.`);
  return { label: where, status: usual, responses };
}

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

function noteOf({ httpStatusCode, errorCode, message }: ApiError): ErrorNote {
  const hasGaps = /\bundefined\b/.test(message);
  return { httpStatusCode, errorCode, message: hasGaps ? errorCode : message };
}

export function declareErrors({ errors = [] }: Route, where: string): ErrorNote[] {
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
