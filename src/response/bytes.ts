import { Readable } from 'node:stream';
import { types } from 'node:util';
import type { Claim } from './answer.js';
import { checkHeaders } from './check-headers.js';
import { sendChecked, whenReady } from './conclude.js';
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

async function pump(exchange: Exchange, claim: Claim, source: Readable): Promise<void> {
  const { res, answer } = exchange;
  const flow = createFlow(res);
  // Not `pipeline`: it destroys the response on failure, when a clean error could still be sent.
  try {
    if (res.destroyed || res.req.method === 'HEAD') discardBytes(source);
    else {
      for await (const chunk of source) {
        if (!answer.holds(claim, 'relaying')) return;
        await flow.write(chunk);
      }
    }
  } catch (error) {
    if (!res.destroyed && !res.writableEnded) throw error;
  }
  if (answer.holds(claim, 'relaying')) answer.conclude(() => res.end());
}

/** Sends a stream at the client's pace, and closes it whatever becomes of the response. */
export function relayStream(exchange: Exchange, claim: Claim, stream: Bytes): void {
  const { res, answer } = exchange;
  const source = isNodeReadable(stream) ? stream : Readable.fromWeb(stream as ReadableStream);
  // The loop below finds an error that comes before it starts.
  source.on('error', () => {});
  res.once('close', () => source.destroy());
  whenReady(exchange, claim, checkHeaders(exchange, res.statusCode), () => {
    answer.relay();
    pump(exchange, claim, source).catch((error: unknown) => answer.abandon(claim, error));
  });
}

/** Sends ready-made bytes or text, under the type already set or else the declared one. */
export function sendBytes(
  exchange: Exchange,
  claim: Claim,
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
  if (blob) res.setHeader('Content-Length', blob.size);

  const whole = types.isUint8Array(bytes)
    ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    : types.isArrayBuffer(bytes)
      ? Buffer.from(bytes)
      : bytes;
  if (typeof whole === 'string' || Buffer.isBuffer(whole))
    sendChecked(exchange, claim, () => res.send(whole));
  else relayStream(exchange, claim, blob?.stream() ?? whole);
}
