import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { holds } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import type { BodyBound } from './body-stream.js';
import { receiveUpload, type FileStore } from './file-store.js';
import { FormParts, type Upload } from './form-parts.js';
import { bodyTooLarge, uploadTooLarge } from './refusals.js';
import { PartSplitter } from './split-parts.js';

/** Room for a part's boundary and headers. */
const PART_OVERHEAD = 512;

/** A bound on the whole stream, for the bytes that belong to no part and so meet no other limit. */
function streamLimit(shape: Shape, limits: Limits): BodyBound {
  const withoutFiles = limits.bodyBytes + PART_OVERHEAD * (limits.parameters + 1);
  return holds(shape, 'file', 'any')
    ? { maxBytes: withoutFiles + limits.uploadBytes, tooLarge: () => uploadTooLarge(limits) }
    : { maxBytes: withoutFiles, tooLarge: () => bodyTooLarge(limits) };
}

/** Reads a multipart body, and holds it to the limits while the bytes arrive. */
export async function readMultipart(
  req: Request,
  shape: Shape,
  limits: Limits,
  store: FileStore,
  keepRaw?: (chunk: Buffer) => void,
): Promise<Upload> {
  const parts = new FormParts(shape, limits, store);
  const splitter = new PartSplitter(req.headers['content-type']!, (head) => parts.open(head));
  try {
    await receiveUpload(req, limits, store, {
      ...streamLimit(shape, limits),
      data(chunk) {
        keepRaw?.(chunk);
        splitter.write(chunk);
      },
      end: () => splitter.end(),
    });
    return parts.finish();
  } finally {
    parts.discard();
  }
}
