import type { Shape } from '../schema/shape.js';
import type { PartHead } from './part-head.js';

const TEXTUAL = /^text\/|[/+](x-)?(json|ndjson|xml|yaml|javascript|graphql|www-form-urlencoded)$/;

/**
 * Whether a part is a file or text, where `shapes` are what its field may be. RFC 7578 lets a file
 * go without a name, so then its type and the schema decide.
 */
export function isFilePart({ filename, type }: PartHead, shapes: readonly Shape[]): boolean {
  if (filename || type === 'application/octet-stream') return true;
  const kinds = shapes.map(({ kind }) => kind).filter((kind) => !['array', 'null'].includes(kind));
  if (kinds.length > 0 && kinds.every((kind) => kind === 'file'))
    return type !== '' || filename !== undefined;
  const takesOnlyText = shapes.length > 0 && !kinds.includes('file') && !kinds.includes('any');
  return !takesOnlyText && type !== '' && !TEXTUAL.test(type);
}
