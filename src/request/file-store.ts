import type { Request } from 'express';
import { beforeShutdown } from '../context/lifecycle.js';
import type { Limits } from '../context/limits.js';
import { afterResponse } from '../response/after-response.js';
import { remainingWork } from '../response/at-work.js';
import { exchangeOf } from '../response/exchange.js';
import { checkAnnounced, streamBody, type BodyBound } from './body-stream.js';
import { clientLeft } from './refusals.js';

export interface FileWriter {
  write(chunk: Buffer): void;
  /** `done` is called before the store's `finish` resolves. */
  end(done: (file: File) => void): void;
}

/** Where the files of one request go. A step gives a promise where reading has to wait for it. */
export interface FileStore {
  /** `bytes` is the most that can come. `fail` ends the upload. */
  begin(bytes: number, fail: (error: Error) => void): Promise<void> | void;
  open(name: string, type: string): FileWriter;
  /** Follows each piece of the body. */
  pace(bytes: number): Promise<void> | void;
  finish(): Promise<void> | void;
  /** Lets go of all that the upload holds. It is called once. */
  discard(): void;
}

/** What is made of an upload's bytes. Both may throw a refusal. */
export interface UploadSink extends BodyBound {
  data(chunk: Buffer): void;
  end(): void;
}

function mostBytesOf({ headers }: Request, maxBytes: number): number {
  return headers['content-encoding'] ? maxBytes : Number(headers['content-length'] ?? maxBytes);
}

/** Waiting for a store is nobody's delay, so the deadline starts afresh after it. */
function offTheClock(req: Request, waiting: Promise<void> | void): Promise<void> | undefined {
  if (!waiting) return undefined;
  const exchange = exchangeOf(req);
  exchange.waitsForTurn = true;
  return waiting.then(() => {
    exchange.waitsForTurn = false;
    exchange.deadline?.restart();
  });
}

/** A handler whose client has left goes on, and needs its files until it is done. */
function afterHandler(req: Request, then: () => void): void {
  const work = remainingWork(exchangeOf(req));
  if (work) void beforeShutdown(req, work.then(then));
  else then();
}

/** Moves a file that an earlier parser has read into a store, until the response has ended. */
export async function storeFile(req: Request, store: FileStore, file: File): Promise<File> {
  const bytes = Buffer.from(await file.arrayBuffer());
  return new Promise((resolve, reject) => {
    void store.begin(bytes.length, reject);
    const writer = store.open(file.name, file.type);
    writer.write(bytes);
    writer.end(resolve);
    afterResponse(req, () => afterHandler(req, store.discard));
  });
}

/** Reads an upload at its store's pace. The store is emptied on a failure, or after the response. */
export function receiveUpload(
  req: Request,
  limits: Limits,
  store: FileStore,
  sink: UploadSink,
): Promise<void> {
  // What the headers alone refuse does not wait for its turn.
  checkAnnounced(req, sink);
  return new Promise((resolve, reject) => {
    let stop: (() => void) | undefined;
    let isDelivered = false;
    let isOver = false;

    function close(error?: unknown): void {
      if (isOver) return;
      isOver = true;
      stop?.();
      store.discard();
      reject(error);
    }
    function deliver(): void {
      isDelivered = true;
      resolve();
    }
    function read(): void {
      if (isOver) return;
      stop = streamBody(req, limits, {
        ...sink,
        data: (chunk) => (sink.data(chunk), offTheClock(req, store.pace(chunk.length))),
        end() {
          sink.end();
          Promise.resolve(offTheClock(req, store.finish())).then(deliver, close);
        },
        fail: close,
      });
    }

    Promise.resolve(offTheClock(req, store.begin(mostBytesOf(req, sink.maxBytes), close)))
      .then(read)
      .catch(close);
    afterResponse(req, () => (isDelivered ? afterHandler(req, close) : close(clientLeft())));
  });
}
