import { alternativesOf, mediaTypesOf } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';

/**
 * Whether a value is what Swagger UI sends for a file field that was left untouched: the word "string"
 * for a list, or an empty Blob where the field has media types.
 */
export function isPlaceholder(field: Shape, raw: unknown): boolean {
  const isEmptyBlob = raw instanceof File && raw.size === 0 && raw.name === 'blob';
  if (raw !== 'string' && !isEmptyBlob) return false;
  const options = alternativesOf(field).filter(({ kind }) => kind !== 'null');
  const isFor = (option: Shape): boolean => {
    const file = option.kind === 'array' ? option.rest : option;
    if (file?.kind !== 'file') return false;
    return isEmptyBlob ? mediaTypesOf(file).length > 0 : option.kind === 'array';
  };
  return options.length > 0 && options.every(isFor);
}
