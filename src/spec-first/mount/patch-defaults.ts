import type { Log } from '../../context/log.js';
import { parseContentType } from '../../http/media-type.js';
import { findShape } from '../../schema/inspect-shape.js';
import { isBarred } from '../check/prune.js';
import type { SchemaSet } from '../check/schema-set.js';
import { labelOf, type SpecOperation } from '../load/import-operations.js';

/** A field that such a patch leaves out is to stay as it is, so it gets no defaults. */
export const MERGE_PATCH_TYPE = 'application/merge-patch+json';

/** Any other PATCH body gets them, and its handler cannot tell them from what was sent. */
export function warnOfPatchDefaults(entry: SpecOperation, schemas: SchemaSet, log: Log): void {
  if (entry.method !== 'patch') return;
  for (const [type, { schema = {} }] of Object.entries(
    entry.operation.requestBody?.content ?? {},
  )) {
    if (parseContentType(type).type === MERGE_PATCH_TYPE) continue;
    const path = findShape(
      schemas.schema(schema, 'request').shape('request'),
      (field, required) => !required && 'default' in field.rules && !isBarred(field, 'request'),
    );
    if (!path?.length) continue;
    const fix = `Remove the default from the file, or describe the body as ${MERGE_PATCH_TYPE}`;
    return log.warnOnce(
      `${labelOf(entry)}: body fills in a default for ${path.join('.')}, so a PATCH that leaves it out resets it. ${fix}.`,
    );
  }
}
