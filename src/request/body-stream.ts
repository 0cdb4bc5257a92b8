import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { BadRequestError, UnsupportedMediaTypeError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { ChunkJoiner } from './join-chunks.js';
import { bodyTooLarge } from './refusals.js';

export function hasBody({
  headers,
  httpVersionMajor,
  stream,
}: Request & { stream?: { endAfterHeaders: boolean } }): boolean {
  const length = headers['content-length'];
  if (length !== undefined) return Number(length) > 0;
  return httpVersionMajor === 2
    ? !stream?.endAfterHeaders
    : headers['transfer-encoding'] !== undefined;
}

/** Whether some parser has had the stream already. */
export function isConsumed(req: Request): boolean {
  return req.readableEnded || req.readableDidRead;
}

function decompressorFor(req: Request): Transform | undefined {
  const coding = req.headers['content-encoding']?.toLowerCase();
  if (!coding || coding === 'identity') return undefined;
  if (coding === 'gzip' || coding === 'x-gzip') return zlib.createGunzip();
  if (coding === 'deflate') return zlib.createInflate();
  if (coding === 'br') return zlib.createBrotliDecompress();
  const fix = 'Use gzip, deflate or br';
  throw new UnsupportedMediaTypeError(
    `The content encoding "${clip(coding)}" is not supported. ${fix}`,
  );
}

export interface BodySink {
  /** After decompression. */
  maxBytes: number;
  tooLarge(): Error;
  data(chunk: Buffer): void;
  end(): void;
  fail(error: Error): void;
}

/** Compression makes a small body, or one of random bytes, a little larger. */
function compressedBound(bytes: number): number {
  return bytes + bytes / 64 + 1024;
}

/** Feeds the decompressed body to a sink, up to its limit. Returns the way to stop early. */
export function streamBody(req: Request, sink: BodySink): () => void {
  const inflater = decompressorFor(req);
  const maxSent = inflater ? compressedBound(sink.maxBytes) : sink.maxBytes;
  if (Number(req.headers['content-length']) > maxSent) throw sink.tooLarge();
  const joiner = new ChunkJoiner();
  const source = inflater ?? req;
  let size = 0;
  let sent = 0;
  let stopped = false;

  function stop(): void {
    stopped = true;
    if (!inflater) return;
    req.unpipe(inflater);
    inflater.destroy();
    req.resume();
  }
  function fail(error: Error): void {
    if (stopped) return;
    stop();
    sink.fail(error);
  }
  function failIfCut(): void {
    if (!stopped && !req.readableEnded)
      fail(new BadRequestError('The client left before the body ended'));
  }

  source.on('data', (piece: Buffer | string) => {
    if (stopped) return;
    const chunk = typeof piece === 'string' ? Buffer.from(piece, req.readableEncoding!) : piece;
    if ((size += chunk.length) > sink.maxBytes) return fail(sink.tooLarge());
    const ready = joiner.add(chunk);
    if (ready) sink.data(ready);
  });
  source.on('end', () => {
    if (stopped) return;
    stopped = true;
    const rest = joiner.flush();
    if (rest) sink.data(rest);
    sink.end();
  });
  if (req.destroyed) failIfCut();
  else req.on('close', failIfCut);
  if (inflater) {
    const coding = req.headers['content-encoding'];
    inflater.on('error', () => fail(new BadRequestError(`The body is not valid ${coding} data`)));
    // Empty blocks inflate to nothing, so what is sent needs a limit too.
    req.on('data', (chunk: Buffer) => (sent += chunk.length) > maxSent && fail(sink.tooLarge()));
    req.pipe(inflater);
  } else if (req.isPaused()) {
    req.resume();
  }
  return stop;
}

export function readBytes(
  req: Request,
  limits: Limits,
  maxBytes = limits.bodyBytes,
  tooLarge = (): Error => bodyTooLarge(limits),
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    streamBody(req, {
      maxBytes,
      tooLarge,
      data: (chunk) => chunks.push(chunk),
      end: () => resolve(chunks.length === 1 ? chunks.pop()! : Buffer.concat(chunks.splice(0))),
      fail(error) {
        chunks.length = 0;
        reject(error);
      },
    });
  });
}
