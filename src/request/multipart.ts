import type Busboy from 'busboy';
import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { BadRequestError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { holds } from '../schema/inspect-shape.js';
import type { Shape } from '../schema/shape.js';
import { loadLibrary } from '../startup/load-library.js';
import { streamBody, type BodySink } from './body-stream.js';
import { FormParts, type Upload } from './form-parts.js';
import { PartText } from './part-text.js';
import { bodyTooLarge, uploadTooLarge } from './refusals.js';

/** Room for a part's boundary and headers. */
const PART_OVERHEAD = 512;

function malformed(error: unknown): Error {
  return new BadRequestError(`The multipart body is malformed: ${clip((error as Error).message)}`);
}

function createParser(req: Request, limits: Limits): Busboy.Busboy {
  const busboy = loadLibrary<typeof Busboy>('busboy');
  // One byte more than the limit, so that a field that was cut is also past it.
  const fieldSize = limits.bodyBytes + 1;
  try {
    return busboy({ headers: req.headers, defParamCharset: 'utf8', limits: { fieldSize } });
  } catch (error) {
    throw malformed(error);
  }
}

/** A bound on the whole stream, for the bytes that belong to no part and so meet no other limit. */
function streamLimit(shape: Shape, limits: Limits): Pick<BodySink, 'maxBytes' | 'tooLarge'> {
  const withoutFiles = limits.bodyBytes + PART_OVERHEAD * (limits.parameters + 1);
  return holds(shape, 'file', 'any')
    ? { maxBytes: withoutFiles + limits.uploadBytes, tooLarge: () => uploadTooLarge(limits) }
    : { maxBytes: withoutFiles, tooLarge: () => bodyTooLarge(limits) };
}

/** Reads a multipart body into memory, and holds it to the limits while the bytes arrive. */
export function readMultipart(
  req: Request,
  shape: Shape,
  limits: Limits,
  keepRaw?: (chunk: Buffer) => void,
): Promise<Upload> {
  return new Promise((resolve, reject) => {
    const parser = createParser(req, limits);
    const parts = new FormParts(shape, limits);
    const text = new PartText();
    let failed = false;
    let stop: (() => void) | undefined = undefined;

    function fail(error: unknown): void {
      failed = true;
      parts.discard();
      stop?.();
      reject(error);
    }
    /** An exception in a stream's listener would end the process. */
    function safely(work: () => void): void {
      try {
        if (!failed) work();
      } catch (error) {
        fail(error);
      }
    }

    parser.on('error', (error) => fail(malformed(error)));
    parser.on('field', (name, value, { valueTruncated, mimeType }) =>
      safely(() => {
        if (valueTruncated) throw bodyTooLarge(limits);
        parts.addField(text.name(name), text.value(value, text.name(name)), mimeType);
      }),
    );
    parser.on('file', (name, stream, { filename, mimeType }) => {
      stream.on('error', (error) => fail(malformed(error)));
      safely(() => {
        const sink = parts.addFile(text.name(name), text.name(filename, name), mimeType);
        stream.on('data', (chunk: Buffer) => safely(() => sink.data(chunk)));
        stream.on('end', () => safely(sink.end));
      });
    });
    parser.on('close', () => safely(() => resolve(parts.finish())));

    stop = streamBody(req, {
      ...streamLimit(shape, limits),
      data: (chunk) =>
        safely(() => {
          keepRaw?.(chunk);
          text.watch(chunk);
          parser.write(chunk);
        }),
      end: () => safely(() => parser.end()),
      fail,
    });
  });
}
