import { restoreDocument30, toDocument30 } from './document-30.js';
import { withItemSchema, withoutItemSchema } from './event-streams.js';
import { mapDocument, type Plain } from './map-document.js';
import { withOtherMethods } from './other-methods.js';
import type { OpenApiDocument } from './types.js';

export const VERSIONS = ['3.0', '3.1', '3.2'] as const;

export type Version = (typeof VERSIONS)[number];

/** A 3.1 document in another version. Nothing is lost: see `restore`. */
export function toVersion(document: OpenApiDocument, version: Version): OpenApiDocument {
  if (version === '3.1') return document;
  if (version === '3.0') return toDocument30(document);
  return mapDocument(
    { ...document, openapi: '3.2.0' },
    {
      mediaType: ({ 'x-itemSchema': itemSchema, ...media }) =>
        itemSchema === undefined ? media : { itemSchema, ...media },
      response: withItemSchema,
      pathItem: withOtherMethods,
    },
  );
}

/**
 * For a reader of any document: undoes what `toVersion` did beyond the version's own rules, so that
 * all three forms of one document mean the same. It leaves other documents as they are.
 */
export function restore<Document extends object>(document: Document): Document {
  const version = `${(document as Plain).openapi}`;
  if (version.startsWith('3.0')) return restoreDocument30(document as Plain) as Document;
  return version.startsWith('3.2')
    ? mapDocument(document, { response: withoutItemSchema })
    : document;
}
