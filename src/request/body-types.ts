import { UnsupportedMediaTypeError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { covers, isStructured, JSON_TYPE, MULTIPART_TYPE } from '../http/media-type.js';
import { alternativesOf, holds, mayBe, mediaTypesOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';

/** What a body may be, other than one file. */
function valuesOf(shape: Shape): Shape[] {
  return alternativesOf(shape).filter(({ kind }) => kind !== 'file' && kind !== 'null');
}

export function filesOf(shape: Shape): Shape[] {
  return alternativesOf(shape).filter(({ kind }) => kind === 'file');
}

/** The media types that a body's schema accepts where the route lists none. */
export function defaultBodyTypes(shape: Shape): string[] {
  const ofFiles = filesOf(shape).flatMap((file) => {
    const listed = mediaTypesOf(file);
    return listed.length > 0 ? listed : '*/*';
  });
  const ofValues = valuesOf(shape).map((value) =>
    holds(value, 'file') ? MULTIPART_TYPE : JSON_TYPE,
  );
  const types = [...new Set([...ofValues, ...ofFiles])];
  return types.length > 0 ? types : [JSON_TYPE];
}

/** Whether a body of this type is one file as a whole, as it is for `body: z.file()`. */
export function isWholeFile(type: string, shape: Shape): boolean {
  if (type === MULTIPART_TYPE || !mayBe(shape, 'file')) return false;
  return !isStructured(type) || valuesOf(shape).length === 0;
}

/** Uploads wait until the route's middlewares have let the caller through. */
export function isUpload(type: string, shape: Shape): boolean {
  return type === MULTIPART_TYPE || isWholeFile(type, shape);
}

export function isAccepted(type: string, accepted: readonly string[]): boolean {
  return accepted.some((declared) => covers(declared, type));
}

export function unsupportedType(type: string, accepted: readonly string[]): Error {
  const sent = type
    ? `The media type "${clip(type)}" is not accepted`
    : 'The body has no Content-Type';
  return new UnsupportedMediaTypeError(`${sent}. Send ${accepted.join(' or ')}`, {
    headers: { Accept: accepted.join(', ') },
  });
}
