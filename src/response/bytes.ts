import { Readable } from 'node:stream';
import { types } from 'node:util';
import type { Response } from 'express';
import type { Exchange } from './exchange.js';
import { createFlow } from './flow.js';

export type Bytes = Uint8Array | ArrayBuffer | Blob | NodeJS.ReadableStream | ReadableStream;

const ANY_BYTES = 'application/octet-stream';

export function isNodeReadable(value: object): value is Readable {
  const { pipe, read } = value as Partial<Readable>;
  return typeof pipe === 'function' && typeof read === 'function';
}

export function isBytes(value: unknown): value is Bytes {
  if (typeof value !== 'object' || value === null) return false;
  // Most results are plain data, and the first mention of a web stream loads their whole module.
  if (value.constructor === Object || Array.isArray(value)) return false;
  return (
    types.isUint8Array(value) ||
    types.isArrayBuffer(value) ||
    isNodeReadable(value) ||
    value instanceof Blob ||
    value instanceof ReadableStream
  );
}

function chooseType(own: string | undefined, declared: readonly string[] = []): string {
  const essence = own?.split(';')[0]?.trim() ?? '';
  const covers = (type: string): boolean =>
    type === essence || (type.endsWith('/*') && essence.startsWith(type.replace(/(\*\/)?\*$/, '')));
  if (own && (declared.length === 0 || declared.some(covers))) return own;
  return declared.find((type) => !type.includes('*')) ?? ANY_BYTES;
}

/** A stream that nobody will read must not keep its file open, or raise an unhandled error. */
export function discardBytes(bytes: Bytes): void {
  if (isNodeReadable(bytes)) bytes.on('error', () => {}).destroy();
  else if (bytes instanceof ReadableStream) bytes.cancel().catch(() => {});
}

async function pump(res: Response, source: Readable): Promise<void> {
  const flow = createFlow(res);
  res.once('close', () => source.destroy());
  // Not `pipeline`: it destroys the response on failure, when a clean error could still be sent.
  try {
    if (res.destroyed || res.req.method === 'HEAD') discardBytes(source);
    else for await (const chunk of source) await flow.write(chunk);
  } catch (error) {
    if (!res.destroyed) throw error;
  }
  res.end();
}

/** Sends ready-made bytes or text, under the type already set or else the declared one. */
export function sendBytes(
  exchange: Exchange,
  bytes: Bytes | string,
  mediaTypes?: readonly string[],
): void {
  const { res } = exchange;
  const blob = bytes instanceof Blob ? bytes : undefined;
  if (blob instanceof File && blob.name && !res.hasHeader('content-disposition')) {
    const type = res.getHeader('content-type');
    res.attachment(blob.name);
    // `attachment` also guesses a type from the name.
    if (type === undefined) res.removeHeader('content-type');
    else res.setHeader('Content-Type', type);
  }
  if (!res.hasHeader('content-type'))
    res.setHeader('Content-Type', chooseType(blob?.type, mediaTypes));

  if (typeof bytes === 'string') {
    res.send(bytes);
  } else if (types.isUint8Array(bytes)) {
    res.send(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  } else if (types.isArrayBuffer(bytes)) {
    res.send(Buffer.from(bytes));
  } else {
    if (blob) res.setHeader('Content-Length', blob.size);
    const stream = blob?.stream() ?? bytes;
    const source = isNodeReadable(stream) ? stream : Readable.fromWeb(stream as ReadableStream);
    pump(res, source).catch((error: unknown) => exchange.fail(error));
  }
}
