import { Readable, type Transform } from 'node:stream';
import zlib from 'node:zlib';
import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import { BadRequestError, UnsupportedMediaTypeError } from '../errors/classes.js';
import { clip } from '../errors/validation-details.js';
import { ChunkJoiner } from './join-chunks.js';
import { bodyTooLarge, clientLeft } from './refusals.js';
import { watchIdle } from './watch-idle.js';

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

/** The body as bytes, where a parser such as `express.raw()` has read and decompressed it. */
export function bufferedBody(req: Request): Buffer | undefined {
  return Buffer.isBuffer(req.body) && isConsumed(req) ? req.body : undefined;
}

function* piecesOf(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += 65_536) yield bytes.subarray(at, at + 65_536);
}

function decompressorFor(req: Request): (() => Transform) | undefined {
  const coding = req.headers['content-encoding']?.toLowerCase();
  if (!coding || coding === 'identity') return undefined;
  if (coding === 'gzip' || coding === 'x-gzip') return zlib.createGunzip;
  if (coding === 'deflate') return zlib.createInflate;
  if (coding === 'br') return zlib.createBrotliDecompress;
  const fix = 'Use gzip, deflate or br';
  throw new UnsupportedMediaTypeError(
    `The content encoding "${clip(coding)}" is not supported. ${fix}`,
    { headers: { 'Accept-Encoding': 'gzip, deflate, br' } },
  );
}

export interface BodyBound {
  /** After decompression. */
  maxBytes: number;
  tooLarge(): Error;
}

/** What `data` or `end` throws goes to `fail`. */
export interface BodySink extends BodyBound {
  /** Until a promise from it resolves, nothing more is read. */
  data(chunk: Buffer): Promise<void> | void;
  end(): void;
  fail(error: unknown): void;
}

/** Refuses a body by its headers. Returns how many bytes the client may send. */
export function checkAnnounced(req: Request, { maxBytes, tooLarge }: BodyBound): number {
  // Compression makes a small body, or one of random bytes, a little larger.
  const maxSent = decompressorFor(req) ? maxBytes + maxBytes / 64 + 1024 : maxBytes;
  if (Number(req.headers['content-length']) > maxSent) throw tooLarge();
  return maxSent;
}

/** Feeds the decompressed body to a sink, up to its limit. Returns the way to stop early. */
export function streamBody(req: Request, limits: Limits, sink: BodySink): () => void {
  const maxSent = checkAnnounced(req, sink);
  const buffered = bufferedBody(req);
  const inflater = buffered ? undefined : decompressorFor(req)?.();
  const joiner = new ChunkJoiner();
  const source = buffered ? Readable.from(piecesOf(buffered)) : (inflater ?? req);
  const idle = watchIdle(req, limits, fail);
  let size = 0;
  let sent = 0;
  let stopped = false;

  function stop(): void {
    if (stopped) return;
    stopped = true;
    idle?.stop();
    if (inflater) {
      req.unpipe(inflater);
      inflater.destroy();
    }
    req.resume();
  }
  function fail(error: unknown): void {
    if (stopped) return;
    stop();
    sink.fail(error);
  }
  function failIfCut(): void {
    if (!stopped && !req.readableEnded) fail(clientLeft());
  }
  function resume(): void {
    idle?.restart();
    source.resume();
  }

  // An exception in a stream's listener would end the process.
  source.on('data', (piece: Buffer | string) => {
    if (stopped) return;
    idle?.restart();
    const chunk = typeof piece === 'string' ? Buffer.from(piece, req.readableEncoding!) : piece;
    try {
      if ((size += chunk.length) > sink.maxBytes) throw sink.tooLarge();
      const ready = joiner.add(chunk);
      const waiting = ready && sink.data(ready);
      if (!waiting) return;
      source.pause();
      idle?.stop();
      void waiting.then(() => stopped || resume());
    } catch (error) {
      fail(error);
    }
  });
  source.on('end', () => {
    if (stopped) return;
    try {
      const rest = joiner.flush();
      if (rest) void sink.data(rest);
      sink.end();
      stop();
    } catch (error) {
      fail(error);
    }
  });
  if (req.destroyed) failIfCut();
  else req.on('close', failIfCut);
  if (inflater && !stopped) {
    const coding = req.headers['content-encoding'];
    inflater.on('error', () => fail(new BadRequestError(`The body is not valid ${coding} data`)));
    req.on('data', (chunk: Buffer) => {
      // Empty blocks inflate to nothing, so what is sent needs a limit too.
      if ((sent += chunk.length) > maxSent) fail(sink.tooLarge());
      else if (!stopped && !inflater.isPaused()) idle?.restart();
    });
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
    streamBody(req, limits, {
      maxBytes,
      tooLarge,
      data: (chunk) => void chunks.push(chunk),
      end: () => resolve(chunks.length === 1 ? chunks.pop()! : Buffer.concat(chunks.splice(0))),
      fail(error) {
        chunks.length = 0;
        reject(error);
      },
    });
  });
}
