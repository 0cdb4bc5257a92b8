import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { parseContentType } from '../http/media-type.js';
import type { Shape } from '../schema/shape.js';
import { filesOf } from './body-types.js';
import { maxFileBytes } from './file-fields.js';
import { receiveUpload, type FileStore, type FileWriter } from './file-store.js';
import { fileTooBig, uploadTooLarge } from './refusals.js';

/** Reads a body that is one file. With no bytes, there is no file. */
export async function readWholeFile(
  req: Request,
  shape: Shape,
  limits: Limits,
  store: FileStore,
  keepRaw?: (chunk: Buffer) => void,
): Promise<File | undefined> {
  const { type } = parseContentType(req.headers['content-type']);
  const ofFile = maxFileBytes(filesOf(shape), limits);
  const maxBytes = Math.min(ofFile, limits.uploadBytes);
  let writer: FileWriter | undefined;
  let whole: File | undefined;
  await receiveUpload(req, limits, store, {
    maxBytes,
    tooLarge: () => (ofFile === maxBytes ? fileTooBig([], ofFile, limits) : uploadTooLarge(limits)),
    data(chunk) {
      keepRaw?.(chunk);
      (writer ??= store.open('', type)).write(chunk);
    },
    end: () => writer?.end((file) => (whole = file)),
  });
  return whole;
}
