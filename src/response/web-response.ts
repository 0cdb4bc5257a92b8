import { Readable } from 'node:stream';
import type { Claim } from './answer.js';
import { isNodeReadable, relayStream } from './bytes.js';
import { addSuccessHeaders, sendChecked, whenReady } from './conclude.js';
import type { Exchange } from './exchange.js';
import type { ResponseHeaders } from './headers.js';
import { startsAsEncoded } from './sniff-coding.js';

/** These are about the connection that the response came by. */
const HOP_BY_HOP = /^(connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade)$/;
/** These are about the bytes as they were before `fetch` decoded them. */
const OF_ENCODED_BYTES = /^(content-(encoding|length|digest|md5)|(repr-)?digest|accept-ranges)$/;

/** By its tag, since naming the global loads all of `fetch`, and libraries have classes of their own. */
export function isWebResponse(value: unknown): value is Response {
  if (typeof value !== 'object' || value === null || value.constructor === Object) return false;
  return Reflect.get(value, Symbol.toStringTag) === 'Response';
}

function headersOf({ headers }: Response, isStale: (name: string) => boolean): ResponseHeaders {
  const named = (headers.get('connection') ?? '').toLowerCase().split(/\s*,\s*/);
  const kept = [...headers].filter(
    ([name]) => !HOP_BY_HOP.test(name) && !named.includes(name) && !isStale(name),
  );
  const cookies = headers.getSetCookie?.() ?? [];
  return { ...Object.fromEntries(kept), ...(cookies.length > 0 && { 'set-cookie': cookies }) };
}

/**
 * `new Response(upstream.body, upstream)` keeps headers that its body has outlived, and nothing but
 * the bytes tells. So the start of a body is read first, where a header speaks of them.
 */
async function inspect(
  response: Response,
  source: Readable,
): Promise<[ResponseHeaders, body: Readable]> {
  const coding = response.headers.get('content-encoding');
  const length = Number(response.headers.get('content-length') ?? NaN);
  const chunks = source[Symbol.asyncIterator]() as AsyncIterableIterator<Buffer>;
  const read: Buffer[] = [];
  const readMore = async (): Promise<boolean> => {
    const { done, value } = await chunks.next();
    return !done && read.push(value) > 0;
  };
  const isFetched = response.url !== '';
  if (coding || (length >= 0 && !isFetched)) await readMore();
  const decoded = coding !== null && !startsAsEncoded(coding, read[0], isFetched);
  const sized = isFetched || ((read[0]?.length ?? 0) === length && !(await readMore()));
  const headers = headersOf(
    response,
    (name) => (decoded && OF_ENCODED_BYTES.test(name)) || (!sized && name === 'content-length'),
  );
  if (decoded && `${headers.etag}`.startsWith('"')) headers.etag = `W/${headers.etag}`;
  async function* whole(): AsyncGenerator<Buffer> {
    yield* read;
    yield* chunks;
  }
  return [headers, Readable.from(whole())];
}

/** Sends on a `Response`, whose status is already set: its headers, and its body as a stream. */
export function sendWebResponse(exchange: Exchange, claim: Claim, response: Response): void {
  const { req, res } = exchange;
  const { body, bodyUsed } = response;
  if (bodyUsed) throw new TypeError('A handler returned a Response whose body has been read');
  if (body === null) {
    const isSized = req.method === 'HEAD' || res.statusCode === 304;
    addSuccessHeaders(
      exchange,
      headersOf(response, (name) => !isSized && /^content-(length|encoding)$/.test(name)),
    );
    return sendChecked(exchange, claim, () => res.end());
  }
  const source = isNodeReadable(body) ? body : Readable.fromWeb(body as never);
  source.on('error', () => {});
  res.once('close', () => source.destroy());
  const inspected = inspect(response, source).catch((error: unknown) => {
    if (res.destroyed) return [{}, Readable.from([])];
    throw error;
  });
  whenReady(exchange, claim, inspected, (found) => {
    const [headers, stream] = found as [ResponseHeaders, Readable];
    addSuccessHeaders(exchange, headers);
    if (res.destroyed) source.destroy();
    relayStream(exchange, claim, stream);
  });
}
