import type { Part } from '../http/parts.js';
import { MAX_ISSUES, type Issue } from '../schema/types.js';
import type { ApiError } from './api-error.js';
import { SchemaValidationError, type ApiErrorClass } from './classes.js';

/** One entry of a validation failure's `errors`. */
export interface ValidationDetail {
  /** Absent for a handler's own `parse`, or a model's validation, whose input may be anything. */
  in?: Part;
  /** Dotted, as `items.0.name`; empty for the part as a whole. */
  path: string;
  message: string;
  code: string;
}

const MAX_TEXT = 300;

/** Keys and values come from the client, so a refusal could otherwise echo megabytes. */
export function clip(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text;
}

export function toDetail(part: Part | undefined, { path, message, code }: Issue): ValidationDetail {
  const [place, text] = [clip(path.map(String).join('.')), clip(message)];
  // Spelt out twice, since a spread costs a refused request a twentieth of its time.
  return part
    ? { in: part, path: place, message: text, code }
    : { path: place, message: text, code };
}

export function validationError(
  details: readonly ValidationDetail[],
  ErrorClass: ApiErrorClass = SchemaValidationError,
): ApiError {
  const listed = details.slice(0, MAX_ISSUES);
  const [first] = listed;
  if (!first) return new ErrorClass();
  const place = [first.in, first.path].filter(Boolean).join('.');
  const more = listed.length > 1 ? ` (and ${listed.length - 1} more)` : '';
  return new ErrorClass(`${place && `${place}: `}${first.message}${more}`).setData(listed);
}
