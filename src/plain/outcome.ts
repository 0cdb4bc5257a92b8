import { ApiError } from '../errors/api-error.js';
import { ApiResponse, type ResponseHeaders } from '../response/api-response.js';
import { isObject } from '../startup/check-options.js';
import { http } from '../startup/node-http.js';

/** What a service returns in place of throwing. */
export interface Outcome<Data = unknown> {
  status: boolean;
  /** The result; or for a failure `{ message, error }`, where `error` is the code. */
  data?: Data;
  /** From 200 to 599. Default: 200, 204 for a success with no data, 400 for a failure. */
  http?: number;
  headers?: ResponseHeaders;
  meta?: object;
}

/** Throws on anything else. The value is left out of the message: it may be a row with secrets. */
export function asOutcome(value: unknown): Outcome {
  if (isObject(value) && typeof value.status === 'boolean') return value as unknown as Outcome;
  throw new TypeError('An outcome needs a boolean status, as in { status: true, data }');
}

function statusGiven({ http }: Outcome): number | undefined {
  return Number.isInteger(http) && http! >= 200 && http! <= 599 ? http : undefined;
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function successOf(outcome: Outcome): ApiResponse {
  const { data, meta, headers } = outcome;
  const empty = data === undefined || data === null || data === '';
  const status = statusGiven(outcome) ?? (empty ? 204 : undefined);
  return new ApiResponse(data, { status, meta, headers });
}

/** The status comes apart, since an outcome may fail with a 200 and an `ApiError` may not. */
export function failureOf(outcome: Outcome): { status: number; error: ApiError } {
  const { data, headers } = outcome;
  const status = statusGiven(outcome) ?? 400;
  const errorStatus = status < 300 ? 400 : status;
  const { message, error: code } = isObject(data) ? data : { message: data, error: undefined };
  const text = textOf(message) ?? http.STATUS_CODES[errorStatus] ?? 'Failed';
  return { status, error: new ApiError(text, errorStatus, textOf(code), { headers }) };
}
